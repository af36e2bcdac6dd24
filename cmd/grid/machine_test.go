//go:build linux

package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

// under puts a program, with its own arguments, in front of a command.
func under(t *testing.T, cmd *exec.Cmd, wrapper ...string) *exec.Cmd {
	cmd.Path, cmd.Args = testenv.Program(t, wrapper[0]), append(wrapper, cmd.Args...)
	return cmd
}

// failing makes system calls of a command fail, as in "flock:error=ENOLCK", for
// the given paths or else for all.
func failing(t *testing.T, cmd *exec.Cmd, fault string, paths ...string) process {
	calls, _, _ := strings.Cut(fault, ":")
	strace := []string{"strace", "-f", "-qq", "-o", os.DevNull, "-e", "trace=" + calls, "-e", "inject=" + fault}
	for _, path := range paths {
		strace = append(strace, "-P", path)
	}
	if err := exec.Command(testenv.Program(t, "strace"), "-o", os.DevNull, "true").Run(); err != nil {
		t.Skipf("needs the right to trace a process: %v", err)
	}
	return start(t, under(t, cmd, strace...))
}

var tinyRun = []string{"run", "--offline", "--precond=jacobi", "gen:jump:m=5"}

func TestAFileSystemWithoutLocksIsAWarning(t *testing.T) {
	for _, errno := range []string{"ENOLCK", "524", "ENOSYS"} {
		dir := t.TempDir()
		failing(t, command(dir, append(tinyRun, "--shard=1/1")...), "flock:error="+errno).exits(0, "has no locks", "has stored 3 cells")
		if out := failing(t, command(dir, tinyRun...), "flock:error="+errno).exits(0, "Reused 3"); strings.Count(out, "has no locks") != 1 {
			t.Error(out)
		}
	}
}

func TestARefusedRenameCostsNoRunAndIsNamed(t *testing.T) {
	t.Parallel()
	const refusal = "/^rename:error=EACCES"
	out := filepath.Join(t.TempDir(), "out")
	call := func(more ...string) *exec.Cmd {
		return command(filepath.Dir(out), append(tinyRun, append(more, "--variant=left", "--out", out)...)...)
	}
	start(t, call()).exits(0)
	csv, first := filepath.Join(out, "results.csv"), read(out, "results.csv")
	// strace counts for each thread, so the refusal comes once on each that tries.
	failing(t, call("--fresh"), refusal+":when=1", csv).exits(0)
	if read(csv) == first {
		t.Error("the rename was not tried again")
	}
	failing(t, call("--fresh"), refusal, storedCells(out)...).exits(0, "so a later run will solve a cell of gen:jump:m=5 again")

	failing(t, call("--max-iter=1", "--fail-on-regression"), refusal, csv).exits(4, "cannot write "+csv, "still shows an earlier state", "grid report")
	if strings.Contains(read(csv), "maxiter") || !strings.Contains(read(out, "results.json"), "maxiter") {
		t.Error("only the refused file may be stale")
	}
	grid(t, filepath.Dir(out), "report").exits(0)
	if !strings.Contains(read(csv), "maxiter") {
		t.Error("grid report did not bring the file up to date")
	}
}

func TestTheBudgetIsHalfOfTheTightestLimit(t *testing.T) {
	shard := func(env ...string) *exec.Cmd {
		cmd := command(t.TempDir(), append(tinyRun, "--shard=1/1", "--jobs=7")...)
		cmd.Env = append(cmd.Env, env...)
		return cmd
	}
	start(t, shard("SLURM_MEM_PER_CPU=100", "SLURM_CPUS_ON_NODE=4")).exits(0, "budget of 200 MiB")
	start(t, shard("SLURM_MEM_PER_NODE=300")).exits(0, "budget of 150 MiB")
	start(t, under(t, shard(), "sh", "-c", `ulimit -d 512000 && exec "$@"`, "sh")).exits(0, "budget of 250 MiB")

	// The control groups are made up, in a /proc that only the one process sees.
	private := []string{"unshare", "--map-root-user", "--mount", "sh", "-c"}
	if err := exec.Command(private[0], append(private[1:], "mount -t tmpfs none /proc")...).Run(); err != nil {
		t.Skipf("needs a mount namespace: %v", err)
	}
	for _, c := range []struct{ cgroup, mount, file string }{
		{"0::/system.slice/grid.service", "cgroup2 none rw", "system.slice/grid.service/memory.max"},
		{"0::/system.slice/grid.service", "cgroup2 none rw", "system.slice/memory.max"},
		{"4:memory:/system.slice/grid.service", "cgroup none rw,memory", "system.slice/grid.service/memory.limit_in_bytes"},
	} {
		dir := t.TempDir()
		testenv.WriteFiles(t, dir, map[string]string{
			"proc/self/cgroup": c.cgroup + "\n", "proc/self/mountinfo": fmt.Sprintf("1 0 0:1 / %s/groups rw - %s\n", dir, c.mount),
			"groups/system.slice/grid.service/tasks": "", "groups/" + c.file: fmt.Sprint(240 << 20),
		})
		start(t, under(t, shard(), append(private, `mount --bind "$0" /proc && exec "$@"`, filepath.Join(dir, "proc"))...)).exits(0, "budget of 120 MiB")
	}
}

func TestAUserWithoutAHomeStillDownloads(t *testing.T) {
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{"one/one.mtx": "%%MatrixMarket matrix array real general\n1 1\n4\n", "home": "a file, so no folder can be made in it"})
	start(t, exec.Command("tar", "-C", dir, "-czf", filepath.Join(dir, "archive"), "one")).exits(0)
	mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { http.ServeFile(w, r, filepath.Join(dir, "archive")) }))
	defer mirror.Close()
	for _, where := range []string{"--mirror=" + mirror.URL, "--offline"} {
		cmd := command(dir, "run", where, "--precond=jacobi", "Group/one")
		cmd.Env = append(cmd.Env, "XDG_CACHE_HOME=", "HOME="+filepath.Join(dir, "home"))
		start(t, cmd).exits(0)
	}
	if read(dir, "out", ".cache", "Group", "one.tar.gz") != read(dir, "archive") {
		t.Error("the archive is not in the output folder's cache")
	}
}

func TestAnOutageIsToldInThreeLines(t *testing.T) {
	dead := httptest.NewServer(nil)
	redirecting := httptest.NewServer(http.RedirectHandler(dead.URL, http.StatusFound))
	defer redirecting.Close()
	dead.Close()
	for mirror, cause := range map[string]string{dead.URL: "no network", redirecting.URL: "cannot reach " + dead.Listener.Addr().String() + ", to which"} {
		out := grid(t, t.TempDir(), "run", "--mirror", mirror).exits(3, "47 more matrices are unavailable: not downloaded: "+cause)
		if strings.Count("\n"+out, "\ngrid: ") != 3 {
			t.Error(out)
		}
	}
}

// After a hang-up, what read the output is gone too, and the signal may come twice.
func TestAHangUpLeavesAReportExceptThatNohupIgnoresIt(t *testing.T) {
	for wrapper, last := range map[string]syscall.Signal{"env": syscall.SIGHUP, "nohup": syscall.SIGTERM} {
		dir := t.TempDir()
		cmd := under(t, command(dir, endless...), wrapper)
		reader := testenv.Must(cmd.StderrPipe())
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(process{Cmd: cmd}.kill)
		eventually(t, "the first matrix", func() bool { return len(storedCells(filepath.Join(dir, "out"))) == 3 })
		if wrapper == "nohup" {
			if status := read("/proc", fmt.Sprint(cmd.Process.Pid), "status"); !regexp.MustCompile(`SigIgn:\s+\w+[13579bdf]\n`).MatchString(status) {
				t.Errorf("SIGHUP is not ignored:\n%s", status)
			}
		}
		_, _, _ = reader.Close(), cmd.Process.Signal(syscall.SIGHUP), cmd.Process.Signal(last)
		if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 3 || strings.Count(read(dir, "out", "results.csv"), ",interrupted\n") != 3 {
			t.Errorf("under %s: %v", wrapper, cmd.ProcessState)
		}
	}
}

func TestAnotherUserOfTheGroupPrunesNothingInUse(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("needs root, to act as two users")
	}
	dir := testenv.Must(os.MkdirTemp("", "group"))
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	start(t, exec.Command("sh", "-c", `cp "$0" "$1/grid" && chgrp 60000 "$1" && chmod 2775 "$1"`, binary, dir)).exits(0)
	as := func(uid uint32, args ...string) process {
		cmd := command(dir, args...)
		cmd.Args[0], cmd.SysProcAttr = "./grid", &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: uid, Gid: 60000}}
		return start(t, under(t, cmd, "sh", "-c", `umask 002 && exec "$@"`, "sh"))
	}
	as(60001, tinyRun...).exits(0)
	start(t, exec.Command("touch", append([]string{"-d", "2001-01-01"}, storedCells(filepath.Join(dir, "out"))...)...)).exits(0)
	as(60002, tinyRun...).exits(0, "Reused 3")
	as(60002, "prune", "--keep=1").exits(0, "Deleted 1 run and 0 stored cells")
}

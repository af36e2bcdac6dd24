//go:build linux

package main

import (
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
)

const slurmConf = `ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=%[2]d
SlurmdPort=%[3]d
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=%[1]s/munge.socket
SlurmUser=root
StateSaveLocation=%[1]s
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000
PartitionName=test Nodes=localhost Default=YES State=UP
`

func freePort() int {
	l := testenv.Must(net.Listen("tcp", "127.0.0.1:0"))
	defer l.Close() //nolint:errcheck // only the number matters
	return l.Addr().(*net.TCPAddr).Port
}

func slurm(args ...string) string {
	out, _ := exec.Command(args[0], args[1:]...).Output()
	return strings.TrimSpace(string(out))
}

// startSlurm runs a one-node cluster on loopback, and points Slurm's commands at it.
func startSlurm(t *testing.T) {
	munged, slurmctld, slurmd := testenv.Program(t, "munged"), testenv.Program(t, "slurmctld"), testenv.Program(t, "slurmd")
	testenv.Program(t, "sbatch")
	if me, err := user.Current(); err != nil || me.Uid != "0" {
		testenv.Missing(t, "needs root, to run slurmd")
	}
	dir := testenv.Must(os.MkdirTemp("", "slurm")) // short, since it holds sockets
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	testenv.WriteFiles(t, dir, map[string]string{"slurm.conf": fmt.Sprintf(slurmConf, dir, freePort(), freePort()), "munge.key": strings.Repeat(dir, 8)})
	t.Setenv("SLURM_CONF", filepath.Join(dir, "slurm.conf"))
	daemon := func(args ...string) {
		p := start(t, exec.Command(args[0], args[1:]...))
		p.WaitDelay = 1
		t.Cleanup(func() {
			_, _ = p.Process.Signal(syscall.SIGTERM), p.Wait()
			if t.Failed() {
				t.Logf("%s:\n%s", args[0], p.output)
			}
		})
	}
	daemon(munged, "--foreground", "--force", "--socket="+dir+"/munge.socket", "--key-file="+dir+"/munge.key", "--pid-file="+dir+"/munge.pid", "--seed-file="+dir+"/munge.seed")
	eventually(t, "munged", func() bool { _, err := os.Stat(dir + "/munge.socket"); return err == nil })
	daemon(slurmctld, "-D")
	daemon(slurmd, "-D", "-N", "localhost")
	eventually(t, "the node", func() bool { return slurm("sinfo", "--noheader", "--format=%t") == "idle" })
	t.Cleanup(func() { slurm("scancel", "--partition=test") })
}

func TestSlurmEqualsALocalRunAlsoAfterACancelledTask(t *testing.T) {
	startSlurm(t)
	const out, file = `o'ut 100%j`, `my "$HOME" matrix's.mtx`
	dir := filepath.Join(t.TempDir(), "it's a folder")
	// The file keeps its size, and so the shards their shares, whether Hybrid takes minutes on it or no time.
	const endless, quick = "90", "1000"
	write := func(k string) {
		a := testenv.Generated("helmholtz:m=200:k=" + k)
		if err := atomicfile.Write(filepath.Join(dir, file), func(w io.Writer) error { return matfile.WriteMatrix(w, a) }); err != nil {
			t.Fatal(err)
		}
	}
	write(endless)
	// The preconditioners come in pairs of equal cost, so each shard has some of every matrix.
	selection := []string{"--offline", "--precond", "hybrid,hybrid:omega=1.4,ilu0,ssor", "--trials", "1", file, "gen:circuit", "gen:jump"}
	submit := append([]string{"submit", "--out", out, "--shards=2", "--partition=test", "--time=5", "--mem=500M", "--sbatch=--comment=a b"}, selection...)

	// The jobs are held, so that the first task runs alone and can be cancelled midway.
	array := regexp.MustCompile(`job array (\d+)`).FindStringSubmatch(grid(t, dir, append(submit, "--sbatch=--hold")...).exits(0, "collect job"))[1]
	slurm("scontrol", "release", array+"_1")
	eventually(t, "a stored cell", func() bool { return len(storedCells(filepath.Join(dir, out))) > 0 })
	slurm("scancel", array+"_1")
	eventually(t, "the cancelled task", func() bool { return slurm("squeue", "--noheader", "--states=RUNNING,COMPLETING") == "" })
	write(quick)
	slurm("scontrol", "release", array+"_2")
	slurm("scontrol", "release", "jobname=grid-collect")
	eventually(t, "the jobs", func() bool { return slurm("squeue", "--noheader") == "" })
	if log := read(dir, out, "slurm", "shard-"+array+"-1.log"); !strings.Contains(log, "stopped early") || !strings.Contains(log, "has stored") {
		t.Errorf("the cancelled task did not end in order:\n%s", log)
	}
	if log := read(dir, out, "slurm", "collect-"+array+".log"); !strings.Contains(log, "missing from the store") {
		t.Errorf("collect did not name what is missing:\n%s", log)
	}

	grid(t, dir, append(submit, "--wait")...).exits(0, "Report: ")
	grid(t, dir, append([]string{"run", "--out", "local"}, selection...)...).exits(0)
	sameResults(t, read(dir, out, "results.csv"), read(dir, "local", "results.csv"))
	grid(t, dir, append(submit, "--wait", "--cpus=2", "--shards=1", "no-such-matrix")...).exits(3, "1 of 4 matrices unavailable")
	grid(t, dir, append(submit, "--partition=none")...).exits(1, "sbatch did not accept")
}

func TestAShardOnAnExclusiveNodeUsesAllItsCPUs(t *testing.T) {
	startSlurm(t)
	for flags, jobs := range map[string]string{"--sbatch=--exclusive": "2", "--sbatch=--exclusive --cpus=1": "2", "--cpus=1": "1"} {
		dir := t.TempDir()
		grid(t, dir, strings.Fields("submit --offline --shards=1 --wait --precond=jacobi gen:jump:m=5 "+flags)...).exits(0)
		if log := read(testenv.Must(filepath.Glob(filepath.Join(dir, "out", "slurm", "shard-*")))[0]); !strings.Contains(log, "--jobs "+jobs+",") {
			t.Errorf("with %s, want %s jobs:\n%s", flags, jobs, log)
		}
	}
}

func TestSubmitFromInsideAJobWithAThrottle(t *testing.T) {
	startSlurm(t)
	dir := t.TempDir()
	selection := []string{"--offline", "--precond=jacobi,ssor", "gen:jump:m=5", "no-such-matrix"}
	grid(t, dir, append([]string{"run"}, selection...)...).exits(3)
	submit := append([]string{"submit", "--shards=2", "--wait", "--fresh"}, selection...)
	grid(t, dir, append(submit, "--sbatch=--array=0-1%2")...).exits(2, "does not name exactly the shards, 1-2", "--throttle")

	cmd := command(dir, append(submit, "--throttle=1", "--sbatch=--quiet", "--sbatch=--mem-per-cpu=200M")...)
	cmd.Env = append(cmd.Env, "SLURM_RESTART_COUNT=1", "SLURM_MEM_PER_NODE=10", "SBATCH_ARRAY_INX=1-3", "SBATCH_ERROR=errors-%x")
	p := start(t, cmd)
	eventually(t, "the throttle", func() bool { return strings.Contains(slurm("scontrol", "show", "jobs"), "ArrayTaskThrottle=1") })
	p.exits(3, "no-such-matrix is unavailable", "Incomplete: 1 of 2 matrices unavailable.")
	for _, log := range testenv.Must(filepath.Glob(filepath.Join(dir, "out", "slurm", "shard-*"))) {
		if !strings.Contains(read(log), "has stored 3 cells, 0 of them earlier") {
			t.Errorf("--fresh was ignored:\n%s", read(log))
		}
	}
	if log := read(dir, "errors-grid"); strings.Count(log, "budget of 100 MiB") != 2 {
		t.Errorf("the budget is not half of the shard's own memory:\n%s", log)
	}
	collected := read(testenv.Must(filepath.Glob(filepath.Join(dir, "out", "slurm", "collect-*")))[0])
	if strings.Count(collected, "Report: ") != 1 || !strings.Contains(collected, "no-such-matrix is unavailable") {
		t.Errorf("collect must run once, with its warnings in its log:\n%s", collected)
	}
}

// Several clusters need a database, so a script stands in for sbatch.
func TestCollectFollowsTheArrayToItsClusterAndShardsKeepTheirShares(t *testing.T) {
	dir := t.TempDir()
	matrix := func(n int) string {
		var text strings.Builder
		if err := matfile.WriteMatrix(&text, testenv.Generated(fmt.Sprint("jump:m=", n))); err != nil {
			t.Fatal(err)
		}
		return text.String()
	}
	testenv.WriteFiles(t, dir, map[string]string{
		"sbatch": "#!/bin/sh\necho \"$@\" >options\n[ -e array ] || cat >array\necho '41;second'\n", "m/a.mtx": matrix(4), "m/b.mtx": matrix(6), "m/c.mtx": matrix(5),
	})
	if err := os.Chmod(filepath.Join(dir, "sbatch"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	grid(t, dir, "submit", "--offline", "--shards=2", "--sbatch=-Mfirst,second", "m").exits(0, "job array 41 on cluster second")
	if options := read(dir, "options"); !strings.HasSuffix(options, " --dependency=afterany:41 --clusters=second\n") || strings.Contains(options, "first") {
		t.Error(options)
	}

	shard := func(id string) process {
		cmd := exec.Command("sh", filepath.Join(dir, "array"))
		cmd.Env = command(dir).Env
		cmd.Env = append(cmd.Env, "SLURM_ARRAY_TASK_ID="+id)
		return start(t, cmd)
	}
	shard("1").exits(0)
	if err := os.Remove(filepath.Join(dir, "m", "b.mtx")); err != nil {
		t.Fatal(err)
	}
	shard("2").exits(3, "this node does not find it")
	grid(t, dir, "collect", "--offline", "m").exits(0)
}

//go:build linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

// unprivileged returns a folder, and a way to run grid there as a user whom mpiexec accepts.
func unprivileged(t *testing.T) (dir string, run func(args ...string) process) {
	testenv.OnlyLoopback(t)
	dir = testenv.Must(os.MkdirTemp("", "mpi")) // anyone may enter its parents
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	own := filepath.Join(dir, "grid")
	start(t, exec.Command("cp", binary, own)).exits(0)
	if err := os.Chmod(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	return dir, func(args ...string) process {
		cmd := command(dir, args...)
		const nobody = 65534
		cmd.Path, cmd.Env = own, append(cmd.Env, "OMPI_MCA_pml=ob1", "OMPI_MCA_oob_tcp_if_include=lo", "PATH=/usr/bin:/bin")
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
		return start(t, cmd)
	}
}

func TestAdviceOnTwoRanks(t *testing.T) {
	testenv.Program(t, "/usr/bin/mpiexec")
	withEachPython(t, "petsc4py", func(t *testing.T, interpreter string, _ func(...string) *exec.Cmd) {
		_, grid := unprivileged(t)
		out := grid("advise", "--offline", "gen:stokes:m=3", "--for=petsc", "--ranks=2", "--budget=5m", "--interpreter="+interpreter).exits(0, " alone, on 2 ranks.", "--ranks 2", "\nIn PETSc: ")
		if strings.Contains(out, "one process") {
			t.Error(out)
		}
	})
}

func TestTwoRanks(t *testing.T) {
	testenv.Program(t, "/usr/bin/mpiexec")
	withEachPython(t, "petsc4py", func(t *testing.T, interpreter string, _ func(...string) *exec.Cmd) {
		dir, grid := unprivileged(t)
		// On the blocks of two ranks, an exact block Jacobi is no longer A⁻¹. 121 rows do not divide evenly.
		grid("run", "--offline", "gen:convdiff2d:m=11", "--ranks=2", "--trials=1", "--interpreter="+interpreter, "--solver=native,gmres",
			"--petsc=blocks=-pc_type bjacobi -sub_pc_type lu -unheard_of", "--petsc=jacobi=-pc_type jacobi -ksp_type fgmres", "--petsc=ilu=-pc_type ilu",
		).exits(0, "native on 2 ranks", "did not use the option -unheard_of of blocks in any solve")
		all := cellsIn(read(dir, "out", "results.csv"))
		all.have(t, map[string]string{"blocks/native": "converged", "jacobi/native": "converged", "ilu/native": "crashed crash: PETSc error 92", "ilu/gmres": "converged"})
		if all.iterations("blocks/gmres") != 1 || all.iterations("blocks/native") < 5 || all.iterations("jacobi/native") != all.iterations("jacobi/gmres") {
			t.Errorf("got %v", all)
		}

		grid("run", "--offline", "gen:stokes:m=4", "gen:elasticity:m=5", "--ranks=2", "--tol=1e-10", "--interpreter="+interpreter,
			"--petsc=split=-ksp_type fgmres -ksp_gmres_restart 200 -pc_type fieldsplit -pc_fieldsplit_type schur -pc_fieldsplit_schur_precondition selfp "+
				"-fieldsplit_0_ksp_type preonly -fieldsplit_0_pc_type gamg -fieldsplit_1_ksp_type preonly -fieldsplit_1_pc_type jacobi",
			"--petsc=gamg=-ksp_type cg -ksp_norm_type unpreconditioned -pc_type gamg").exits(0)
		results := read(dir, "out", "results.csv")
		for _, want := range []string{"gen:stokes:m=4,split", "gen:elasticity:m=5,gamg"} {
			matrix, column, _ := strings.Cut(want, ",")
			for line := range strings.Lines(results) {
				if strings.HasPrefix(line, matrix+",") && strings.Contains(line, ","+column+",") && !strings.Contains(line, ",converged,") {
					t.Errorf("on two ranks: %s", line)
				}
			}
		}
	})
}

func TestALauncherOfAnotherMPIIsNamed(t *testing.T) {
	testenv.Python(t, "petsc4py")
	t.Parallel()
	dir := programDir(t, `shift 2; OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_btl=self exec "$@"`)
	grid(t, dir, "run", "--offline", "gen:jump:m=4", "--petsc=", "--ranks=2", "--launcher=sh p.sh").exits(1, "PETSc sees 1 of the 2 ranks")
	if left := testenv.Must(os.ReadDir(dir)); len(left) != 1 {
		t.Errorf("the shared folder has %v", left)
	}
}

func TestSubmitPassesOnTheOutsideColumns(t *testing.T) {
	dir := programDir(t, countingProgram)
	script := grid(t, dir, "submit", "--offline", "--dry-run", "gen:jump:m=2", "--ranks=4", "--launcher=srun", "--petsc=-pc_type a,b", "--petsc=q=-x").exits(0,
		"--launcher=srun --ranks=4", "'--petsc=petsc-a_b=-pc_type a,b' --petsc=q=-x")
	if n := strings.Count(script, "--ntasks=4"); n != 1 {
		t.Errorf("%d jobs ask for the ranks, want the shards alone:\n%s", n, script)
	}

	startSlurm(t)
	testenv.WriteFiles(t, dir, map[string]string{"answer": "1\n1\n1\n1\n"})
	for night := 1; night <= 2; night++ {
		grid(t, dir, "submit", "--offline", "--shards=2", "--wait", "gen:jump:m=2", "--exec=a=sh p.sh a {x}", "--exec=b=sh p.sh 'b, too' {x}").exits(0, "Solved by 2 of 2 cells")
		if calls := read(dir, "calls"); strings.Count(calls, "a\n") != night || strings.Count(calls, "b, too\n") != night {
			t.Errorf("after night %d, the calls are %q", night, calls)
		}
	}
}

func TestSlurmStartsTheRanks(t *testing.T) {
	testenv.Python(t, "petsc4py")
	testenv.OnlyLoopback(t)
	startSlurm(t)
	t.Setenv("OMPI_MCA_pml", "ob1")
	t.Setenv("OMPI_MCA_btl", "self,vader") // shared memory alone
	dir := t.TempDir()
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(read(dir, "out", "slurm", "shard-1-1.log"))
		}
	})
	grid(t, dir, "submit", "--offline", "--shards=1", "--wait", "gen:convdiff2d:m=11", "--ranks=2", "--launcher=srun --mpi=pmix",
		"--petsc=blocks=-pc_type bjacobi -sub_pc_type lu").exits(0, "native on 2 ranks")
	if all := cellsIn(read(dir, "out", "results.csv")); all["blocks/native"]["status"] != "converged" || all.iterations("blocks/native") < 5 {
		t.Errorf("got %v", all)
	}
}

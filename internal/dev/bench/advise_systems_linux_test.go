package bench

import (
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/pcgsgrid/pcgsgrid/advise"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	evaluated "github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

var (
	adviceFlags   = flag.String("advice.flags", "", "further flags for grid advise in the benchmarks on systems")
	adviceRelease = flag.String("advice.release", "", "the grid binary of an earlier release, for BenchmarkAdviceAgainstARelease")
)

// buildGrid returns the command's binary, in a folder that anyone may use.
func buildGrid(tb testing.TB) string {
	dir := testenv.Must(os.MkdirTemp("", "advice"))
	tb.Cleanup(func() { _ = os.RemoveAll(dir) })
	build := exec.Command("go", "build", "-o", dir, "./cmd/grid")
	build.Dir = testenv.Root(tb)
	if out, err := build.CombinedOutput(); cmp.Or(err, os.Chmod(dir, 0o777)) != nil {
		tb.Fatalf("%v: %s", err, out)
	}
	return filepath.Join(dir, "grid")
}

// listedSystems returns the folder of the shared systems, and the lines of its list.
func listedSystems(tb testing.TB) (dir string, lines []string) {
	dir = testenv.Must(filepath.EvalSymlinks(filepath.Join(testenv.Shared(tb), "systems")))
	return dir, strings.Split(strings.TrimSpace(string(testenv.Must(os.ReadFile(filepath.Join(dir, "list.txt"))))), "\n")
}

func systemName(line string) string { return strings.TrimSuffix(strings.Fields(line)[0], ".npz") }

func adviseCommand(binary, dir, line string, flags ...string) *exec.Cmd {
	cmd := exec.Command(binary, slices.Concat([]string{"advise", "--offline", "--quiet", "--json"}, strings.Fields(line), flags, strings.Fields(*adviceFlags))...)
	cmd.Dir = dir
	return cmd
}

// adviceOf runs the command. An exit status of 3 still has its JSON.
func adviceOf(tb testing.TB, cmd *exec.Cmd) advise.Advice {
	var errors strings.Builder
	cmd.Stderr = &errors
	out, err := cmd.Output()
	var r advise.Result
	if json.Unmarshal(out, &r) != nil {
		tb.Fatalf("%q: %v\n%s", cmd.Args, err, &errors)
	}
	return r.Matrices[0]
}

// timeAlone returns the CPU time and the time of a set-up and a solve, which are infinite unless it is solved within the limit.
func timeAlone(sys *evaluated.System, name string, v krylov.Variant, s grid.Settings, limit time.Duration) (cpu float64, wall time.Duration) {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	s.Variants = []krylov.Variant{v}
	runtime.GC()
	began, start := time.Now(), processTime()
	setup := evaluate.Build(limited, sys, method(name), evaluate.BuildOptions{Afresh: true, SkipCondition: true})
	defer setup.Close()
	if cells, _ := setup.Cells(limited, sys, name, s, evaluate.Slots(s), evaluate.SolveOptions{}); !cells[0].Solved() {
		return math.Inf(1), limit
	}
	return (processTime() - start).Seconds(), time.Since(began)
}

// overTheBest returns a choice's CPU time over the least of a wide set of built-in pairs at its tolerance, and that pair.
// The others need not pass the further checks, so the comparison favours them.
func overTheBest(p grid.Problem, a advise.Advice) (ratio float64, best string) {
	s := grid.DefaultSettings()
	s.Tol, s.TrueTol, s.MaxIter = a.Best.Tol, a.TrueTol, 5000
	sys := testenv.Must(evaluate.Pose(testenv.Must(evaluated.Open(ctx, p)), p.B, p.X, s))
	own, wall := timeAlone(sys, a.Best.Preconditioner, a.Best.Variant, s, time.Hour)
	again, _ := timeAlone(sys, a.Best.Preconditioner, a.Best.Variant, s, time.Hour)
	own = min(own, again)
	least, best := own, a.Best.Title
	solvers := []krylov.Variant{krylov.BiCGStab, krylov.GMRES}
	if sys.Facts.Symmetric && sys.Facts.ZeroDiagonal == 0 {
		solvers = []krylov.Variant{krylov.CG}
	} else if sys.Facts.Symmetric {
		solvers = append(solvers, krylov.MINRES)
	}
	for name := range strings.FieldsSeq("amg amg:cycle=v saamg schur schur:form=diagonal cpr chol ic ilu0 ilu0:scale=match iluk iluk:scale=match iluc jacobi ssor ilutp:drop=0.01 lu:refine=0") {
		for _, v := range solvers {
			if name == a.Best.Preconditioner && v == a.Best.Variant {
				continue
			}
			if cpu, _ := timeAlone(sys, name, v, s, wall+wall/4); cpu < least {
				least, best = cpu, string(v)+" with "+name
			}
		}
	}
	return own / least, best
}

// BenchmarkAdviceOnSystems runs the command with its default budget and 4 GB, on the listed systems and on
// generated ones near 500,000 rows. It sets the search against its winner's time, and that against the best built-in one.
func BenchmarkAdviceOnSystems(b *testing.B) {
	binary := buildGrid(b)
	dir, lines := listedSystems(b)
	var searches []float64
	for k, line := range append(lines, "gen:elasticity:m=34", "gen:stokes:m=27", "gen:reservoir:m=63") {
		b.Run(systemName(line), func(b *testing.B) {
			for b.Loop() {
				resetResidentPeak(b) // a child's peak starts at its parent's
				cmd := adviseCommand(binary, dir, line, "--memory", "4GB")
				a := adviceOf(b, cmd)
				if a.Best == nil || a.Best.Seconds == 0 {
					b.Fatal(a.Summary, a.Remarks)
				}
				ratio, best := overTheBest(structuredProblem(b, dir, line), a)
				b.Logf("%s The fastest is %s. Cut short: %t", a.Summary, best, a.CutShort)
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(a.Best.Seconds, "choice-s")
				b.ReportMetric(a.Seconds, "search-s")
				b.ReportMetric((cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), "search-cpu-s")
				b.ReportMetric(float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)*1024/1e9, "peak-GB")
				b.ReportMetric(a.Seconds/a.Best.Seconds, "×winner")
				b.ReportMetric(ratio, "×best")
				if k < len(lines) {
					searches = append(searches, a.Seconds/a.Best.Seconds)
				}
			}
		})
	}
	if slices.Sort(searches); len(searches) > 0 {
		fmt.Printf("On %d listed systems, the median search takes %.1f times its winner's time\n", len(searches), (searches[(len(searches)-1)/2]+searches[len(searches)/2])/2)
	}
}

// follow runs options and lines of code by the command of advise_follow.py.
func follow(tb testing.TB, cmd *exec.Cmd, dir, line, options, code string) (r expertResult) {
	cmd.Args, cmd.Dir = slices.Concat(cmd.Args, strings.Fields(line), []string{"--", options, code}), dir
	out, err := cmd.CombinedOutput()
	_, result, _ := strings.Cut(string(out), `{"Seconds"`)
	if err != nil || json.NewDecoder(strings.NewReader(`{"Seconds"`+result)).Decode(&r) != nil {
		tb.Fatalf("%s: %v\n%s", options, err, out)
	}
	return r
}

// BenchmarkAdviceAgainstTheExpert runs the options of --for petsc, as they are printed, against the expert's iterative choices and MUMPS, which stop at 1e-8.
func BenchmarkAdviceAgainstTheExpert(b *testing.B) {
	binary, script := buildGrid(b), testenv.Must(filepath.Abs("testdata/advise_follow.py"))
	dir, lines := listedSystems(b)
	var ratios []float64
	for _, line := range lines {
		b.Run(systemName(line), func(b *testing.B) {
			python := func() *exec.Cmd { return testenv.Python(b, "scipy, petsc4py", script) }
			a := adviceOf(b, adviseCommand(binary, dir, line, "--for", "petsc", "--interpreter", python().Path))
			if a.Best == nil {
				b.Fatal(a.Summary, a.Remarks)
			}
			p := structuredProblem(b, dir, line)
			expert, mumps := startExpert(b, p), "-ksp_type fgmres -pc_type lu"
			if p.Side.Coords != nil {
				mumps = "-ksp_type cg -ksp_norm_type unpreconditioned -pc_type cholesky"
			}
			ours, best := expertResult{Seconds: math.Inf(1)}, expertResult{Seconds: math.Inf(1)}
			for b.Loop() {
				if r := follow(b, python(), dir, line, a.Best.PETScOptions, a.Best.PETScCode); r.Seconds < ours.Seconds {
					ours = r
				}
				theirs := expert()
				if p.Side.Coords != nil || slices.Contains(p.A.Diagonal(), 0) {
					r := follow(b, python(), dir, line, mumps+" -ksp_rtol 1e-8 -pc_factor_mat_solver_type mumps -mat_mumps_icntl_14 200", "")
					r.Name = "MUMPS"
					theirs = append(theirs, r)
				}
				for _, r := range theirs {
					if r.Residual <= mostTrueResidual && r.Seconds < best.Seconds {
						best = r
					}
				}
			}
			if ours.Residual > a.TrueTol {
				b.Errorf("the options leave a residual of %g", ours.Residual)
			}
			b.Logf("%s to %g, after a search of %.0f s; the expert's best is %s", a.Best.Title, a.Best.Tol, a.Seconds, best.Name)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(ours.Seconds, "advice-s")
			b.ReportMetric(best.Seconds, "expert-s")
			b.ReportMetric(ours.Seconds/best.Seconds, "×time")
			ratios = append(ratios, ours.Seconds/best.Seconds)
		})
	}
	if len(ratios) > 0 {
		fmt.Printf("%d systems: geometric mean %.2f × the expert's time, at most %.2f ×\n", len(ratios), stat.GeometricMean(ratios, nil), slices.Max(ratios))
	}
}

// unprivileged runs a command as a user whom mpiexec accepts.
func unprivileged(cmd *exec.Cmd, home string) *exec.Cmd {
	cmd.Env = slices.DeleteFunc(cmd.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "OMPI_MCA_") })
	cmd.Env = append(cmd.Env, "HOME="+home, "PATH=/usr/bin:/bin", "OMPI_MCA_pml=ob1", "OMPI_MCA_oob_tcp_if_include=lo", "OMPI_MCA_rmaps_base_oversubscribe=1")
	const nobody = 65534
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	return cmd
}

// BenchmarkAdviceOnTwoRanks searches on two ranks, and then runs the options of every choice there.
func BenchmarkAdviceOnTwoRanks(b *testing.B) {
	binary, mpiexec := buildGrid(b), testenv.Program(b, "/usr/bin/mpiexec")
	home := filepath.Dir(binary)
	testenv.WriteFiles(b, home, map[string]string{"follow.py": string(testenv.Must(os.ReadFile("testdata/advise_follow.py")))})
	if err := os.Chmod(filepath.Join(home, "follow.py"), 0o644); err != nil {
		b.Fatal(err)
	}
	dir, lines := listedSystems(b)
	for _, line := range lines {
		b.Run(systemName(line), func(b *testing.B) {
			testenv.OnlyLoopback(b)
			for b.Loop() {
				a := adviceOf(b, unprivileged(adviseCommand(binary, dir, line, "--for", "petsc", "--ranks", "2"), home))
				if a.Best == nil {
					b.Fatal(a.Summary, a.Remarks)
				}
				for _, c := range append(a.Others, *a.Best) {
					cmd := testenv.Python(b, "scipy, petsc4py", filepath.Join(home, "follow.py"))
					cmd.Path, cmd.Args = mpiexec, append([]string{mpiexec, "-n", "2", cmd.Path}, cmd.Args[1:]...)
					if r := follow(b, unprivileged(cmd, home), dir, line, c.PETScOptions, c.PETScCode); r.Residual > a.TrueTol {
						b.Errorf("%s leaves a residual of %g", c.Title, r.Residual)
					}
				}
				b.Log(a.Summary)
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(float64(1+len(a.Others)), "choices-run")
			}
		})
	}
}

// BenchmarkAdviceAgainstARelease compares the advice on the real matrices with an earlier binary's, and with its own under other --jobs.
func BenchmarkAdviceAgainstARelease(b *testing.B) {
	if *adviceRelease == "" {
		b.Skip("needs -advice.release")
	}
	binary, paths := buildGrid(b), testenv.Must(filepath.Glob(filepath.Join(testenv.Shared(b), "*matrices", "*.mtx.gz")))
	for b.Loop() {
		var ratios []float64
		for _, path := range paths {
			ask := func(binary, jobs string) advise.Advice {
				return adviceOf(b, adviseCommand(binary, filepath.Dir(path), filepath.Base(path), "--jobs", jobs, "--budget", "20m"))
			}
			before, now, parallel := ask(*adviceRelease, "2"), ask(binary, "1"), ask(binary, "3")
			switch {
			case now.Summary != parallel.Summary || now.Tried != parallel.Tried || !slices.Equal(now.Remarks, parallel.Remarks):
				b.Errorf("%s: the advice depends on --jobs", now.Matrix)
			case now.Best == nil && before.Best != nil || now.Best != nil && !(*now.Best.TrueError <= 1e-4):
				b.Errorf("%s: %s", now.Matrix, now.Summary)
			case before.Best != nil:
				ratios = append(ratios, now.Best.Cost/before.Best.Cost)
			}
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(float64(len(ratios)), "advised")
		b.ReportMetric(stat.GeometricMean(ratios, nil), "×cost")
		b.ReportMetric(slices.Max(ratios), "×cost-worst")
	}
}

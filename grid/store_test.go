package grid

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

func TestOnlyWhatAffectsASolveRepeatsIt(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*Runner, *Settings)
		builds int64
	}{
		"nothing":      {func(*Runner, *Settings) {}, 0},
		"true-tol":     {func(_ *Runner, s *Settings) { s.TrueTol = 1e-14 }, 0},
		"div":          {func(_ *Runner, s *Settings) { s.Div = 7 }, 0},
		"cell-timeout": {func(_ *Runner, s *Settings) { s.CellTimeout = 0 }, 0},
		"fewer":        {func(_ *Runner, s *Settings) { s.Variants = s.Variants[1:] }, 0},
		"one more":     {func(_ *Runner, s *Settings) { s.Preconditioners = with("ssor:omega=1.1", "ssor").Preconditioners }, 4},
		"tol":          {func(_ *Runner, s *Settings) { s.Tol = 1e-6 }, 8},
		"max-iter":     {func(_ *Runner, s *Settings) { s.MaxIter = 4 }, 8},
		"stop":         {func(_ *Runner, s *Settings) { s.Stop = krylov.StopResidual }, 8},
		"trials":       {func(_ *Runner, s *Settings) { s.Trials = 1 }, 8},
		"fresh":        {func(r *Runner, _ *Settings) { r.Fresh = true }, 8},
	} {
		r, s := Runner{Store: t.TempDir()}, with("jacobi", "ssor")
		run(r, mixed(), s)
		c.change(&r, &s)
		var builds atomic.Int64
		sameCells(t, name, run(r, mixed(), counting(s, &builds)), run(Runner{}, mixed(), s))
		if builds.Load() != c.builds {
			t.Errorf("%s: %d set-ups, want %d", name, builds.Load(), c.builds)
		}
	}
}

func TestAnotherRightHandSideIsAnotherProblem(t *testing.T) {
	r, a := Runner{Store: t.TempDir(), Jobs: 1}, testenv.Dense([]float64{2})
	got := run(r, []Matrix{loading("a", Problem{A: a, B: []float64{1}}, nil), loading("b", Problem{A: a, B: []float64{0}}, nil)}, with("none"))
	if got.Cell(0, 0, 0).Solve.Iterations != 1 || got.Cell(1, 0, 0).Solve.Iterations != 0 {
		t.Errorf("got %v", timeless(got))
	}
}

func TestATimeOutIsReusedOnlyWhileTheLimitIsNoHigher(t *testing.T) {
	var builds atomic.Int64
	r, s := Runner{Store: t.TempDir()}, with()
	s.Preconditioners = []precond.Method{custom("slow", func(ctx context.Context) (*precond.Preconditioner, error) {
		if _, limited := ctx.Deadline(); limited {
			<-ctx.Done()
		}
		return nil, os.ErrInvalid
	})}
	for _, step := range []struct {
		limit  time.Duration
		builds int64
		status score.Status
	}{{60, 1, score.Timeout}, {60, 1, score.Timeout}, {30, 1, score.Timeout}, {90, 2, score.Timeout}, {0, 3, score.SetupFailed}} {
		s.CellTimeout = step.limit * time.Millisecond
		if got := run(r, generated("jump:m=3"), counting(s, &builds)).Cell(0, 0, 0).Status; got != step.status || builds.Load() != step.builds {
			t.Errorf("limit %s: %s after %d set-ups, want %s after %d", s.CellTimeout, got, builds.Load(), step.status, step.builds)
		}
	}
}

func TestDamagedEntriesAreSolvedAgainWithAWarning(t *testing.T) {
	var warnings []string
	r := Runner{Store: t.TempDir(), Warn: func(w string) { warnings = append(warnings, w) }}
	want := run(r, mixed(), with("ilu0"))
	files := testenv.Must(filepath.Glob(filepath.Join(r.Store, "*", "*.json")))
	content := func(k int) string { return string(testenv.Must(os.ReadFile(files[k]))) }
	for k, damaged := range []string{"", content(1)[:50], strings.Replace(content(2), `"iterations":`, `"iterations":1`, 1), content(4)} {
		if err := os.WriteFile(files[k], []byte(damaged), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for range 2 {
		sameCells(t, "after damage", run(r, mixed(), with("ilu0")), want)
	}
	if len(warnings) != 4 || !strings.Contains(warnings[0], "is damaged") {
		t.Errorf("warnings: %q", warnings)
	}
}

func TestShardsSplitTheWorkEvenlyAndExactly(t *testing.T) {
	var matrices []Matrix
	for k := range 30 {
		matrices = append(matrices, Matrix{N: 1000 + 300*k, Stored: int64(5000 + 2000*k)})
	}
	s, owners, loads := DefaultSettings(), map[[2]int]int{}, make([]float64, 7)
	for shard := range loads {
		for _, j := range (Runner{Shard: shard + 1, Shards: 7}).agenda(matrices, s) {
			for _, p := range j.preconditioners {
				owners[[2]int{j.row, p}]++
				loads[shard] += float64(matrices[j.row].N) * float64(matrices[j.row].Stored) * passes(s.Preconditioners[p])
			}
		}
	}
	for task, count := range owners {
		if count != 1 {
			t.Errorf("the task %v is in %d shards", task, count)
		}
	}
	if len(owners) != 270 || slices.Max(loads) > 1.05*slices.Min(loads) {
		t.Errorf("%d tasks, with the loads %v", len(owners), loads)
	}
}

func TestSmallMatricesComeFirstAndTheLargestNext(t *testing.T) {
	matrices := []Matrix{{N: 1e5, Stored: 1e6}, {N: 500, Stored: 5e3}, {N: 1e6, Stored: 1e7}, {N: 100, Stored: 1e3}}
	for jobs, want := range map[int][]int{1: {3, 1, 0, 2}, 2: {3, 1, 2, 0}} {
		var got []int
		for _, j := range (Runner{Jobs: jobs}).agenda(matrices, DefaultSettings()) {
			got = append(got, j.row)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%d jobs: the order is %v, want %v", jobs, got, want)
		}
	}
}

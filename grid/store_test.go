package grid

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/store"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func TestOnlyWhatAffectsASolveRepeatsIt(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*Runner, *Settings)
		builds int64
	}{
		"nothing":      {func(*Runner, *Settings) {}, 0},
		"true-tol":     {func(_ *Runner, s *Settings) { s.TrueTol = 1e-14 }, 0},
		"error-tol":    {func(_ *Runner, s *Settings) { s.ErrorTol = 1e-15 }, 0},
		"exact":        {func(_ *Runner, s *Settings) { s.Exact = ExactRandom }, 8},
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

// On a diagonal matrix with three distinct entries, CGS takes three iterations. The
// score is 10 − ⌊(3 − 1)·div/30⌋.
func TestDivScoresStoredSolvesAnew(t *testing.T) {
	rows := make([][]float64, 30)
	for i := range rows {
		rows[i] = make([]float64, len(rows))
		rows[i][i] = float64(1 + i%3)
	}
	var builds atomic.Int64
	r, s := Runner{Store: t.TempDir()}, counting(with("none"), &builds)
	for _, step := range [][2]int{{50, 7}, {120, 2}, {7, 10}} {
		s.Div = step[0]
		c := run(r, []Matrix{FromCSR("m", testenv.Dense(rows...))}, s).Cell(0, 0, 0)
		if c.Solve.Iterations != 3 || c.Score != step[1] || builds.Load() != 1 {
			t.Errorf("div %d: score %d after %d iterations and %d set-ups, want %d", s.Div, c.Score, c.Solve.Iterations, builds.Load(), step[1])
		}
	}
}

// prune works the keys of every stored run out again, so they must never change.
func TestTheKeyHoldsAllThatASolveDependsOn(t *testing.T) {
	s := with("jacobi", "ssor:omega=1.5")
	s.Tol, s.Stop = 0.25, krylov.StopBoth
	limited, random := s, s
	limited.MaxIter, random.Exact = 9, ExactRandom
	const middle = ` precond="ssor:omega=1.5" variant=left tol=0x1p-02 max-iter=`
	for want, c := range map[string]struct {
		facts    Facts
		settings Settings
	}{
		"rhs=" + middle + "5 stop=both trial=3":              {Facts{}, s},
		"rhs=b" + middle + "9 stop=both trial=3":             {Facts{RHSHash: "b"}, limited},
		"rhs=" + middle + "5 stop=both trial=3 exact=x":      {Facts{ExactHash: "x"}, s},
		"rhs=" + middle + "5 stop=both trial=3 exact=random": {Facts{}, random},
		"rhs=b" + middle + "5 stop=both trial=3":             {Facts{RHSHash: "b"}, random},
	} {
		c.facts.Hash, c.facts.N = "A", 5
		if got := storeKey("B", &c.facts, c.settings, 1, slot{Variant: 1, Trial: 3}); got != "build=B matrix=A "+want {
			t.Errorf("got %s, want it to end in %s", got, want)
		}
	}
}

func TestTheKeyHasASolversOwnDefaultLimit(t *testing.T) {
	s := with("jacobi")
	s.Variants = []krylov.Variant{"gmres"}
	if key := storeKey("B", &Facts{N: 5}, s, 0, slot{}); !strings.Contains(key, " max-iter=10 ") {
		t.Error(key)
	}
}

func TestARunKnowsTheFilesThatItsBuildStored(t *testing.T) {
	r, s := Runner{Store: t.TempDir(), Fingerprint: func(Matrix) string { return "same" }}, with("jacobi", "ssor")
	s.Trials = 1
	matrices := mixed()
	for i := range matrices {
		matrices[i].Source = matrices[i].Name
	}
	got := run(r, matrices, s)
	var stored, known []string
	for _, f := range testenv.Must(store.Store(r.Store).Files()) {
		stored = append(stored, filepath.Base(f.Path))
	}
	for key := range got.StoreKeys() {
		if known = append(known, store.Name(key)); !strings.Contains(key, "build="+store.BuildID()+" ") {
			t.Fatalf("the key %s lacks the build", key)
		}
	}
	slices.Sort(stored)
	if slices.Sort(known); len(known) != 4*(2*3*2+1) || !slices.Equal(known, stored) {
		t.Errorf("the run knows %d keys, and the store has %d files, or other ones", len(known), len(stored))
	}
}

func TestARunThatEndsAtOnceShowsWhatIsStoredAndNothingStale(t *testing.T) {
	ended, cancel := context.WithCancel(ctx)
	cancel()
	var last Progress
	state, s := "first", with("jacobi", "ilu0")
	r := Runner{Store: t.TempDir(), Fingerprint: func(Matrix) string { return state }, Progress: func(p Progress) { last = p }}
	first, second, unreadable := generated("jump:m=5"), generated("jump:m=6"), []Matrix{loading("jump:m=5", Problem{}, os.ErrInvalid)}
	second[0].Name = first[0].Name
	want := run(r, first, s)
	shows := func(ctx context.Context, matrices []Matrix) *Run { return testenv.Must(r.Run(ctx, matrices, s)) }

	sameCells(t, "from the index, unread", shows(ended, unreadable), want)
	if last.Done != 6 || last.Reused != 6 {
		t.Errorf("progress: %+v", last)
	}
	if got := shows(ctx, unreadable); got.Cell(0, 0, 0).Complete() {
		t.Error("the index was believed of a matrix that cannot be read")
	}
	state = "touched"
	sameCells(t, "read late", shows(ended, first), want)
	state = "edited"
	if got := shows(ended, second); got.Cell(0, 0, 0).Complete() {
		t.Error("an edited matrix got the old one's cells")
	}

	// The matrix changes while it is read, and then changes back.
	changing := []Matrix{{Name: first[0].Name, Load: func(ctx context.Context) (Problem, error) {
		state = "changed"
		return first[0].Load(ctx)
	}}}
	shows(ctx, changing)
	state = "edited"
	if got := shows(ended, second); got.Cell(0, 0, 0).Complete() {
		t.Error("the index holds a matrix under a fingerprint that it did not have")
	}
	// It changes after the index was asked, and before it is read.
	state = "first"
	shows(ctx, first)
	sameCells(t, "what is read counts", shows(ctx, second), run(Runner{}, second, s))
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

func TestATimeOutInCompanyIsReusedOnlyInThatCompany(t *testing.T) {
	// This M is quick for one solve, and never ends for several.
	crowded := solving("crowded", func(lanes []*sparse.Lane) {
		for _, l := range lanes {
			if copy(l.Dst, l.Src); len(lanes) > 1 {
				<-l.Done
			}
		}
	})
	const left, improved = krylov.Left, krylov.Improved1
	var builds atomic.Int64
	r, s := Runner{Store: t.TempDir()}, with()
	s.Preconditioners, s.CellTimeout = []precond.Method{crowded}, 200*time.Millisecond
	for _, step := range []struct {
		variants []krylov.Variant
		trials   int
		builds   int64
		status   score.Status
	}{
		{[]krylov.Variant{left, improved}, 0, 1, score.Timeout}, {[]krylov.Variant{improved, left}, 0, 1, score.Timeout},
		{[]krylov.Variant{left}, 0, 2, score.Converged}, {[]krylov.Variant{improved}, 1, 3, score.Timeout},
		{[]krylov.Variant{improved}, 1, 3, score.Timeout}, {[]krylov.Variant{improved}, 0, 4, score.Converged},
	} {
		s.Variants, s.Trials = step.variants, step.trials
		if got := run(r, generated("convdiff2d:m=5"), counting(s, &builds)).Cell(0, 0, 0).Status; got != step.status || builds.Load() != step.builds {
			t.Fatalf("%+v: %s after %d set-ups", step, got, builds.Load())
		}
	}

	// The time that it had alone is enough for a limit that low.
	rec := evaluate.Result{Status: score.Timeout, Limit: time.Minute, Sharers: &evaluate.Sharers{Variants: []krylov.Variant{left}, Alone: time.Second}}
	for limit, want := range map[time.Duration]bool{time.Second: true, time.Second + 1: false} {
		if s.CellTimeout = limit; holdsUnder(rec, s) != want {
			t.Errorf("under a limit of %s, want %v", limit, want)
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

func TestAFileThatOneShardCannotReadMovesNoTask(t *testing.T) {
	var matrices []Matrix
	for k := range 40 {
		matrices = append(matrices, Matrix{Name: fmt.Sprint(k), Source: "a file", Generated: k%4 == 0, N: 1000 + 300*k, Stored: int64(5000 + 2000*k)})
	}
	r, s := Runner{Shards: 5}, DefaultSettings()
	want := r.assign(matrices, s)
	matrices[37].N, matrices[37].Stored = 0, 0
	// A node that cannot list a folder lacks a row altogether.
	if got := r.assign(slices.Delete(slices.Clone(matrices), 1, 2), s); !slices.EqualFunc(got, slices.Delete(slices.Clone(want), 1, 2), slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
	loads := make([]float64, r.Shards)
	for _, owners := range want {
		for p, shard := range owners {
			loads[shard-1] += passes(s.Preconditioners[p])
		}
	}
	if slices.Max(loads) > 2*slices.Min(loads) {
		t.Errorf("the loads are %v", loads)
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

package grid

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var ctx = context.Background()

func generated(names ...string) (matrices []Matrix) {
	for _, name := range names {
		matrices = append(matrices, FromCSR(name, testenv.Generated(name)))
	}
	return matrices
}

func mixed() []Matrix {
	return generated("convdiff2d:m=12:peclet=40", "olmstead:n=100", "dirichlet:m=11", "rowscaled:m=10")
}

func with(specs ...string) Settings {
	s := DefaultSettings()
	s.Preconditioners = nil
	for _, spec := range specs {
		s.Preconditioners = append(s.Preconditioners, testenv.Must(precond.Parse(spec)))
	}
	return s
}

func run(r Runner, matrices []Matrix, s Settings) *Run { return testenv.Must(r.Run(ctx, matrices, s)) }

// timeless returns the CSV's records without their times.
func timeless(r *Run) [][]string {
	var text bytes.Buffer
	if err := r.WriteCSV(&text); err != nil {
		panic(err)
	}
	records := testenv.Must(csv.NewReader(&text).ReadAll())[1:]
	for _, record := range records {
		record[11], record[12] = "", ""
	}
	return records
}

// sameCells checks that got has the cells of want, all evaluated, for each of its own variants.
func sameCells(t *testing.T, what string, got, want *Run) {
	t.Helper()
	records := timeless(got)
	wanted := slices.DeleteFunc(timeless(want), func(r []string) bool { return !slices.Contains(got.Settings.Variants, krylov.Variant(r[4])) })
	if len(records) == 0 || len(records) != len(wanted) || !got.Complete() {
		t.Fatalf("%s: %d cells, want %d; complete: %v", what, len(records), len(wanted), got.Complete())
	}
	for k, record := range records {
		if !slices.Equal(record, wanted[k]) {
			t.Fatalf("%s: got %v, want %v", what, record, wanted[k])
		}
	}
}

func statuses(cells []Cell) (all []score.Status) {
	for _, c := range cells {
		all = append(all, c.Status)
	}
	return all
}

func TestSameBitsHoweverTheWorkIsDone(t *testing.T) {
	want := run(Runner{Jobs: 1}, mixed(), DefaultSettings())
	for what, r := range map[string]Runner{"3 jobs": {Jobs: 3}, "64 jobs": {Jobs: 64}, "no memory": {Jobs: 4, Memory: 1}, "traced": {Trace: func(Trace) {}}} {
		sameCells(t, what, run(r, mixed(), DefaultSettings()), want)
	}
	s := DefaultSettings()
	s.Variants = []krylov.Variant{krylov.Left}
	sameCells(t, "one variant", run(Runner{}, mixed(), s), want)
	s = DefaultSettings()
	s.Trials = 2
	tried := run(Runner{}, mixed(), s)
	for _, row := range tried.Rows {
		for k := range row.Cells {
			row.Cells[k].Trials = nil
		}
	}
	sameCells(t, "with trials", tried, want)
}

func TestUnitsDoNotMatter(t *testing.T) {
	s := DefaultSettings()
	s.Variants = krylov.Variants()
	for _, name := range []string{"convdiff2d:m=20:peclet=20", "circuit:n=400:decades=2", "dirichlet:m=11", "jump:m=12"} {
		a := testenv.Generated(name)
		want := run(Runner{}, []Matrix{FromCSR(name, a)}, s)
		for _, scale := range []float64{0x1p70, 0x1p-70} {
			sameCells(t, "scaled", run(Runner{}, []Matrix{FromCSR(name, testenv.Scaled(a, scale))}, s), want)
		}
	}
}

func TestTrivialSystemsConvergeAtOnce(t *testing.T) {
	identity := testenv.Dense([]float64{1, 0, 0}, []float64{0, 1, 0}, []float64{0, 0, 1})
	for _, row := range run(Runner{}, []Matrix{FromCSR("1×1", testenv.Dense([]float64{-49})), FromCSR("I", identity)}, DefaultSettings()).Rows {
		for _, c := range row.Cells {
			if c.Status != score.Converged || c.Solve.Iterations != 1 || *c.Solve.TrueError > 1e-15 {
				t.Errorf("%s, %s, %s: %s %+v", row.Name, c.Preconditioner, c.Variant, c.Status, c.Solve)
			}
		}
	}
}

func loading(name string, p Problem, err error) Matrix {
	return Matrix{Name: name, Load: func(context.Context) (Problem, error) { return p, err }}
}

func TestUnusableMatricesAreUnavailable(t *testing.T) {
	one := testenv.Dense([]float64{1})
	r := run(Runner{}, []Matrix{
		FromCSR("A·1 = 0", testenv.Dense([]float64{1, -1}, []float64{-1, 1})),
		FromCSR("1×2", testenv.Must(sparse.NewBuilder(1, 2).Build())),
		loading("no disk", Problem{}, errors.New("no disk")),
		loading("2 entries", Problem{A: one, B: []float64{1, 2}}, nil),
		{Name: "panic: oops", Load: func(context.Context) (Problem, error) { panic("oops") }},
		FromCSR("fine", one),
	}, with("jacobi"))
	for _, row := range r.Rows[:5] {
		if c := row.Cells[0]; c.Status != score.Unavailable || !strings.Contains(c.Reason, row.Name) {
			t.Errorf("%s: %s (%s)", row.Name, c.Status, c.Reason)
		}
	}
	if counts := r.Counts()[0]; r.Complete() || counts.Cells != 1 || counts.Converged.N != 1 || counts.Problems.N != 0 {
		t.Errorf("complete %v, counts %+v", r.Complete(), counts)
	}
}

func TestOwnRightHandSide(t *testing.T) {
	a, solutions := testenv.Dense([]float64{2, 1}, []float64{0, 4}), map[string][]float64{}
	r := run(Runner{Trace: func(t Trace) { solutions[t.Matrix] = t.X }},
		[]Matrix{loading("own", Problem{A: a, B: []float64{4, -8}}, nil), loading("zero", Problem{A: a, B: []float64{0, 0}}, nil)}, with("ilu0"))
	if own := r.Cell(0, 0, 0); own.Status != score.Converged || own.Solve.TrueError != nil || !slices.Equal(solutions["own"], []float64{3, -2}) {
		t.Errorf("%s, %+v, x = %v", own.Status, own.Solve, solutions["own"])
	}
	if zero := r.Cell(1, 0, 1); zero.Status != score.Converged || zero.Solve.Iterations != 0 || !slices.Equal(solutions["zero"], []float64{0, 0}) {
		t.Errorf("%s, %+v, x = %v", zero.Status, zero.Solve, solutions["zero"])
	}
}

func custom(name string, build func(context.Context) (*precond.Preconditioner, error)) precond.Method {
	return precond.Method{Name: name, Build: func(ctx context.Context, _ *sparse.CSR) (*precond.Preconditioner, error) { return build(ctx) }}
}

func solving(name string, solve sparse.Operator) precond.Method {
	return custom(name, func(context.Context) (*precond.Preconditioner, error) {
		return &precond.Preconditioner{Solve: solve}, nil
	})
}

// stuck never ends its set-up, and ignores its context.
func stuck(t *testing.T) precond.Method {
	return custom("stuck", func(context.Context) (*precond.Preconditioner, error) {
		<-t.Context().Done()
		return nil, nil
	})
}

func TestOneCellNeverTakesDownAnother(t *testing.T) {
	s := with("ilu0")
	s.CellTimeout = 500 * time.Millisecond
	s.Preconditioners = append(s.Preconditioners, stuck(t),
		custom("panics", func(context.Context) (*precond.Preconditioner, error) { panic("in the set-up") }),
		custom("empty", func(context.Context) (*precond.Preconditioner, error) { return nil, nil }),
		solving("panics later", func([]*sparse.Lane) { panic("in the solve") }),
		solving("slow", func(lanes []*sparse.Lane) { <-lanes[len(lanes)-1].Done }))
	r := run(Runner{Jobs: 6}, generated("convdiff2d:m=8"), s)
	for p, want := range [][2]string{
		{"converged", ""}, {"timeout", "during the set-up"}, {"setup_failed", "panic: in the set-up"},
		{"setup_failed", "no Solve"}, {"setup_failed", "panic: in the solve"}, {"timeout", "during the solve"},
	} {
		if c := r.Cell(0, p, 2); string(c.Status) != want[0] || !strings.Contains(c.Reason, want[1]) {
			t.Errorf("%s: %s (%s)", c.Preconditioner, c.Status, c.Reason)
		}
	}
	if c := r.Counts()[2]; !r.Complete() || c.Problems.N != 5 || c.Timeouts != 2 {
		t.Errorf("counts %+v", c)
	}
}

func TestAnEndedContextLeavesTheRestUnavailable(t *testing.T) {
	s := with("ilu0")
	s.Preconditioners = append(s.Preconditioners, stuck(t))
	ended, cancel := context.WithCancel(ctx)
	defer cancel()
	var snapshot *Run
	r := testenv.Must(Runner{Jobs: 1, RefreshEvery: time.Millisecond, Refresh: func(r *Run) error {
		if snapshot == nil && r.Cell(1, 0, 0).Complete() && r.Cell(1, 0, 1).Complete() && r.Cell(1, 0, 2).Complete() {
			snapshot = r
			cancel()
		}
		return nil
	}}.Run(ended, generated("convdiff2d:m=20", "convdiff2d:m=8"), s))
	const done, not = score.Converged, score.Unavailable
	if got := statuses(slices.Concat(r.Rows[1].Cells, r.Rows[0].Cells[:1])); !slices.Equal(got, []score.Status{done, done, done, not, not, not, not}) {
		t.Errorf("the small matrix must come first: %v", got)
	}
	if !snapshot.InProgress || r.InProgress || !strings.Contains(r.Cell(0, 0, 0).Reason, "interrupted") {
		t.Errorf("in progress %v, then %v; reason %q", snapshot.InProgress, r.InProgress, r.Cell(0, 0, 0).Reason)
	}
}

// counting makes the settings count their set-ups.
func counting(s Settings, builds *atomic.Int64) Settings {
	s.Preconditioners = slices.Clone(s.Preconditioners)
	for p, m := range s.Preconditioners {
		s.Preconditioners[p].Build = func(ctx context.Context, a *sparse.CSR) (*precond.Preconditioner, error) {
			builds.Add(1)
			return m.Build(ctx, a)
		}
	}
	return s
}

func TestEachMatrixIsReadOnceAndHeldWithinTheBudget(t *testing.T) {
	var builds, reads, held, most atomic.Int64
	matrices := generated("jump:m=9", "jump:m=10", "jump:m=11", "jump:m=12")
	for i, m := range matrices {
		matrices[i].Load = func(ctx context.Context) (Problem, error) {
			reads.Add(1)
			most.Store(max(most.Load(), held.Add(1)))
			return m.Load(ctx)
		}
	}
	s := counting(DefaultSettings(), &builds)
	s.Trials = 2
	run(Runner{Jobs: 40, Memory: 1000, Progress: func(p Progress) {
		if p.RowDone {
			held.Add(-1)
		}
	}}, matrices, s)
	if reads.Load() != 4 || builds.Load() != 36 || most.Load() != 1 {
		t.Errorf("%d reads, %d set-ups, %d matrices at once", reads.Load(), builds.Load(), most.Load())
	}
}

func TestTrialsGiveRanges(t *testing.T) {
	const ok, wrong, limit = score.Converged, score.Superficial, score.MaxIter
	r := &Run{Settings: with("jacobi")}
	r.Settings.Variants, r.Settings.Trials = r.Settings.Variants[:1], 2
	for _, s := range [][]score.Status{{ok, wrong, ok}, {wrong, wrong, ok}, {limit, score.Diverged, limit}, {ok, score.Timeout, ok}} {
		r.Rows = append(r.Rows, Row{Cells: []Cell{{Status: s[0], Trials: s[1:]}}})
	}
	want := Counts{Variant: krylov.Conventional, Cells: 4, Converged: Count{2, 1, 3}, Superficial: Count{1, 0, 2}, Problems: Count{2, 1, 3}, Fragile: 2}
	if got := r.Counts()[0]; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// With M = I, the first vector that a solve hands to M⁻¹ is its b.
func TestEachTrialMovesTheLastPlaceOfB(t *testing.T) {
	const n = 64
	b := slices.Repeat([]float64{3}, n)
	var seen [][]float64
	s := with()
	s.Variants, s.Trials, s.MaxIter = []krylov.Variant{krylov.Left}, 2, 1
	s.Preconditioners = []precond.Method{solving("spy", func(lanes []*sparse.Lane) {
		for _, l := range lanes {
			seen = append(seen, slices.Clone(l.Src))
			copy(l.Dst, l.Src)
		}
	})}
	run(Runner{}, []Matrix{loading("m", Problem{A: testenv.Generated("jump:m=8"), B: b}, nil)}, s)
	if !slices.Equal(seen[0], b) || slices.Equal(seen[1], seen[2]) {
		t.Fatalf("the cell must get b, and each trial one of its own: %v", seen[:3])
	}
	for _, moved := range seen[1:3] {
		if slices.ContainsFunc(moved, func(v float64) bool { return math.Abs(v-3) != 0x1p-51 }) {
			t.Errorf("each entry must move by one unit: %v", moved)
		}
	}
}

func TestFillAndWorkAreInUnitsOfA(t *testing.T) {
	s := with()
	s.Variants = []krylov.Variant{krylov.Conventional}
	s.Preconditioners = []precond.Method{custom("billed", func(context.Context) (*precond.Preconditioner, error) {
		return &precond.Preconditioner{Entries: 6, SetupWork: 28, Solve: func(lanes []*sparse.Lane) {
			for _, l := range lanes {
				copy(l.Dst, l.Src)
				l.Work += 40
			}
		}}, nil
	})}
	// b is an eigenvector, so one iteration does: two products of 4 entries, and two solves of 40.
	got := run(Runner{}, []Matrix{FromCSR("m", testenv.Dense([]float64{3, 1}, []float64{1, 3}))}, s).Cell(0, 0, 0).Solve
	if got.Iterations != 1 || got.Fill != 1.5 || got.SetupWork != 7 || got.SolveWork != 22 {
		t.Errorf("got %+v, want 1 iteration, fill 1.5, set-up work 7 and solve work 22", got)
	}
}

func TestAnyEstimateOfASizeWillDo(t *testing.T) {
	for _, size := range []int{-1, math.MinInt, math.MaxInt, math.MaxInt / 100} {
		for _, budget := range []int64{0, 1, 1 << 20} {
			matrices := generated("jump:m=3", "jump:m=4")
			matrices[0].N, matrices[0].Stored = size, int64(size)
			if !run(Runner{Memory: budget}, matrices, with("ilu0", "ssor")).Complete() {
				t.Errorf("size %d, budget %d: incomplete", size, budget)
			}
		}
	}
}

func TestBadArgumentsAreRefused(t *testing.T) {
	nan := DefaultSettings()
	nan.Tol = math.NaN()
	for want, err := range map[string]error{
		"tol must be":     second(Runner{}.Run(ctx, nil, nan)),
		"given twice":     second(Runner{}.Run(ctx, nil, with("ssor", "ssor:omega=1"))),
		"at least one":    second(Runner{}.Run(ctx, nil, Settings{})),
		"no shard 0 of 2": second(Runner{Shards: 2}.Run(ctx, nil, with("ssor"))),
		"name of its own": second(Runner{}.Run(ctx, generated("jump", "jump"), with("ssor"))),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func second[T any](_ T, err error) error { return err }

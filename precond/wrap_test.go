package precond

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func forChoices(check func(scale, order string)) {
	for _, scale := range prepare.Scalings() {
		for _, order := range prepare.Orderings() {
			check(scale, order)
		}
	}
}

func image(op sparse.Operator, x []float64) []float64 {
	y := make([]float64, len(x))
	op.Apply(y, x)
	return y
}

// shuffleRows moves the rows of a to random places.
func shuffleRows(rng *rand.Rand, a *sparse.CSR) *sparse.CSR {
	b := sparse.NewBuilder(a.Dims())
	for i, to := range rng.Perm(size(a)) {
		col, val := a.Row(i)
		for k, j := range col {
			b.Add(to, int(j), val[k])
		}
	}
	return testenv.Must(b.Build())
}

func TestAnExactMethodStaysExactUnderEveryChoice(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	forChoices(func(scale, order string) {
		a := testenv.Random(rng, 25, 5)
		if scale == "match" {
			a = shuffleRows(rng, a)
		}
		m := build("iluk:level=25:scale="+scale+":order="+order, a)
		near(t, "M⁻¹", matrixOf(m.Solve, 25), inverse(a))
		near(t, "M⁻ᵀ", matrixOf(m.SolveT, 25), inverse(a.T()))
		near(t, "Mᵀ", matrixOf(m.MulT, 25), a.T())
	})
}

func TestWrapEqualsParse(t *testing.T) {
	a, x := testenv.Generated("rowscaled:m=11:decades=3"), testenv.Vector(rand.New(rand.NewPCG(2, 2)), 121)
	for _, c := range [][2]string{{"ilut:drop=0.01", "ilut:drop=0.01"}, {"lu", "lu"}, {"ilutp:scale=none:order=natural", "ilutp"}, {"saamg:order=rcm:scale=ruiz", "saamg"}} {
		forChoices(func(scale, order string) {
			want := testenv.Must(Parse(c[1] + ":order=" + order + ":scale=" + scale))
			got := testenv.Must(Wrap(testenv.Must(Wrap(testenv.Must(Parse(c[0])), scale, "")), "", order))
			if got.Name != want.Name || got.Title != want.Title || testenv.Must(Parse(got.Name)).Name != got.Name {
				t.Fatalf("%s, titled %q, want %s and %q", got.Name, got.Title, want.Name, want.Title)
			}
			m, wanted := testenv.Must(got.Build(t.Context(), a)), testenv.Must(want.Build(t.Context(), a))
			testenv.SameBits(t, got.Name, image(m.Solve, x), image(wanted.Solve, x))
			if m.SetupWork != wanted.SetupWork || ledger.Of(m).Setup != ledger.Of(wanted).Setup || (m.MulT == nil) != (c[1] == "saamg") {
				t.Errorf("%s: a set-up of %d, want %d", got.Name, m.SetupWork, wanted.SetupWork)
			}
		})
	}
	for spec, want := range map[string]string{
		"ilut:order=RCM:scale=match:drop=.01": "ilut:drop=0.01:scale=match:order=rcm", "ilu0:scale=none:order=natural": "ilu0",
		"lu:scale=match": "lu", "lu:order=natural": "lu:order=natural",
	} {
		if got := testenv.Must(Parse(spec)).Name; got != want {
			t.Errorf("%s is named %s", spec, got)
		}
	}
	_, errParse := Parse("ilu0:scale=mc64")
	_, errWrap := Wrap(Defaults()[0], "mc64", "")
	for _, err := range []error{errParse, errWrap} {
		if err == nil || !strings.Contains(err.Error(), `scale is one of none, rows, ruiz, match, not "mc64"`) {
			t.Errorf("got %v", err)
		}
	}
}

// own is a user's method: Jacobi, reporting so much work, and noting the lanes of each call.
func own(work int, calls *[]int) Method {
	return Method{Name: "mine", Build: func(_ context.Context, b *sparse.CSR) (*Preconditioner, error) {
		d := b.Diagonal()
		each := sparse.Each(work, func(dst, src []float64) {
			for i := range d {
				dst[i] = src[i] / d[i]
			}
		})
		return &Preconditioner{Solve: func(lanes []*sparse.Lane) {
			*calls = append(*calls, len(lanes))
			each(lanes)
		}}, nil
	}}
}

func TestAUsersMethodIsWrapped(t *testing.T) {
	a, rng := testenv.Generated("permuted:m=6:decades=4"), rand.New(rand.NewPCG(3, 3))
	for _, work := range []int{0, 36} {
		var calls []int
		method := testenv.Must(Wrap(own(work, &calls), "match", "rcm"))
		m := testenv.Must(method.Build(t.Context(), a))
		lanes := make([]*sparse.Lane, 3)
		for k := range lanes {
			lanes[k] = &sparse.Lane{Src: testenv.Vector(rng, 36), Dst: make([]float64, 36), Work: 5}
		}
		m.Solve(lanes)
		if method.Name != "mine:scale=match:order=rcm" || method.Title != "" || m.SolveT != nil || m.MulT != nil || len(calls) != 1 || calls[0] != 3 {
			t.Errorf("%+v was called with %v lanes", method, calls)
		}
		for _, l := range lanes {
			near(t, "M⁻¹x", mat.NewVecDense(36, l.Dst), mat.NewVecDense(36, image(build("jacobi:scale=match", a).Solve, l.Src)))
		}
		bill := ledger.Bill{Rows: 36, Stored: a.Stored(), Ledger: ledger.Of(m), Solves: 1, Work: lanes[2].Work - 5}
		if _, _, counted := bill.Cost(); counted != (work > 0) || bill.Work != int64(3*work) || m.SetupWork == 0 {
			t.Errorf("with a work of %d, the lane has %d, and the cell is counted: %v", work, bill.Work, counted)
		}
	}
}

func TestAUsersMethodMayBuildOnOurs(t *testing.T) {
	a := testenv.Generated("permuted:m=6")
	mine := Method{Name: "mine", Build: testenv.Must(Parse("ilu0:scale=match")).Build}
	if _, err := testenv.Must(Wrap(mine, "rows", "amd")).Build(t.Context(), a); err != nil {
		t.Errorf("the matching inside was lost: %v", err)
	}
	failure := errors.New("row 3 is bad")
	mine.Build = func(context.Context, *sparse.CSR) (*Preconditioner, error) { return nil, failure }
	if _, err := testenv.Must(Wrap(mine, "", "rcm")).Build(t.Context(), a); !errors.Is(err, failure) || !strings.Contains(err.Error(), "not numbered as A's") {
		t.Errorf("got %v", err)
	}
}

func TestMessagesNameTheUsersRows(t *testing.T) {
	// Rows 2 and 4 are equal but for ε, and each has the other's diagonal entry.
	matrix := func(epsilon float64) *sparse.CSR {
		return testenv.Dense([]float64{0, 0, 2, 0, 0}, []float64{1, 0, 0, 0, 1}, []float64{0, 3, 1, 0, 0}, []float64{1, 0, 0, 0, 1 + epsilon}, []float64{0, 1, 0, 5, 0})
	}
	for _, name := range []string{"ilu0", "iluk", "iluc", "ilut", "sainv", "lu", "ilutp:pivot=0"} {
		for _, order := range prepare.Orderings() {
			spec := name + ":scale=match:order=" + order
			if _, err := tryBuild(spec, matrix(0)); err == nil || !strings.HasPrefix(err.Error(), "zero pivot in row 2") && !strings.HasPrefix(err.Error(), "zero pivot in row 4") {
				t.Errorf("%s: got %v", spec, err)
			}
			if l := ledger.Of(build(spec, matrix(1e-6))); l.PivotRow != 2 && l.PivotRow != 4 || l.SmallestPivot > 2e-6 {
				t.Errorf("%s: the smallest pivot is %g, in row %d", spec, l.SmallestPivot, l.PivotRow)
			}
		}
	}
	missing := testenv.Dense([]float64{0, 0, 0}, []float64{0, 1, 1}, []float64{0, 1, 2})
	for _, m := range Defaults() {
		if _, err := tryBuild(m.Name+":order=rcm", missing); err == nil || err.Error() != "missing pivot: row 1 has no diagonal entry" {
			t.Errorf("%s: got %v", m.Name, err)
		}
	}
}

func TestEachBuildBearsTheSharedSteps(t *testing.T) {
	a := testenv.Generated("saddle:m=40")
	m, in := testenv.Must(Parse("none:scale=match:order=amd")), method.Input{A: a, Prepared: prepare.NewCache(a)}
	build, _ := method.Builders(m, m.Build)
	first, second := testenv.Must(build(t.Context(), in)), testenv.Must(build(t.Context(), in))
	alone, shared := ledger.Of(first), ledger.Of(second)
	if alone.Setup != shared.Setup || first.SetupWork != second.SetupWork || first.SetupWork < 5*int64(a.Stored()) || alone.Setup[ledger.Term] < 5*float64(a.Stored()) {
		t.Errorf("the set-ups are %v and %v", alone.Setup, shared.Setup)
	}
	if alone.SharedSeconds != 0 || shared.SharedSeconds <= 0 {
		t.Errorf("%g and %g seconds were shared", alone.SharedSeconds, shared.SharedSeconds)
	}
}

func TestABuildThatTheUserReplacedCounts(t *testing.T) {
	a, failure := testenv.Generated("jump:m=4"), errors.New("the user's own")
	m := testenv.Must(Parse("ilu0"))
	m.Build = func(context.Context, *sparse.CSR) (*Preconditioner, error) { return nil, failure }
	for _, m := range []Method{m, testenv.Must(Wrap(m, "rows", ""))} {
		build, _ := method.Builders(m, m.Build)
		if _, err := build(t.Context(), method.Input{A: a}); !errors.Is(err, failure) {
			t.Errorf("%s: got %v", m.Name, err)
		}
	}
}

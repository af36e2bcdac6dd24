package precond

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/generate"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A structured is a system with the side data that a user would give.
type structured generate.System

func generated(name string) structured {
	s := structured(testenv.Must(testenv.Must(generate.Parse(name)).System()))
	if s.B == nil {
		s.B = make([]float64, size(s.A))
		s.A.MulVec(s.B, testenv.Vector(rand.New(rand.NewPCG(1, 1)), size(s.A)))
	}
	return s
}

func (s structured) tryBuild(ctx context.Context, spec string, ceiling ledger.Ceiling) (*Preconditioner, error) {
	side, _, err := structure.Resolve(s.A, s.Side)
	if err != nil {
		return nil, err
	}
	m := testenv.Must(Parse(spec))
	build, _ := method.Builders(m, m.Build)
	return build(ctx, method.Input{A: s.A, Side: side, Ceiling: ceiling})
}

func (s structured) build(spec string) *Preconditioner {
	return testenv.Must(s.tryBuild(context.Background(), spec, 0))
}

// iterations returns those to a true residual of about 1e-8, or 1000 if that is not reached.
func (s structured) iterations(spec string, v krylov.Variant) int {
	sys := krylov.System{A: sparse.Each(0, s.A.MulVec), Solve: s.build(spec).Solve}
	r, ax := krylov.Solve(context.Background(), sys, krylov.Request{Variant: v, B: s.B, Tol: 1e-8, MaxIter: 200}), make([]float64, len(s.B))
	if s.A.MulVec(ax, r.X); !(kernel.Distance(ax, s.B) < 1e-7) {
		return 1000
	}
	return r.Iterations
}

// moved returns the system whose equation k is rows[k] and whose unknown k is cols[k], without side data.
func (s structured) moved(rows, cols []int) structured {
	n, b := len(rows), make([]float64, len(rows))
	place, entries := make([]int, n), sparse.NewBuilder(n, n)
	for k, j := range cols {
		place[j] = k
	}
	for k, i := range rows {
		col, val := s.A.Row(i)
		for t, j := range col {
			entries.Add(k, place[j], val[t])
		}
		b[k] = s.B[i]
	}
	return structured{A: testenv.Must(entries.Build()), B: b}
}

// plusDiagonal returns a matrix with a number added to each diagonal entry.
func plusDiagonal(a *sparse.CSR, add func(i int) float64) *sparse.CSR {
	b := sparse.NewBuilder(a.Dims())
	for i := range size(a) {
		col, val := a.Row(i)
		for k, j := range col {
			b.Add(i, int(j), val[k])
		}
		b.Add(i, i, add(i))
	}
	return testenv.Must(b.Build())
}

func mustBePositiveDefinite(t *testing.T, what string, m *mat.Dense) {
	t.Helper()
	n, _ := m.Dims()
	scaled := mapped(m, func(i, j int, v float64) float64 { return v / math.Sqrt(m.At(i, i)*m.At(j, j)) })
	near(t, what+", transposed", scaled.T(), scaled)
	if !new(mat.Cholesky).Factorize(mat.NewSymDense(n, scaled.RawMatrix().Data)) {
		t.Errorf("%s is not positive definite", what)
	}
}

func TestAMGIsSymmetricAndPositive(t *testing.T) {
	jump := generated("jump:m=18:decades=3")
	sums := testenv.RowSums(jump.A)
	singular := structured{A: plusDiagonal(jump.A, func(i int) float64 { return -sums[i] })}
	for name, s := range map[string]structured{"a beam": generated("elasticity:m=3:length=3"), "jumps": jump, "a singular matrix": singular} {
		for _, spec := range []string{"amg:coarse=6", "amg:coarse=6:cycle=v:sweeps=2", "amg:scale=ruiz:order=rcm"} {
			mustBePositiveDefinite(t, spec+" on "+name, matrixOf(s.build(spec).Solve, size(s.A)))
		}
	}
}

func TestAMGGainsFromEachKindOfSideData(t *testing.T) {
	beam := generated("elasticity:m=5")
	n := size(beam.A)
	with := func(side structure.Data, spec string) int {
		return structured{A: beam.A, B: beam.B, Side: side}.iterations(spec, krylov.CG)
	}
	coords, blocks, nothing := with(beam.Side, "amg"), with(structure.Data{Block: 3}, "amg"), with(structure.Data{Block: 1}, "amg")
	if coords > 20 || 2*blocks < 3*coords || nothing <= blocks {
		t.Errorf("%d iterations with coordinates, %d with blocks, and %d with neither", coords, blocks, nothing)
	}
	for name, got := range map[string]int{
		"only the rotations as modes": with(structure.Data{Block: 3, Modes: beam.Side.NearNull(n)[3:]}, "amg"),
		"a scaling and an ordering":   with(beam.Side, "amg:scale=ruiz:order=rcm"),
	} {
		if got > coords+3 {
			t.Errorf("%d iterations with %s, and %d with coordinates", got, name, coords)
		}
	}
}

func TestAMGOnASmallMatrixIsItsInverse(t *testing.T) {
	forRandom(func(a *sparse.CSR, n int) {
		m := build("amg", a)
		near(t, "M⁻¹", matrixOf(m.Solve, n), inverse(a))
		if !ledger.Of(m).Direct {
			t.Error("it does not say that it is direct")
		}
	})
}

// eachStructured runs a check on each method that uses structure, with a system that has several levels.
func eachStructured(check func(spec string, s structured)) {
	flow := generated("stokes:m=3")
	withPmat := flow
	withPmat.Side.Pmat = plusDiagonal(flow.A, func(i int) float64 { return float64(flow.Side.Fields[i]) })
	check("amg:coarse=10", generated("convdiff2d:m=20:peclet=100"))
	check("amg:coarse=10", generated("elasticity:m=3"))
	check("schur:coarse=10", flow)
	check("schur:coarse=10", withPmat)
	check("schur:coarse=10:form=diagonal", flow)
	check("schur:coarse=10", timeStep(12, 10))
	check("cpr:coarse=10", generated("reservoir:m=6"))
	check("cpr:coarse=10", withWells(6))
}

func TestStructuredMethodsHaveTheirTransposes(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	eachStructured(func(spec string, s structured) {
		n, m := size(s.A), s.build(spec)
		x, y, mx, my := testenv.Vector(rng, n), testenv.Vector(rng, n), make([]float64, n), make([]float64, n)
		m.Solve.Apply(mx, x)
		m.SolveT.Apply(my, y)
		if left, right := kernel.Dot(y, mx), kernel.Dot(my, x); !(math.Abs(left-right) < 1e-10*math.Abs(left)) {
			t.Errorf("%s: (y, M⁻¹x) = %g, and (M⁻ᵀy, x) = %g", spec, left, right)
		}
	})
}

func TestStructuredMethodsDoNotDependOnUnits(t *testing.T) {
	eachStructured(func(spec string, s structured) {
		want, got := make([]float64, len(s.B)), make([]float64, len(s.B))
		s.build(spec).Solve.Apply(want, s.B)
		for _, unit := range []float64{0x1p-200, 0x1p200} {
			scaled := structured{A: testenv.Scaled(s.A, unit), Side: s.Side}
			if s.Side.Pmat != nil {
				scaled.Side.Pmat = testenv.Scaled(s.Side.Pmat, unit)
			}
			scaled.build(spec).Solve.Apply(got, s.B)
			kernel.Divide(got, got, 1/unit)
			testenv.SameBits(t, spec, got, want)
		}
	})
}

func TestStructuredMethodsHeedTheContextAndTheCeiling(t *testing.T) {
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	eachStructured(func(spec string, s structured) {
		if _, err := s.tryBuild(ended, spec, 0); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, after its context has ended: %v", spec, err)
		}
		if _, err := s.tryBuild(context.Background(), spec, ledger.NewCeiling(10, size(s.A), s.A.Stored())); !errors.Is(err, ledger.ErrTooDear) {
			t.Errorf("%s, under a ceiling of ten products: %v", spec, err)
		}
	})
}

func TestStructuredMethodsSayWhyTheyFail(t *testing.T) {
	saddle := testenv.Dense([]float64{2, 0, 1}, []float64{0, 2, 1}, []float64{1, 1, 0})
	cells := testenv.Dense([]float64{2, 1, 0, 0}, []float64{1, 2, 0, 0}, []float64{0, 0, 1, 2}, []float64{0, 0, 2, 4})
	twoZeros := testenv.Dense([]float64{2, 0, 0, 1}, []float64{0, 0, 1, 1}, []float64{0, 1, 2, 1}, []float64{1, 1, 1, 0})
	for _, c := range []struct {
		spec  string
		a     *sparse.CSR
		side  structure.Data
		cause score.Cause
		want  string
	}{
		{"amg", saddle, structure.Data{}, score.CauseInapplicable, "AMG needs a diagonal without zeros, and row 3 has one; take schur"},
		{"schur", cells, structure.Data{}, score.CauseInapplicable, "Schur needs two fields, and none were given or found; give fields="},
		{"schur", twoZeros, structure.Data{Fields: []int32{0, 0, 0, 1}}, score.CauseInapplicable, "Schur needs a first block with no zero on its diagonal, and row 2 of A has one"},
		{"schur", testenv.Dense([]float64{1, 1}, []float64{0, 0}), structure.Data{}, score.CauseZeroPivot,
			"zero pivot in row 2: the estimate of the Schur complement is zero throughout; give a second block in pmat="},
		{"cpr", saddle, structure.Data{}, score.CauseInapplicable, "CPR needs cells of several unknowns, and none were given or found; give block=, or fields= of one size"},
		{"cpr:pressure=3", cells, structure.Data{Block: 2}, score.CauseInapplicable, "pressure=3, but a cell has only 2 unknowns"},
		{"cpr", cells, structure.Data{Block: 2}, score.CauseZeroPivot, "zero pivot: the block of the cell that starts in row 3 is singular"},
		{"amg", testenv.Dense([]float64{1e-300, 1e300}, []float64{1e300, 1e-300}), structure.Data{}, score.CauseNonFinite, "non-finite factor: a level of the hierarchy has overflowed"},
	} {
		_, err := structured{A: c.a, Side: c.side}.tryBuild(context.Background(), c.spec, 0)
		if err == nil || err.Error() != c.want || cause.Of(err) != c.cause {
			t.Errorf("%s: got %v (%s), want %s (%s)", c.spec, err, cause.Of(err), c.want, c.cause)
		}
	}
}

// Whatever the pattern and the side data, a build ends with an M or with a typed error.
func TestStructuredMethodsBearAnyMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for range 300 {
		block := 1 + rng.IntN(5)
		n := block * (2 + rng.IntN(40))
		entries, side := sparse.NewBuilder(n, n), structure.Data{Block: block}
		for range rng.IntN(5 * n) {
			entries.Add(rng.IntN(n), rng.IntN(n), float64(rng.IntN(5)-3))
		}
		a := plusDiagonal(testenv.Must(entries.Build()), func(int) float64 { return 0.5 + float64(rng.IntN(4)) })
		switch rng.IntN(4) {
		case 0:
			side.Modes = [][]float64{testenv.Vector(rng, n), append(make([]float64, n-1), 1)}
		case 1:
			side.Coords = slices.Repeat([][]float64{testenv.Vector(rng, n/block)}, min(block, 3)) // on a line
		case 2:
			side.Fields = append(make([]int32, n/2), slices.Repeat([]int32{1}, n-n/2)...)
		}
		for _, spec := range []string{"amg:coarse=2", "schur:coarse=2", "cpr:coarse=2"} {
			m, err := structured{A: a, Side: side}.tryBuild(context.Background(), spec, 0)
			if err != nil {
				if cause.Of(err) == score.CauseError {
					t.Fatalf("%s: %v", spec, err)
				}
				continue
			}
			x := make([]float64, n)
			m.Solve.Apply(x, testenv.Vector(rng, n))
			if slices.ContainsFunc(x, math.IsNaN) {
				t.Fatalf("%s gives NaN on a matrix of order %d with blocks of %d", spec, n, block)
			}
		}
	}
}

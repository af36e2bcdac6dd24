package advise

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func random(n int) []float64 { return testenv.Vector(rand.New(rand.NewPCG(7, 8)), n) }

// changed returns the matrix with f(i, j, aᵢⱼ) for its entries, and so many empty rows and columns after them.
func changed(a *sparse.CSR, empty int, f func(i, j int, v float64) float64) *sparse.CSR {
	n, _ := a.Dims()
	b := sparse.NewBuilder(n+empty, n+empty)
	for i := range n {
		col, val := a.Row(i)
		for k, j := range col {
			b.Add(i, int(j), f(i, int(j), val[k]))
		}
	}
	return testenv.Must(b.Build())
}

func TestTheTolerancesFollowTheOneThatIsGiven(t *testing.T) {
	for _, c := range [][4]float64{{0, 0, 1e-9, 1e-8}, {1e-6, 0, 1e-6, 1e-5}, {1e-12, 0, 1e-12, 1e-8}, {0, 3e-5, 3e-6, 3e-5}} {
		if a := testenv.Must(newAdviser(Options{Tol: c[0], TrueTol: c[1]})); a.Tol != c[2] || a.TrueTol != c[3] {
			t.Errorf("%g and %g give %g and %g", c[0], c[1], a.Tol, a.TrueTol)
		}
	}
}

func TestABJustOutsideTheRangeGetsALooserTolerance(t *testing.T) {
	matrix := laplacian(12, 0, unscaled)
	b := times(matrix, random(144))
	shift := 3e-9 * math.Sqrt(dot(b, b)) / 12
	for i := range b {
		b[i] += shift
	}
	a := adviseOn(t, withB(matrix, b), Options{})
	says(t, a, "It needs --tol 1e-08, which meets --true-tol: 3e-9 of b lies outside the range.")
}

func dot(x, y []float64) (sum float64) {
	for i := range x {
		sum += x[i] * y[i]
	}
	return sum
}

// Scaled to a unit diagonal, a Laplacian has the square roots of its degrees for a null vector.
func TestANullVectorIsFoundByTheChecks(t *testing.T) {
	plain := laplacian(12, 0, unscaled)
	matrix := changed(plain, 0, func(i, j int, v float64) float64 { return v / math.Sqrt(plain.At(i, i)*plain.At(j, j)) })
	b := times(matrix, random(144))
	a := adviseOn(t, withB(matrix, b), Options{})
	says(t, a, "Use cg", "A is singular: a solve came upon a vector that it takes to zero")
	b[0] += 0.1
	says(t, adviseOn(t, withB(matrix, b), Options{}), "b is not in its range, so there is no solution")
}

func TestATinyShiftIsJudgedOnARandomSolution(t *testing.T) {
	a := adviseOn(t, grid.Matrix{Name: "A", Args: []string{"a.mtx"}, Load: withB(laplacian(12, 1e-9, unscaled), nil).Load}, Options{})
	says(t, a, "Use ", "A·1 is so small")
	if !strings.Contains(a.Best.Command, "--exact random") || *a.Best.TrueError > 1e-4 {
		t.Errorf("%+v", a.Best)
	}
}

// x is about 1e9·(1, …, 1), so ‖|A||x|‖ is 7.3e9 times ‖b‖, and 2⁻⁵³ of that is 8.2e-7.
func TestAdviceAtTheFloor(t *testing.T) {
	b := slices.Repeat([]float64{1.1, 0.9}, 72)
	a := adviseOn(t, withB(laplacian(12, 1e-9, unscaled), b), Options{})
	says(t, a, "Use ", "A true residual of 1e-8 is out of reach: rounding x alone leaves about 8.2e-7 for this b.", "with --true-tol 1e-05.")
	if a.TrueTol != 1e-5 || a.Best.TrueResidual > 1e-5 || *a.Best.EstimatedError > 1e-4 {
		t.Errorf("%+v", a.Best)
	}
	// With rows of very different sizes, x has 1e20 and the first row cancels it.
	lost := testenv.Dense([]float64{1.1, -0.7}, []float64{0, 1.3e-20})
	says(t, adviseOn(t, withB(lost, []float64{1, 1}), Options{}), "A is too ill conditioned for this b")
}

func TestUnknownsOfVeryDifferentSizes(t *testing.T) {
	size := func(j int) float64 { return math.Pow10(j * 7 % 17) }
	matrix, x := laplacian(8, 0.1, size), random(64)
	for j := range x {
		x[j] /= size(j)
	}
	a := adviseOn(t, withB(matrix, times(matrix, x)), Options{})
	says(t, a, "Use ", "Scaled on both sides, A has a condition number of about ")
	for j := range a.X {
		if math.Abs(a.X[j]-x[j])*size(j) > 1e-4 {
			t.Fatalf("unknown %d is %g, want %g", j, a.X[j], x[j])
		}
	}
}

func TestTheRemedyForAnUnbalancedBFollowsTheNullSpace(t *testing.T) {
	// Three grids that do not touch each other have a null vector each.
	one, parts := laplacian(3, 0, unscaled), sparse.NewBuilder(27, 27)
	for i := range 27 {
		col, val := one.Row(i % 9)
		for k, j := range col {
			parts.Add(i, i/9*9+int(j), val[k])
		}
	}
	b := append([]float64{1}, make([]float64, 26)...)
	a := adviseOn(t, withB(testenv.Must(parts.Build()), b), Options{})
	says(t, a, "The null space of A has 3 dimensions", "a residual below 0.33.")
	if strings.Contains(strings.Join(a.Remarks, ""), "mean") {
		t.Error(a.Remarks)
	}
	says(t, adviseOn(t, withB(one, b[:9]), Options{}), "Subtract the mean of b, or fix one unknown.")
}

func TestAnEmptyRowDoesNotRuleOutCG(t *testing.T) {
	matrix := changed(laplacian(10, 0.1, unscaled), 1, func(_, _ int, v float64) float64 { return v })
	if a := adviseOn(t, withB(matrix, times(matrix, random(101))), Options{}); a.Best.Variant != krylov.CG {
		t.Error(a.Summary, a.Remarks)
	}
}

func TestAFurtherBCostsLessThanTheWhole(t *testing.T) {
	a := adviseOn(t, withB(testenv.Generated("convdiff2d:m=30"), make([]float64, 900)), Options{})
	for _, c := range a.choices() {
		if c.SolveCost > c.Cost {
			t.Errorf("%+v", c)
		}
	}
}

func TestALimitOnFillNamesTheMemory(t *testing.T) {
	says(t, adviseOn(t, generated("helmholtz:m=24:k=40"), Options{Memory: 2_000_000}), "Use a direct solver: lu:fill=", "comes from --memory.")
}

func TestADirectSolverThatAloneHoldsIsRecommended(t *testing.T) {
	// The usual limit is lowered, so that a small matrix passes it.
	o := testenv.Must(newAdviser(Options{}))
	o.MaxFill = 0.1
	says(t, o.advise(t.Context(), generated("permuted:m=20:decades=12"), o.Budget), "Use a direct solver: lu", "nothing holds within the usual limit of 0.1.")
}

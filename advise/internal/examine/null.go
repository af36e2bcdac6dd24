package examine

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

const (
	// nullDefect is the most that rounding leaves of Az for a null vector z, beside |A||z|.
	nullDefect = 2e-15
	// nearlyNull is the defect below which zᵀAz, which goes by its square, is all rounding.
	nearlyNull = 1e-11
	// recovered is the error below which a solve has recovered a vector, so that it had no part in the null space.
	recovered = 1e-5
	// MostNull is the number of null vectors that are looked for. A free body in space has six.
	MostNull = 8
)

// defect returns the size of Az over that of |A||z|, with the rows of A scaled. A small column does not make it small.
func defect(a *sparse.CSR, z []float64) float64 {
	sums, terms := products(a, z)
	var sum, term float64
	for i, size := range system.RowSizes(a) {
		if size > 0 {
			sum, term = max(sum, math.Abs(sums[i])/size), max(term, terms[i]/size)
		}
	}
	if sum == 0 {
		return 0
	}
	return sum / term
}

// nullPart returns the part of z that A takes to zero, with norm 1, or nil if there is none.
// It solves Ad = Az, and what d lacks of z is that part. known is false if a solve failed.
func (x *examination) nullPart(ctx context.Context, v krylov.Variant, z []float64, basis [][]float64, b Bound) (null []float64, known bool) {
	z, size, s := slices.Clone(z), kernel.Norm(z), x.settings()
	for range 4 {
		system.Project(z, basis)
		left := kernel.Norm(z)
		if left <= recovered*size {
			return nil, true
		}
		d := defect(x.Problem.A, z)
		if d <= nullDefect {
			kernel.Divide(z, z, left)
			return z, true
		}
		rhs := make([]float64, len(z))
		x.Problem.A.MulVec(rhs, z)
		if x.Row.Facts.Symmetric && d <= nearlyNull { // the part along z is rounding, and solving for it would cancel z
			kernel.AddScaled(rhs, -kernel.Dot(z, rhs)/left/left, z)
		}
		sys, err := x.own.With(rhs, nil, nil)
		if err != nil {
			return nil, false
		}
		// The rounding of Az is not in the range, so the solve must stop above it.
		s.Tol = min(max(nullDefect/8/d, 1e-8), 0.1)
		cells, solutions := x.solve(ctx, x.request(sys, s, b, false), v)
		// CG blows up near that rounding if M nearly inverts the null vector, as multigrid does. The residual of GMRES cannot rise.
		if cells[0].Cause == score.CauseIndefinite {
			v = krylov.GMRES
			cells, solutions = x.solve(ctx, x.request(sys, s, b, false), v)
		}
		if !stopped(&cells[0]) {
			return nil, false
		}
		kernel.AddScaled(z, -1, solutions[0])
	}
	return nil, false
}

// NullSpace looks for an orthonormal basis of the null space, from the parts of random vectors
// that a choice cannot recover. whole is set if there is no further null vector.
func (e *Examiner) NullSpace(ctx context.Context, c Candidate, b Bound) (basis [][]float64, whole bool) {
	x := e.begin(ctx, c, b)
	defer x.setup.Close()
	basis = slices.Clone(e.own.Side.Null)
	most := MostNull
	if e.Large { // each takes a few solves, and one more than is known decides the remedy
		most = max(len(basis), 1) + 1
	}
	for len(basis) < most {
		rng, z := rand.New(rand.NewPCG(uint64(len(basis)), 2)), make([]float64, e.Row.Facts.Order())
		for i := range z {
			z[i] = float64(rng.Float64()) - 0.5
		}
		null, known := x.nullPart(ctx, c.Variants[0], z, basis, b)
		if null == nil {
			return basis, known
		}
		basis = append(basis, null)
	}
	return basis, false
}

// OutsideRange takes orthonormal null vectors. Those of a symmetric A are normal to its range,
// so the part of b along them stays in every residual.
func (e *Examiner) OutsideRange(null [][]float64) {
	b := e.Problem.B
	if !e.Row.Facts.Symmetric || b == nil || kernel.Norm(b) == 0 {
		return
	}
	var parts []float64
	for _, z := range null {
		parts = append(parts, kernel.Dot(z, b))
	}
	e.LeastResidual = max(e.LeastResidual, kernel.Norm(parts)/kernel.Norm(b))
	e.allowLeastResidual()
}

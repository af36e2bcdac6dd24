// Package system is a linear system in memory: its right-hand sides, its hashes,
// and the measuring of an answer against it.
package system

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Problem is a system Ax = b.
type Problem struct {
	A *sparse.CSR
	// B is the right-hand side. Nil means A·X.
	B []float64
	// MoreB has further right-hand sides. Only the advice reads them.
	MoreB [][]float64
	// X is the exact solution, against which the true error is measured. If B and
	// X are both nil, it is the one that the settings' Exact names.
	X []float64
	// Notes are remarks on the input, for the report.
	Notes []string
	// Side is what is known of the system beside A and b.
	Side SideData
	// Complex says that A, B, MoreB, X and Side.Pmat are the real form of a complex system. The other
	// side data is that of the complex unknowns.
	Complex bool
	// OneTriangle says that a matrix may be half of the symmetric one that is meant.
	OneTriangle bool
}

// WarnOfTriangle returns the problem with a reader's warning that a matrix has only one triangle, unless that is empty.
func WarnOfTriangle(p Problem, warning string) Problem {
	if warning != "" {
		p.OneTriangle, p.Notes = true, slices.Concat([]string{warning}, p.Notes)
	}
	return p
}

// A System is Ax = b. All the tasks of a row share it.
type System struct {
	A     *sparse.CSR
	Facts *Facts
	// Exact is the solution, or nil if it is not known.
	Exact []float64
	// Side is the side data, given or found.
	Side structure.Data
	// Prepared has the scalings and orderings that tasks have found for A, and PreparedPmat those for Side.Pmat.
	Prepared, PreparedPmat *prepare.Cache
	// null is the orthonormal basis off which Exact and the errors are projected, or nil.
	null    [][]float64
	b       []float64
	rowSums []float64 // of the sizes of the entries, in the user's own rows
	product *kernel.Product
}

// ErrZeroRowSums refuses the paper's problem on a matrix whose rows sum to zero.
var ErrZeroRowSums = errors.New("A·1 = 0, to rounding: the matrix is singular and b = A·1 poses no problem; give a right-hand side with rhs=FILE")

// Open derives what all systems on a problem's matrix share. The result has the problem's
// facts and no b yet: [System.With] gives it one.
func Open(ctx context.Context, p Problem) (*System, error) {
	a := p.A
	if a == nil {
		return nil, errors.New("Load returned no matrix")
	}
	if n, cols := a.Dims(); n != cols || n == 0 {
		return nil, fmt.Errorf("the matrix is %d×%d, and must be square with at least one row", n, cols)
	}
	own, err := ownMatrix(p)
	if err != nil {
		return nil, err
	}
	facts, err := newFacts(ctx, own)
	if err != nil {
		return nil, err
	}
	if p.Complex {
		facts.setComplex(a)
	}
	facts.OneTriangle = p.OneTriangle
	s := &System{A: a, Facts: facts.withVectors(p.B, p.X), Prepared: prepare.NewCache(a), rowSums: rowNorms(own, 1), product: kernel.NewProduct(a)}
	if err := s.setSide(own, p.Side); err != nil {
		return nil, err
	}
	return s, nil
}

// With returns the system on the same matrix for a right-hand side and an exact solution.
// A nil b means A·exact. If both are nil, standard makes the exact solution, as [Ones] does.
func (s *System) With(b, exact []float64, standard func(n int) []float64) (*System, error) {
	a, n, facts := s.A, s.Facts.Order(), s.Facts.withVectors(b, exact)
	if b == nil && exact == nil {
		exact = s.Standard(standard)
	}
	if b != nil && len(b) != n {
		return nil, fmt.Errorf("the right-hand side has %d entries, and the matrix has %d rows", len(b), n)
	}
	if exact != nil && len(exact) != n {
		return nil, fmt.Errorf("the exact solution has %d entries, and the matrix has %d rows", len(exact), n)
	}
	if i := slices.IndexFunc(exact, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }); i >= 0 {
		return nil, fmt.Errorf("entry %d of the exact solution is %g", i+1, exact[i])
	}
	s = new(*s)
	s.Facts, s.Exact, s.b = facts, s.projected(exact), b
	facts.Side.LeastResidual = structure.LeastResidual(a, s.Side.Null, b)
	if b == nil {
		s.b = make([]float64, n)
		a.MulVec(s.b, s.Exact)
		if s.onlyRounding() || s.null != nil && kernel.Norm(s.Exact) <= inNullSpace*kernel.Norm(exact) {
			if slices.Equal(exact, s.Standard(Ones)) {
				return nil, ErrZeroRowSums
			}
			return nil, errors.New("A·x = 0, to rounding, for the exact solution x, so b = A·x poses no problem")
		}
	}
	return s, nil
}

// onlyRounding reports whether each entry of b = A·exact is within the rounding of
// its own sum, and of entries that were written with 15 digits. It goes row by
// row, so that large rows cannot pass a small, real sum off as noise.
func (s *System) onlyRounding() bool {
	for i, b := range s.b {
		col, val := s.A.Row(i)
		terms := 0.0
		for k, j := range col {
			terms += math.Abs(float64(val[k] * s.Exact[j]))
		}
		if b != 0 && (math.IsInf(terms, 0) || !(math.Abs(b)/terms <= float64(len(col)+48)*0x1p-53)) {
			return false
		}
	}
	return true
}

// Ones returns (1, …, 1).
func Ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

// Random returns n numbers that are uniform in (−1, 1), always the same.
func Random(n int) []float64 {
	rng, x := rand.NewPCG(0, 1), make([]float64, n)
	for i := range x {
		x[i] = math.Ldexp(float64(2*int64(rng.Uint64()>>12)+1-1<<52), -52)
	}
	return x
}

// RowSizes returns the size of the largest entry in each row.
func RowSizes(a *sparse.CSR) []float64 { return rowNorms(a, math.Inf(1)) }

func rowNorms(a *sparse.CSR, p float64) []float64 {
	n, _ := a.Dims()
	norms := make([]float64, n)
	for i := range norms {
		_, val := a.Row(i)
		norms[i] = floats.Norm(val, p)
	}
	return norms
}

// Operator returns the product by A, for one goroutine.
func (s *System) Operator() sparse.Operator { return s.product.Operator() }

// RHS returns b for trial 0. For a later trial, each nonzero entry moves one unit
// in the last place, up or down as that trial's seed decides. A zero has no last
// place, and stays.
func (s *System) RHS(trial int) []float64 {
	if trial == 0 {
		return s.b
	}
	rng := rand.NewPCG(uint64(trial), 0)
	b := slices.Clone(s.b)
	for i, v := range b {
		if direction := int(rng.Uint64()>>63) - 1; v != 0 {
			b[i] = math.Nextafter(v, math.Inf(direction))
		}
	}
	return b
}

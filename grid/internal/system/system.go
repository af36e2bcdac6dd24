// Package system is a linear system in memory: its right-hand sides, its hashes,
// and the measuring of an answer against it.
package system

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A System is Ax = b. All the tasks of a row share it.
type System struct {
	A *sparse.CSR
	// Exact is the solution, or nil if it is not known.
	Exact   []float64
	b       []float64
	product *kernel.Product
}

// New returns the system for a square matrix. A nil b means A·(1, …, 1).
func New(a *sparse.CSR, b []float64) (*System, error) {
	n, _ := a.Dims()
	s := &System{A: a, b: b}
	switch {
	case b == nil:
		s.Exact, s.b = slices.Repeat([]float64{1}, n), make([]float64, n)
		a.MulVec(s.b, s.Exact)
		if kernel.Norm(s.b) == 0 {
			return nil, errors.New("A·1 = 0: the matrix is singular and b = A·1 poses no problem; give a right-hand side with rhs=FILE")
		}
	case len(b) != n:
		return nil, fmt.Errorf("the right-hand side has %d entries, and the matrix has %d rows", len(b), n)
	}
	s.product = kernel.NewProduct(a)
	return s, nil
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

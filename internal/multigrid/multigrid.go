// Package multigrid is algebraic multigrid by smoothed aggregation of nodes, which keeps
// given modes on its coarse levels.
//
// P. Vaněk, J. Mandel and M. Brezina, "Algebraic multigrid by smoothed aggregation for
// second and fourth order elliptic problems", Computing 56 (1996).
package multigrid

import (
	"errors"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// Options are the choices of a hierarchy.
type Options struct {
	// Theta is the least weight of a strong link between scalars, as a share of the strongest beside it.
	Theta float64
	// Sweeps is the number of symmetric Gauss-Seidel sweeps before and after each coarse correction.
	Sweeps int
	// Coarse is the most unknowns of a level that is solved directly.
	Coarse int
	// W lets a cycle visit twice each coarse level that is cheap beside the one above. It is ignored on levels
	// with upwinding, whose cycles need not contract, so that a second visit can multiply the error.
	W bool
}

// ErrNonFinite says that a level has an entry that is not finite.
var ErrNonFinite = errors.New("non-finite factor: a level of the hierarchy has overflowed")

// A grid is one level while the hierarchy is built.
type grid struct {
	a *bsr.Matrix
	// modes has a block for each node, by columns, with a column for each mode.
	modes []float64
	// magnitude has for each unknown the size of the terms that were summed to its diagonal
	// entry. On a coarse level they cancel, and for a null vector they leave only rounding.
	magnitude []float64
	// diagonal has the diagonal blocks of a, and inverse their inverses.
	diagonal, inverse []float64
	// upwinding is nil unless a is unsymmetric and its modes are constants.
	upwinding *upwinding
	meter     *ledger.Meter
}

// newGrid returns the finest level.
func newGrid(a *bsr.Matrix, modes [][]float64, meter *ledger.Meter) *grid {
	n, r, k := a.Rows(), a.R, len(modes)
	g := &grid{a: a, modes: make([]float64, n*r*k), magnitude: make([]float64, n*r), diagonal: a.Diagonal(), meter: meter}
	for c, mode := range modes {
		// Only a mode's direction matters, and its squares must not overflow.
		_, exponent := math.Frexp(max(slices.Max(mode), -slices.Min(mode)))
		factor := math.Ldexp(1, -exponent)
		for i := range n {
			for t, v := range mode[i*r:][:r] {
				g.modes[(i*k+c)*r+t] = v * factor
			}
		}
	}
	for i := range g.magnitude {
		g.magnitude[i] = math.Abs(g.diagonalEntry(i))
	}
	meter.Counts.Add(ledger.Term, len(a.Col)/2+4*len(g.modes))
	return g
}

// diagonalEntry returns that of unknown i.
func (g *grid) diagonalEntry(i int) float64 { return g.diagonal[i*g.a.R+i%g.a.R] }

// scalar reports whether a node has one unknown, and there is one mode.
func (g *grid) scalar() bool { return len(g.modes) == g.a.Rows() }

// build returns the cycle from this level down.
func (g *grid) build(o Options) (*Cycle, error) {
	if !allFinite(g.diagonal) {
		return nil, ErrNonFinite
	}
	if len(g.magnitude) <= o.Coarse {
		return g.direct()
	}
	if g.upwinding != nil {
		if err := g.upwind(); err != nil {
			return nil, err
		}
	}
	smoother, err := g.smoother()
	if err != nil {
		return nil, err
	}
	c := &Cycle{n: len(g.magnitude), copies: 1, smoother: smoother, sweeps: o.Sweeps}
	t, next, err := g.coarsen(smoother, o.Theta)
	if err != nil || next == nil {
		return c, err
	}
	c.prolong, c.restrict = bsr.Pack(t.prolong), bsr.Pack(t.restrict)
	next.meter.Counts = next.meter.Counts.Plus(c.prolong.Written()).Plus(c.restrict.Written())
	c.coarse, err = next.build(o)
	if err != nil {
		return nil, err
	}
	// Two visits then cost less than this level's own sweeps, so the whole stays linear in its size.
	c.twice = o.W && g.upwinding == nil && c.coarse.coarse != nil && 2*c.coarse.Work() < (2*o.Sweeps+1)*smoother.Work()
	return c, nil
}

// direct returns the last level, as a dense inverse.
func (g *grid) direct() (*Cycle, error) {
	n, r := len(g.magnitude), g.a.R
	c := &Cycle{n: n, copies: 1, inverse: make([]float64, n*n)}
	for i := range g.a.Rows() {
		col, val := g.a.Row(i)
		for k, j := range col {
			for t, v := range val[k*r*r:][:r*r] {
				c.inverse[(i*r+t%r)*n+int(j)*r+t/r] = v
			}
		}
	}
	c.singular = bsr.NewInverter(n).Invert(c.inverse, g.magnitude) > 0
	if !allFinite(c.inverse) {
		return nil, ErrNonFinite
	}
	g.meter.Counts.Add(ledger.Term, 4*n*n)
	return c, g.meter.Spend(ledger.Element, n*n*n)
}

func (g *grid) smoother() (*bsr.Sweeper, error) {
	r := g.a.R
	g.inverse = slices.Clone(g.diagonal)
	inverter := bsr.NewInverter(r)
	for i := range g.a.Rows() {
		inverter.Invert(g.inverse[i*r*r:][:r*r], g.magnitude[i*r:][:r])
	}
	if !allFinite(g.inverse) {
		return nil, ErrNonFinite
	}
	s := bsr.NewSweeper(g.a, g.inverse)
	g.meter.Counts = g.meter.Counts.Plus(s.Written()).Plus(inverter.Counts().Times(float64(g.a.Rows())))
	return s, g.meter.Spend(ledger.Term, len(g.a.Val))
}

func allFinite(x []float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return 0*v != 0 })
}

package multigrid

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A System is what a hierarchy is built for.
type System struct {
	A *sparse.CSR
	// Diagonal is that of A, and has no zero.
	Diagonal []float64
	Side     structure.Data
}

// New builds the hierarchy. Its errors are [ErrNonFinite] and the meter's.
//
// If the unknowns of a node do not act on each other, as in the vector Laplacian of a
// flow, each is coarsened by itself. If they also have the same matrix, they share one hierarchy.
func New(s System, o Options, meter *ledger.Meter) (*Cycle, error) {
	n, side := len(s.Diagonal), s.Side
	if len(side.Modes) == 0 && !s.coupled() {
		side = side.Constant(nil)
	}
	a, err := bsr.FromCSR(s.A, max(side.Block, 1), meter)
	if err != nil {
		return nil, err
	}
	modes, parts := side.NearNull(n), layout{copies: 1}
	if a.R == 1 {
		a = withoutNoise(a, s.Diagonal, meter)
	}
	if a.R == 1 && len(modes) == 1 {
		parts = findCopies(a, modes[0], meter)
		a, modes[0] = parts.first(a, modes[0])
	}
	g := newGrid(a, modes, meter)
	if side.OnlyTranslations() && !s.Symmetric(meter) {
		g.upwinding = &fineUpwinding
	}
	c, err := g.build(o)
	if err != nil {
		return nil, err
	}
	return c.repeated(parts), nil
}

// Negligible reports whether an entry is no more than the rounding error of an assembly, beside the
// diagonal entries of its row and its column. Half the entries of a regular mesh can be such.
func Negligible(entry, rowDiagonal, colDiagonal float64) bool {
	size := math.Abs(entry) * (1 / 1e-14)
	return size <= math.Abs(rowDiagonal) && size <= math.Abs(colDiagonal)
}

// coupled reports whether some unknown of a node acts on another kind.
func (s System) coupled() bool {
	block := uint32(s.Side.Block)
	if block <= 1 {
		return false
	}
	kind := make([]uint8, len(s.Diagonal))
	for i := range kind {
		kind[i] = uint8(uint32(i) % block)
	}
	for i, d := range s.Diagonal {
		col, val := s.A.Row(i)
		for k, j := range col {
			if kind[j] != kind[i] && !Negligible(val[k], d, s.Diagonal[j]) {
				return true
			}
		}
	}
	return false
}

// Symmetric compares uᵀAv with vᵀAu for two scattered vectors. It overlooks the rows that have only
// their diagonal, since a boundary condition is often set by a row alone.
func (s System) Symmetric(meter *ledger.Meter) bool {
	n := len(s.Diagonal)
	probes := make([][2]float64, n)
	for i, d := range s.Diagonal {
		_, val := s.A.Row(i)
		if slices.ContainsFunc(val, func(v float64) bool { return v != 0 && v != d }) {
			scale := 1 / math.Sqrt(math.Abs(d))
			probes[i] = [2]float64{scale * scattered(2*i), scale * scattered(2*i+1)}
		}
	}
	skew := 0.0
	for i, own := range probes {
		col, val := s.A.Row(i)
		var u, v float64
		for k, j := range col {
			u, v = u+float64(val[k]*probes[j][0]), v+float64(val[k]*probes[j][1])
		}
		skew += float64(own[0]*v) - float64(own[1]*u)
	}
	meter.Counts = meter.Counts.Plus(ledger.Counts{ledger.Entry: float64(2 * s.A.Stored()), ledger.SetupRow: float64(n)})
	return math.Abs(skew) <= 1e-6*math.Sqrt(float64(n))
}

// withoutNoise returns a matrix of scalars without its negligible entries.
func withoutNoise(a *bsr.Matrix, diagonal []float64, meter *ledger.Meter) *bsr.Matrix {
	kept := 0
	for i, d := range diagonal {
		col, val := a.Row(i)
		for k, j := range col {
			if !Negligible(val[k], d, diagonal[j]) {
				kept++
			}
		}
	}
	meter.Counts.Add(ledger.Term, len(a.Col))
	if kept == len(a.Col) {
		return a
	}
	clean := bsr.New(1, 1, a.Rows(), a.Cols, kept)
	for i, d := range diagonal {
		col, val := a.Row(i)
		for k, j := range col {
			if !Negligible(val[k], d, diagonal[j]) {
				clean.Col, clean.Val = append(clean.Col, j), append(clean.Val, val[k])
			}
		}
		clean.EndRow()
	}
	meter.Counts = meter.Counts.Plus(clean.Written())
	return clean
}

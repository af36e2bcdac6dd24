package multigrid

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// Convection outweighs diffusion more on each coarser level, until Gauss-Seidel diverges. So an
// unsymmetric level gets artificial diffusion, as in algebraic upwinding (Kuzmin and Turek, 2002).
// With s and h the skew and symmetric parts of a link, it adds skew·|s| − symmetric·|h|, if that is positive.
type upwinding struct{ skew, symmetric float64 }

var (
	// The finest level gets only what takes the wrong sign off a link, and so an M-matrix gets nothing.
	fineUpwinding = upwinding{1, 1}
	// A coarse level has links of the wrong sign anyway. It gets diffusion where the skew part passes half the other.
	coarseUpwinding = upwinding{1, 0.5}
)

// upwind adds the diffusion between like unknowns of the nodes. It keeps the product of A and the modes,
// each of which must be on one unknown of a node.
func (g *grid) upwind() error {
	a, r := g.a, g.a.R
	if r == 1 && g.upwinding.symmetric == 1 && signsOppose(a, g.diagonal) {
		return g.meter.Spend(ledger.Term, len(a.Col))
	}
	g.a = &bsr.Matrix{R: r, C: r, Cols: a.Cols, Start: a.Start, Col: a.Col, Val: slices.Clone(a.Val)}
	t, mirror := a.Transpose(), make([]float64, a.Cols) // zero between rows
	for i := range a.Rows() {
		col, val := g.a.Row(i)
		colT, valT := t.Row(i)
		own := slices.Index(col, int32(i))
		for u := 0; u < r*r && own >= 0; u += r + 1 { // the diagonal of a block
			for k, j := range colT {
				mirror[j] = valT[k*r*r+u]
			}
			added, diagonal := 0.0, g.diagonal[i*r*r+u]
			for k, j := range col {
				v := val[k*r*r+u]
				d := float64(g.upwinding.skew*math.Abs(v-mirror[j])) - float64(g.upwinding.symmetric*math.Abs(v+mirror[j]))
				if d > 0 && (diagonal > 0) == (g.diagonal[int(j)*r*r+u] > 0) {
					d = math.Copysign(d/2, diagonal)
					val[k*r*r+u], added = v-d, added+float64(d*g.modes[int(j)*r*r+u])
				}
			}
			val[own*r*r+u] += added / g.modes[i*r*r+u]
			for _, j := range colT {
				mirror[j] = 0
			}
		}
		if err := g.meter.Spend(ledger.Term, 3*r*len(col)); err != nil {
			return err
		}
	}
	g.diagonal = g.a.Diagonal()
	g.meter.Counts = g.meter.Counts.Plus(t.Written())
	return nil
}

// signsOppose reports whether in each row of scalars only the diagonal entry has its own sign.
func signsOppose(a *bsr.Matrix, diagonal []float64) bool {
	for i, d := range diagonal {
		col, val := a.Row(i)
		for k, v := range val {
			if v*math.Copysign(1, d) > 0 && int(col[k]) != i {
				return false
			}
		}
	}
	return true
}

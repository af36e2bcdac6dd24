package precond

import (
	"cmp"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/multigrid"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A split deals the unknowns to the two blocks of A = [F G; B C].
type split struct {
	members [2][]int32
	// block has the block of each unknown, and place its place among the members of that.
	block []uint8
	place []int32
	// firstField is set if F is the first field, no more and no less.
	firstField bool
}

// splitFields gives C the fields that have mostly zeros on the diagonal. If that is none or
// all, as with a stabilised pressure, it gives C the last of the smallest fields.
func splitFields(fields []int32, diagonal []float64) split {
	count := slices.Max(fields) + 1
	sizes, zeros, blockOf := make([]int, count), make([]int, count), make([]uint8, count)
	for i, f := range fields {
		sizes[f]++
		if diagonal[i] == 0 {
			zeros[f]++
		}
	}
	smallest := 0
	for f, size := range sizes {
		if 2*zeros[f] > size {
			blockOf[f] = 1
		}
		if size <= sizes[smallest] {
			smallest = f
		}
	}
	if slices.Min(blockOf) == slices.Max(blockOf) {
		clear(blockOf)
		blockOf[smallest] = 1
	}
	p := split{block: make([]uint8, len(fields)), place: make([]int32, len(fields)), firstField: !slices.Contains(blockOf[1:], 0)}
	for i, f := range fields {
		b := blockOf[f]
		p.block[i], p.place[i] = b, int32(len(p.members[b]))
		p.members[b] = append(p.members[b], int32(i))
	}
	return p
}

// firstSide returns the side data of F.
func (p split) firstSide(side structure.Data) structure.Data {
	if p.firstField {
		return side.FirstField()
	}
	return side.Unknowns(p.members[0])
}

// checkFirst refuses a zero on the diagonal of F, in the matrix of the given name.
func (p split) checkFirst(s *setup, diagonal []float64, name string) error {
	for _, i := range p.members[0] {
		if diagonal[i] == 0 {
			return cause.Errorf(score.CauseInapplicable, "Schur needs a first block with no zero on its diagonal, and row %d of %s has one", s.userRow(int(i)), name)
		}
	}
	return nil
}

// blocks returns the two parts of the rows of one block: the square one without its negligible entries, and the other.
func (p split) blocks(a *sparse.CSR, diagonal []float64, block uint8, meter *ledger.Meter) (square multigrid.System, other *sparse.CSR, err error) {
	rows := p.members[block]
	// destination is 0 for the square part, 1 for the other, and 2 for neither.
	destination := func(i, j int32, v float64) uint8 {
		to := p.block[j] ^ block
		if v == 0 || to == 0 && multigrid.Negligible(v, diagonal[i], diagonal[j]) {
			return 2
		}
		return to
	}
	var count [3]int32
	start := [2][]int32{make([]int32, len(rows)+1), make([]int32, len(rows)+1)}
	fate := make([]uint8, 0, a.Stored()) // of each entry of these rows
	for k, i := range rows {
		col, val := a.Row(int(i))
		for t, j := range col {
			to := destination(i, j, val[t])
			fate = append(fate, to)
			count[to]++
		}
		start[0][k+1], start[1][k+1] = count[0], count[1]
		square.Diagonal = append(square.Diagonal, diagonal[i])
		if err := meter.Spend(ledger.Term, 2*len(col)); err != nil {
			return square, nil, err
		}
	}
	// Both parts share their arrays, and a last place takes the entries that are dropped.
	kept := count[0] + count[1]
	cols, vals, next := make([]int32, kept+1), make([]float64, kept+1), [3]int32{0, count[0], kept}
	for _, i := range rows {
		col, val := a.Row(int(i))
		for t, to := range fate[:len(col)] {
			cols[next[to]], vals[next[to]] = p.place[col[t]], val[t]
			next[to] += int32(1 - to/2)
		}
		fate = fate[len(col):]
	}
	meter.Counts.Add(ledger.Term, 2*int(kept))
	square.A, err = sparse.NewCSR(len(rows), len(rows), start[0], cols[:count[0]], vals[:count[0]])
	if err != nil {
		return square, nil, err
	}
	other, err = sparse.NewCSR(len(rows), len(p.members[1-block]), start[1], slices.Clone(cols[count[0]:kept]), slices.Clone(vals[count[0]:kept]))
	return square, other, err
}

// estimate returns the diagonal of C − weight·B·diag(F)⁻¹·G.
func (p split) estimate(a, g *sparse.CSR, diagonal []float64, weight float64, meter *ledger.Meter) ([]float64, error) {
	start, colG, valG := g.Arrays()
	next := slices.Clone(start) // The columns of G are asked for in order, so each row is passed once.
	estimate := make([]float64, len(p.members[1]))
	for q, i := range p.members[1] {
		col, val := a.Row(int(i))
		sum := 0.0
		for t, j := range col {
			if p.block[j] != 0 {
				continue
			}
			row := p.place[j]
			k, end := next[row], start[row+1]
			for k < end && int(colG[k]) < q {
				k++
			}
			if k < end && int(colG[k]) == q {
				sum += float64(val[t] * (valG[k] / diagonal[j]))
			}
			next[row] = k
		}
		estimate[q] = diagonal[i] - float64(weight*sum)
		if err := meter.Spend(ledger.Term, 3*len(col)); err != nil {
			return nil, err
		}
	}
	return estimate, nil
}

// invertEstimate returns the inverse of a diagonal Ŝ. A zero, as for the pressure at a node
// that no element uses, gives way to the largest entry.
func (p split) invertEstimate(s *setup, estimate []float64) ([]float64, error) {
	inverse := make([]float64, len(estimate))
	largest := slices.MaxFunc(estimate, func(x, y float64) int { return cmp.Compare(math.Abs(x), math.Abs(y)) })
	for k, v := range estimate {
		v = cmp.Or(v, largest)
		inverse[k] = 1 / v
		switch row := s.userRow(int(p.members[1][k])); {
		case v == 0:
			return nil, cause.Errorf(score.CauseZeroPivot, "zero pivot in row %d: the estimate of the Schur complement is zero throughout", row).Try("give a second block in pmat=")
		case !finite(v) || !finite(inverse[k]):
			return nil, cause.Errorf(score.CauseNonFinite, "non-finite factor: the estimate of the Schur complement is %g in row %d", v, row)
		}
	}
	return inverse, nil
}

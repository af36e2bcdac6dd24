package precond

import (
	"cmp"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var sainvKind = kind{
	name: "sainv", title: "SAINV", paper: true, effort: 5, entries: sainvBound, params: sainvParams, build: newSAINV,
}

var sainvParams = []param.Param{
	{Name: "drop", Default: 0.05, Max: 1e6},
	{Name: "limit", Default: 50, Min: 1, Max: 1e6},
	pivotParam,
}

// leastFillLimit lets the factors of a small matrix fill in completely.
const leastFillLimit = 100_000

func sainvBound(stored float64, v param.Values) float64 {
	return max(v["limit"]*stored, leastFillLimit)
}

// newSAINV builds M⁻¹ = Z·diag(d)⁻¹·Wᵀ by the stabilised biconjugation of Benzi,
// Cullum and Tůma, right-looking from Z = W = I. Each single term of size ≤ τ
// is skipped. Z and W have no units, so neither has τ.
func newSAINV(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	n, at := size(a), s.transpose(a)
	limit := max(int64(v["limit"]*float64(a.Stored())), leastFillLimit)
	z, w := newBasis(n, v["drop"]), newBasis(n, v["drop"])
	az, atw := s.newAccumulator(n), s.newAccumulator(n)
	zt, wt := s.newRows(n, a.Stored()), s.newRows(n, a.Stored()) // Zᵀ and diag(d)⁻¹Wᵀ
	for i := range int32(n) {
		zi, wi := z.take(i), w.take(i)
		work := combine(az, at, zi) + combine(atw, a, wi)
		d := 0.0
		for _, e := range wi {
			d += float64(e.value * az.value[e.index]) // dᵢ = wᵢᵀAzᵢ
		}
		d = s.mendPivot(int(i), d, rowSize(a, int(i)))
		inverse, err := s.invertPivot(a, int(i), d)
		if err != nil {
			return nil, err
		}
		work += w.eliminate(i, wi, az, d, limit)  // wⱼ −= ((Azᵢ)ⱼ/dᵢ)·wᵢ
		work += z.eliminate(i, zi, atw, d, limit) // zⱼ −= ((Aᵀwᵢ)ⱼ/dᵢ)·zᵢ
		if z.entries+w.entries > limit {
			return nil, cause.Errorf(score.CauseFillLimit, "fill limit: Z and W pass %d entries at row %d", limit, s.userRow(int(i))).Try("raise drop or limit")
		}
		zt.addAll(zi)
		for _, e := range wi {
			wt.add(e.index, inverse*e.value)
		}
		if err := cmp.Or(zt.end(), wt.end(), s.spend(work)); err != nil {
			return nil, err
		}
	}
	left, errZ := zt.matrix(n)
	right, errW := wt.matrix(n)
	if err := cmp.Or(errZ, errW); err != nil {
		return nil, err
	}
	product := func(s *setup, x, y *sparse.CSR) sparse.Operator { // XᵀY
		return s.solveBy(then(s.product(y), s.product(s.transpose(x))))
	}
	return &Preconditioner{
		Solve:   product(s, left, right),
		SolveT:  lazily(func() sparse.Operator { return product(later(), right, left) }),
		Entries: z.entries + w.entries,
	}, nil
}

// combine adds aᵀx to w, and returns the entries touched.
func combine(w *accumulator, a *sparse.CSR, x []entry) (work int) {
	for _, e := range x {
		col, val := a.Row(int(e.index))
		work += w.addScaled(e.value, col, val)
	}
	return work
}

// A basis holds the unfinished columns of Z or W, without their unit diagonal.
type basis struct {
	columns     [][]entry
	entries     int64
	drop        float64
	spare       [][]entry // the storage of finished columns, for reuse
	taken       []entry
	terms, tail []entry
}

func newBasis(n int, drop float64) *basis {
	return &basis{columns: make([][]entry, n), entries: int64(n), drop: drop}
}

// take returns the finished column i, valid until the next call.
func (b *basis) take(i int32) []entry {
	b.taken = append(append(b.taken[:0], b.columns[i]...), entry{i, 1})
	if b.columns[i] != nil {
		b.spare, b.columns[i] = append(b.spare, b.columns[i][:0]), nil
	}
	return b.taken
}

// eliminate subtracts (yⱼ/d)·x from each column j > i, and clears y. It returns
// the entries touched, and gives up once the basis is over the limit.
func (b *basis) eliminate(i int32, x []entry, y *accumulator, d float64, limit int64) (work int) {
	largest := 0.0
	for _, e := range x {
		largest = max(largest, math.Abs(e.value))
	}
	for _, j := range y.pattern {
		if j <= i || b.entries > limit {
			continue
		}
		c := y.value[j] / d
		if math.Abs(c)*largest <= b.drop {
			continue
		}
		b.terms = b.terms[:0]
		for _, e := range x {
			if term := float64(c * e.value); !(math.Abs(term) <= b.drop) { // NaN stays, to be found
				b.terms = append(b.terms, entry{e.index, -term})
			}
		}
		work += len(x) + b.merge(j)
	}
	y.clear()
	return work
}

// merge adds the terms to column j. It touches only the column's tail, from the
// first term on, and returns that tail's length.
func (b *basis) merge(j int32) int {
	column := b.columns[j]
	if last := len(b.spare) - 1; column == nil && last >= 0 {
		column, b.spare = b.spare[last], b.spare[:last]
	}
	keep, _ := slices.BinarySearchFunc(column, b.terms[0].index, func(e entry, index int32) int { return cmp.Compare(e.index, index) })
	b.tail = append(b.tail[:0], column[keep:]...)
	column, tail := column[:keep], b.tail
	for _, term := range b.terms {
		for len(tail) > 0 && tail[0].index < term.index {
			column, tail = append(column, tail[0]), tail[1:]
		}
		if len(tail) > 0 && tail[0].index == term.index {
			term.value, tail = term.value+tail[0].value, tail[1:]
		} else {
			b.entries++
		}
		column = append(column, term)
	}
	column = append(column, tail...)
	b.columns[j] = column
	return len(b.tail)
}

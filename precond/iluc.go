package precond

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var ilucKind = kind{
	name: "iluc", title: "Crout ILU", paper: true, effort: 3, entries: byParam("rate"), params: thresholdParams, build: newILUC,
	advice: method.Advice{
		Own: []method.Candidate{
			{Place: 75},
			{Place: 205, Params: matched, Roles: method.Later},
		},
		Strength: map[string]int{"": 5},
	},
}

// newILUC builds the Crout ILU of Li, Saad and Chow. Step k forms row k of U and
// column k of L, updates the later pivots from them, and only then drops the
// entries of size ≤ τ·|pivot| and keeps the p largest of each.
func newILUC(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	n, at := size(a), s.transpose(a)
	f, p := newElimination(s, a, a.Stored()/2, a.Stored()/2), fillCap(a, v["rate"])
	f.byColumns = true
	l, u := newFront(f.l, n), newFront(f.u, n)
	pivots, w := s.diagonal(a), s.newAccumulator(n)
	var row, column []entry
	for k := range int32(n) {
		pivots[k] = s.mendPivot(int(k), pivots[k], rowSize(a, int(k)))
		work := form(w, a, k, l, u) // row k of U:    aₖⱼ − Σ lₖᵢuᵢⱼ
		row = w.drain(row)
		work += form(w, at, k, u, l) // column k of L: aⱼₖ − Σ uᵢₖlⱼᵢ
		for _, e := range row {
			if w.present[e.index] {
				pivots[e.index] -= float64(w.value[e.index] / pivots[k] * e.value)
			}
		}
		column = w.drain(column)

		threshold := v["drop"] * math.Abs(pivots[k])
		small := func(e entry) bool { return math.Abs(e.value) <= threshold }
		row = s.keepLargest(slices.DeleteFunc(row, small), p)
		column = s.keepLargest(slices.DeleteFunc(column, small), p)
		for t := range column {
			column[t].value /= pivots[k]
		}
		if err := f.addRow(column, pivots[k], row, work+1); err != nil {
			return nil, err
		}
		l.advance(k)
		u.advance(k)
	}
	return f.preconditioner()
}

// form puts in w the part beyond k of row k of a, less each line i of lines
// times the entry k of line i of weights. It returns the entries touched.
func form(w *accumulator, a *sparse.CSR, k int32, weights, lines *front) int {
	col, val := kernel.Strict(a, int(k), true)
	work := w.addScaled(1, col, val)
	for i := weights.head[k]; i >= 0; i = weights.link[i] {
		col, val := lines.beyond(i, k)
		work += w.addScaled(-weights.val[weights.next[i]], col, val)
	}
	return work
}

// A front tracks, for each finished line (row of U or column of L), its first
// entry at or beyond the current step, and lists the lines by that entry's
// index. That reads a factor across its lines without transposing it.
type front struct {
	*rows
	next       []int32 // for a line, the position of that entry
	head, link []int32 // the lists, which end in −1
}

func newFront(r *rows, n int) *front {
	return &front{r, make([]int32, n), slices.Repeat([]int32{-1}, n), make([]int32, n)}
}

func (f *front) beyond(i, k int32) ([]int32, []float64) {
	lo, hi := f.next[i], f.start[i+1]
	if lo < hi && f.col[lo] == k {
		lo++
	}
	return f.col[lo:hi], f.val[lo:hi]
}

// advance moves past step k, whose own line has just been added.
func (f *front) advance(k int32) {
	for i := f.head[k]; i >= 0; {
		following := f.link[i]
		f.enlist(i, f.next[i]+1)
		i = following
	}
	f.enlist(k, f.start[k])
}

func (f *front) enlist(i, position int32) {
	f.next[i] = position
	if position < f.start[i+1] {
		j := f.col[position]
		f.link[i], f.head[j] = f.head[j], i
	}
}

package precond

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var luParams = []param.Param{fillParam(100), thresholdParam, {Name: "refine", Default: 1, Max: 10, Whole: true}}

// foreseeAfter is the work, in entries of A, after which a factorisation counts its
// fill before it goes on. One that ends sooner is not worth the count.
const foreseeAfter = 500

// newCompleteLU builds AQ = LU row by row, with threshold pivoting along each row.
func newCompleteLU(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	n, limit := size(a), fillLimit(a, v)
	f := &complete{exchanger: newExchanger(newElimination(s, a, 2*a.Stored(), 0), v), blocks: make([]block, 0, n), blockOf: make([]int32, n)}
	tooFull := func(where string) error {
		return fmt.Errorf("fill limit: L and U %s %d entries, %.4g times those of A; raise fill, or iterate with ilutp",
			where, limit, float64(limit)/float64(a.Stored()))
	}
	foreseen := false
	for i := range int32(n) {
		work := f.load(i) + f.eliminate()
		pivot, _ := f.choosePivot()
		if pivot == 0 {
			return nil, f.singular()
		}
		if err := cmp.Or(f.addPivot(s.mendPivot(int(i), pivot, rowSize(a, int(i)))), f.l.end(), f.storeU(), s.spend(work)); err != nil {
			return nil, err
		}
		if len(f.l.col)+f.entriesOfU+int(i) >= limit {
			return nil, tooFull(fmt.Sprintf("at row %d pass", s.userRow(int(i))))
		}
		if !foreseen && s.work > foreseeAfter*int64(a.Stored()) {
			lower, upper, err := foreseeFill(s, a, limit)
			if err != nil {
				return nil, err
			}
			if lower+upper+n > limit {
				return nil, tooFull("would pass")
			}
			f.l.reserve(lower)
			foreseen = true
		}
	}
	f.writeU()
	m, err := f.preconditioner()
	if err != nil {
		return nil, err
	}
	refine(s, m, a, v.Int("refine"))
	s.ledger.Direct, s.ledger.Condition = true, conditionOf(a, m)
	return m, nil
}

// A block is a run of rows of U in which each has the columns of the one before, less
// its own pivot: a supernode. Most of the work is with large blocks, and is dense.
type block struct {
	first, height int32     // its steps
	col           []int32   // the pivots' columns in turn, then the others
	val           []float64 // row after row, each from the column after its pivot
}

// row returns the entries of the block's row t, for the columns col[t+1:].
func (b *block) row(t int) []float64 {
	width := len(b.col) - 1
	start := t*width - t*(t-1)/2
	return b.val[start : start+width-t]
}

// complete holds U by blocks while it grows.
type complete struct {
	*exchanger
	blocks     []block
	blockOf    []int32 // for each step
	entriesOfU int
	dense      []float64
	// The blocks' lists are cut from these, which saves two allocations a block.
	spareCol []int32
	spareVal []float64
}

// eliminate reduces the row in hand by the rows of U, adds its multipliers to L, and
// returns the entries that it touched one by one.
func (f *complete) eliminate() (work int) {
	dense, taken := 0, 0
	for k, done := f.pending.take(), int32(0); k >= 0; k = f.pending.take() {
		if taken++; k < done {
			continue
		}
		b := &f.blocks[f.blockOf[k]]
		from, height := int(k-b.first), int(b.height)
		done = b.first + b.height
		work += len(b.col) - from
		steps, multipliers := f.l.extend(height - from)
		for t := range steps {
			steps[t] = k + int32(t)
		}
		if from == height-1 {
			multipliers[0] = f.w[b.col[from]] * f.inverse[k]
			f.reduce(multipliers[0], b.col[height:], b.row(from))
			continue
		}
		y := f.gather(b, from)
		for t := from; t < height; t += 2 { // Two rows in a pass halve the traffic of y.
			step, row := b.first+int32(t), b.row(t)
			multiplier := y[t] * f.inverse[step]
			multipliers[t-from] = multiplier
			if dense += len(row); t+1 == height {
				kernel.AddScaled(y[t+1:], -multiplier, row)
				break
			}
			next := (y[t+1] - float64(multiplier*row[0])) * f.inverse[step+1]
			multipliers[t-from+1] = next
			kernel.AddTwo(y[t+2:], -multiplier, row[1:], -next, b.row(t+1))
			dense += len(row) - 1
		}
		w, rest := f.w, y[height:]
		for t, j := range b.col[height:] {
			w[j] = rest[t]
		}
	}
	f.work += int64(dense)
	f.ledger.Setup.Add(ledger.Dense, dense)
	f.ledger.Setup.Add(ledger.Comparison, taken+len(f.open))
	return work
}

// gather returns the row in hand on the block's columns, valid from the given one on.
func (f *complete) gather(b *block, from int) []float64 {
	f.dense = slices.Grow(f.dense[:0], len(b.col))
	y, w, seenAt, step := f.dense[:len(b.col)], f.w, f.seenAt[:len(f.w)], f.step
	for t := from; t < int(b.height); t++ {
		// These are eliminated here and now, and no later block has them.
		if y[t] = 0; seenAt[b.col[t]] == step {
			y[t] = w[b.col[t]]
		}
	}
	rest := y[b.height:]
	for t, j := range b.col[b.height:] {
		if seenAt[j] != step {
			f.enter(j)
		}
		rest[t] = w[j]
	}
	return y
}

// storeU adds the open part of the row in hand to the last block, or starts a new one.
func (f *complete) storeU() error {
	pivot := f.columnAt[f.step]
	var b *block
	// A row that was reduced by the one before has all its columns, so a count tells.
	if steps, _ := f.l.row(f.step); len(steps) > 0 && steps[len(steps)-1] == f.step-1 {
		if last := &f.blocks[len(f.blocks)-1]; len(last.col)-int(last.height) == len(f.open) {
			b = last
		}
	}
	if b == nil {
		f.blocks = append(f.blocks, f.newBlock())
		b = &f.blocks[len(f.blocks)-1]
	}
	height := int(b.height)
	if at := height + slices.Index(b.col[height:], pivot); at != height {
		b.col[height], b.col[at] = pivot, b.col[height]
		for t := range height {
			row := b.row(t)
			row[height-t-1], row[at-t-1] = row[at-t-1], row[height-t-1]
		}
	}
	rest := b.col[height+1:]
	if len(b.val)+len(rest) > cap(b.val) {
		b.val = append(make([]float64, 0, max(2*(len(b.val)+len(rest)), f.chunk())), b.val...)
	}
	b.val = b.val[:len(b.val)+len(rest)]
	row := b.row(height)
	for t, j := range rest {
		if row[t] = f.w[j]; !finite(row[t]) {
			return f.check(len(f.w), int(f.step), row[t:])
		}
	}
	f.spareVal = b.val[len(b.val):]
	b.height, f.blockOf[f.step], f.entriesOfU = b.height+1, int32(len(f.blocks)-1), f.entriesOfU+len(rest)
	f.ledger.Setup.Write(1, len(rest))
	return nil
}

// chunk is how many entries are allocated at a time.
func (f *complete) chunk() int { return min(f.a.Stored(), 1<<16) }

func (f *complete) newBlock() block {
	if len(f.open) > cap(f.spareCol) {
		f.spareCol = make([]int32, 0, max(len(f.open), f.chunk()))
	}
	b := block{first: f.step, col: append(f.spareCol, f.open...), val: f.spareVal}
	f.spareCol = b.col[len(b.col):]
	return b
}

// writeU turns the blocks into rows, whose columns are steps.
func (f *complete) writeU() {
	u := f.u
	u.reserve(f.entriesOfU)
	var keys []uint64
	for _, b := range f.blocks {
		keys = f.byStep(keys, b.col) // the pivots stay first
		for t := range int(b.height) {
			row := b.row(t)
			col, val := u.extend(len(row))
			for e, key := range keys[t+1:] {
				col[e], val[e] = int32(key>>32), row[int(uint32(key))-t-1]
			}
			u.start = append(u.start, int32(len(u.col)))
		}
	}
	f.blocks = nil
}

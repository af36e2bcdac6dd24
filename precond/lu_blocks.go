package precond

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/allowance"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// A block is a run of rows of U in which each has the columns of the one before, less
// its own pivot: a supernode. Most of the work is with large blocks, and is dense.
type block struct {
	first, height int32     // its steps
	col           []int32   // the pivots' columns in turn, then the others
	val           []float64 // row after row, each from the column after its pivot
	// leads are the columns that a row must enter when the block reduces it. It meets
	// the others in the blocks of these: see [complete.prune].
	leads  []int32
	pruned bool
}

// start returns where the block's row t starts in val.
func (b *block) start(t int) int { return t*(len(b.col)-1) - t*(t-1)/2 }

// row returns the entries of row t, for the columns col[t+1:].
func (b *block) row(t int) []float64 { return b.val[b.start(t):][:len(b.col)-1-t] }

// complete holds U by blocks while it grows. Between rows, all of w is zero.
type complete struct {
	*exchanger
	blocks     []block
	blockOf    []int32 // for each step
	entriesOfU int
	dense      []float64
	unpruned   []int32 // those of the blocks that have reduced the row in hand
	// The blocks' lists are cut from these, which saves two allocations a block.
	spareCol []int32
	spareVal []float64
}

// eliminate reduces the row in hand by the rows of U, adds its multipliers to L, and
// returns the entries that it touched one by one.
func (f *complete) eliminate() (work int) {
	dense, taken := 0, 0
	f.unpruned = f.unpruned[:0]
	for k, done := f.pending.Take(), int32(0); k >= 0; k = f.pending.TakeFrom(done) {
		taken++
		b := &f.blocks[f.blockOf[k]]
		if f.enter(b.leads); !b.pruned {
			f.unpruned = append(f.unpruned, f.blockOf[k])
		}
		done = b.first + b.height
		steps, multipliers := f.l.extend(int(done - k))
		for t := range steps {
			steps[t] = k + int32(t)
		}
		from, height := int(k-b.first), len(steps)
		col, val, inverse := b.col[from:], b.val[b.start(from):], f.inverse[k:done]
		if height > 2 {
			f.reduceDense(col, val, inverse, multipliers)
		} else {
			reduceSparse(f.w, col, val, inverse, multipliers)
		}
		if work += len(col); height > 1 {
			dense += len(val)
		}
	}
	f.work += int64(dense)
	f.ledger.Setup.Add(ledger.Dense, dense)
	f.ledger.Setup.Add(ledger.Comparison, taken+len(f.open))
	return work
}

// reduceSparse reduces w by the last one or two rows of a block, and sets their multipliers.
func reduceSparse(w []float64, col []int32, val, inverse, multipliers []float64) {
	first := w[col[0]] * inverse[0]
	w[col[0]], multipliers[0] = 0, first
	if len(multipliers) == 1 {
		col = col[1:]
		for t, u := range val[:len(col)] {
			w[col[t]] -= float64(first * u)
		}
		return
	}
	second := (w[col[1]] - float64(first*val[0])) * inverse[1]
	w[col[1]], multipliers[1] = 0, second
	col = col[2:]
	u, v := val[1:][:len(col)], val[1+len(col):][:len(col)]
	first, second = -first, -second
	for t, j := range col {
		w[j] += float64(first*u[t]) + float64(second*v[t])
	}
}

// reduceDense is reduceSparse for more rows, which repay gathering w.
func (f *complete) reduceDense(col []int32, val, inverse, multipliers []float64) {
	f.dense = slices.Grow(f.dense[:0], len(col))
	all, w := f.dense[:len(col)], f.w
	for t, j := range col {
		all[t] = w[j]
	}
	y, t := all, 0
	for ; t+1 < len(multipliers); t += 2 { // Two rows in a pass halve the traffic of y.
		first := y[0] * inverse[t]
		second := (y[1] - float64(first*val[0])) * inverse[t+1]
		multipliers[t], multipliers[t+1], y[0], y[1] = first, second, 0, 0
		y = y[2:]
		kernel.AddTwo(y, -first, val[1:], -second, val[1+len(y):])
		val = val[1+2*len(y):]
	}
	if t < len(multipliers) {
		multipliers[t], y[0] = y[0]*inverse[t], 0
		kernel.AddScaled(y[1:], -multipliers[t], val)
	}
	for t, j := range col {
		w[j] = all[t]
	}
}

// prune shortens the leads of the blocks that reduced the row in hand and have its pivot's
// column. A later row that meets such a block goes on to meet this row, which has all of
// the block's open columns (Eisenstat and Liu).
func (f *complete) prune(pivot int32) {
	for _, k := range f.unpruned {
		b := &f.blocks[k]
		if !slices.Contains(b.leads, pivot) {
			continue
		}
		leads := f.roomFor(len(b.leads))
		for _, j := range b.leads {
			if f.stepOf[j] <= f.step {
				leads = append(leads, j)
			}
		}
		b.leads, b.pruned, f.spareCol = leads, true, leads[len(leads):]
	}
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
		room := max(2*(len(b.val)+len(rest)), f.chunk())
		allowance.Claim(8 * int64(room))
		b.val = append(make([]float64, 0, room), b.val...)
	}
	b.val = b.val[:len(b.val)+len(rest)]
	row := b.row(height)
	w, sum := f.w, 0.0
	for t, j := range rest {
		row[t], sum, w[j] = w[j], sum+w[j], 0
	}
	w[pivot], b.leads = 0, rest
	f.spareVal = b.val[len(b.val):]
	b.height, f.blockOf[f.step], f.entriesOfU = b.height+1, int32(len(f.blocks)-1), f.entriesOfU+len(rest)
	f.ledger.Setup.Write(1, len(rest))
	if f.prune(pivot); !finite(sum) { // a finite sum has only finite terms
		return f.check(len(w), int(f.step), row)
	}
	return nil
}

// chunk is how many entries are allocated at a time.
func (f *complete) chunk() int { return min(f.a.Stored(), 1<<16) }

// roomFor returns an empty list with room for so many columns.
func (f *complete) roomFor(columns int) []int32 {
	if columns > cap(f.spareCol) {
		f.spareCol = make([]int32, 0, max(columns, f.chunk()))
	}
	return f.spareCol
}

func (f *complete) newBlock() block {
	b := block{first: f.step, col: append(f.roomFor(len(f.open)), f.open...), val: f.spareVal}
	f.spareCol = b.col[len(b.col):]
	return b
}

// writeU turns the blocks into rows, whose columns are steps.
func (f *complete) writeU() {
	u := f.u
	u.reserve(f.entriesOfU)
	var steps, placeOf []int32
	for k := range f.blocks {
		b := &f.blocks[k]
		steps, placeOf = f.stepsOf(steps, b.col) // the pivots stay first
		for e, step := range steps {
			b.col[e] = placeOf[step]
		}
		for t := range int(b.height) {
			row := b.row(t)
			col, val := u.extend(len(row))
			copy(col, steps[t+1:])
			for e, place := range b.col[t+1:][:len(val)] {
				val[e] = row[int(place)-t-1]
			}
			u.start = append(u.start, int32(len(u.col)))
		}
	}
	f.blocks = nil
}

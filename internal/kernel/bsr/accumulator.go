package bsr

import (
	"errors"
	"math"
	"slices"
	"unsafe"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// An Accumulator multiplies rows by one matrix.
type Accumulator struct {
	b    *Matrix
	r, c int // the shape of a block of the product
	col  []int32
	val  []float64
	// place has for each column its place in col, or −1. Scalars have sum instead, by
	// column, which is zero between products.
	place    []int32
	sum      []float64
	assembly func(w *Accumulator, left *float64, col []int32, val *float64)
	meter    *ledger.Meter
}

// NewAccumulator prepares to multiply rows, whose blocks have r rows, by b.
func NewAccumulator(r int, b *Matrix, meter *ledger.Meter) *Accumulator {
	w := &Accumulator{b: b, r: r, c: b.C, assembly: assemblyFor(r, b.R), meter: meter}
	if r*b.R*b.C == 1 {
		w.sum = make([]float64, b.Cols)
	} else {
		w.place = slices.Repeat([]int32{-1}, b.Cols)
	}
	return w
}

// Times returns the product of a row and the matrix, which holds until the next call.
// The error is the meter's.
func (w *Accumulator) Times(col []int32, val []float64) ([]int32, []float64, error) {
	products := 0
	for _, i := range col {
		products += int(w.b.Start[i+1] - w.b.Start[i])
	}
	if w.sum != nil {
		used := w.timesScalars(col, val, products)
		w.meter.Counts.Add(ledger.Comparison, len(col)) // The end of each row of b comes unforeseen.
		return w.col[:used], w.val[:used], w.meter.Spend(ledger.Term, products+used)
	}
	used := w.timesBlocks(col, val, products)
	terms := products * w.r * w.b.R * w.c
	w.meter.Counts.Add(ledger.Element, terms)
	w.meter.Work += int64(terms - products)
	return w.col[:used], w.val[:used*w.r*w.c], w.meter.Spend(ledger.Term, 2*products)
}

// reserve makes room for so many blocks.
func (w *Accumulator) reserve(blocks int) {
	if blocks > len(w.col) {
		w.col, w.val = make([]int32, 2*blocks), make([]float64, 2*blocks*w.r*w.c)
	}
}

// timesScalars leaves out the entries that are zero.
func (w *Accumulator) timesScalars(col []int32, val []float64, products int) (used int) {
	w.reserve(products + 1)
	listed := scatter(&w.sum[0], &w.col[0], col, val, w.b)
	for _, j := range w.col[:listed] {
		v := w.sum[j]
		w.col[used], w.val[used], w.sum[j] = j, v, 0
		if v != 0 {
			used++
		}
	}
	return used
}

// scatter adds the product of a row and b to sum. It lists the columns where sum was zero, and counts them.
// Whether a column is new cannot be predicted, so nothing branches on it.
func scatter(sum *float64, list *int32, col []int32, val []float64, b *Matrix) (listed int) {
	start, colB, valB := &b.Start[0], unsafe.SliceData(b.Col), unsafe.SliceData(b.Val)
	for k, factor := range val[:len(col)] {
		for t, end := int(*item(start, int(col[k]))), int(*item(start, int(col[k])+1)); t < end; t++ {
			j := *item(colB, t)
			to, isNew := item(sum, int(j)), 0
			if math.Float64bits(*to) == 0 {
				isNew = 1
			}
			*to += float64(factor * *item(valB, t))
			*item(list, listed) = j
			listed += isNew
		}
	}
	return listed
}

func (w *Accumulator) timesBlocks(col []int32, val []float64, products int) (used int) {
	w.reserve(min(products, w.b.Cols) + 1)
	place, found := w.place, w.col
	for _, i := range col {
		for _, j := range w.b.Col[w.b.Start[i]:w.b.Start[i+1]] {
			found[used] = j
			used -= int(place[j] >> 31)
			place[j] = 0
		}
	}
	for k, j := range found[:used] {
		place[j] = int32(k)
	}
	clear(w.val[:used*w.r*w.c])
	size := w.r * w.b.R
	for k, i := range col {
		left := val[k*size:][:size]
		switch colB, valB := w.b.Row(int(i)); {
		case len(colB) == 0:
		case w.assembly != nil:
			w.assembly(w, &left[0], colB, &valB[0])
		default:
			w.addBlocks(left, colB, valB)
		}
	}
	for _, j := range found[:used] {
		place[j] = -1
	}
	return used
}

// addBlocks adds left times each block of a row whose columns have their places.
func (w *Accumulator) addBlocks(left []float64, col []int32, val []float64) {
	r, m, c := w.r, w.b.R, w.c
	for k, j := range col {
		AddProduct(w.val[int(w.place[j])*r*c:][:r*c], left, val[k*m*c:][:m*c], r, m)
	}
}

// AddProduct adds the product of two blocks, or of a block and a row of them, to sum. The left one is r×m.
func AddProduct(sum, left, right []float64, r, m int) {
	for ; len(sum) > 0; sum, right = sum[r:], right[m:] {
		i := 0
		for ; i+3 <= r; i += 3 {
			s := (*[3]float64)(sum[i:])
			s0, s1, s2 := s[0], s[1], s[2]
			for t, f := range right[:m] {
				l := (*[3]float64)(left[t*r+i:])
				s0, s1, s2 = s0+float64(l[0]*f), s1+float64(l[1]*f), s2+float64(l[2]*f)
			}
			s[0], s[1], s[2] = s0, s1, s2
		}
		for ; i < r; i++ {
			s := sum[i]
			for t, f := range right[:m] {
				s += float64(left[t*r+i] * f)
			}
			sum[i] = s
		}
	}
}

// ErrTooFull ends a product that has more entries than were allowed.
var ErrTooFull = errors.New("the product has too many entries")

// Galerkin returns RAP, if it has at most so many entries. It forms RA a row at a time, and so never holds it.
func Galerkin(r, a, p *Matrix, most int, meter *ledger.Meter) (*Matrix, error) {
	byA, byP := NewAccumulator(r.R, a, meter), NewAccumulator(r.R, p, meter)
	rap := New(r.R, p.C, r.Rows(), p.Cols, 0)
	for i := range r.Rows() {
		col, val, err := byA.Times(r.Row(i))
		if err != nil {
			return nil, err
		}
		col, val, err = byP.Times(col, val)
		if err != nil {
			return nil, err
		}
		if len(rap.Val)+len(val) > most || len(rap.Col)+len(col) > math.MaxInt32 {
			return nil, ErrTooFull
		}
		rap.Append(col, val)
	}
	meter.Counts = meter.Counts.Plus(rap.Written())
	return rap, nil
}

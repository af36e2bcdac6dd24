package matfile

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// parts are a matrix as its real and its imaginary part, which have one pattern. The second is nil for a real matrix.
type parts struct{ re, im *sparse.CSR }

// row returns the columns of row i, and a function that gives the kth of its values.
func (p parts) row(i int) (col []int32, value func(k int) complex128) {
	col, re := p.re.Row(i)
	if p.im == nil {
		return col, func(k int) complex128 { return complex(re[k], 0) }
	}
	_, im := p.im.Row(i)
	return col, func(k int) complex128 { return complex(re[k], im[k]) }
}

func (p parts) at(i, j int) complex128 {
	if p.im == nil {
		return complex(p.re.At(i, j), 0)
	}
	return complex(p.re.At(i, j), p.im.At(i, j))
}

// each passes on the entries, as [array.Array.Each] does.
func (p parts) each(sink array.Sink) error {
	rows, _ := p.re.Dims()
	for i := range rows {
		col, value := p.row(i)
		for k, j := range col {
			if err := sink.Add(i, int(j), value(k)); err != nil {
				return err
			}
		}
	}
	return nil
}

// A placement gives an entry its position in another matrix, or leaves it out.
type placement func(i, j int, v complex128) (int, int, bool)

// assemble reads an array that has passed the limits into a matrix of the given size.
func assemble(ctx context.Context, c *contents, a array.Array, rows, cols int, place placement) (parts, []string, error) {
	if !a.Symmetry.Mirrors() {
		return collect(ctx, c, a, rows, cols, place)
	}
	whole, notes, err := assembleMatrix(ctx, c, a)
	if err != nil {
		return parts{}, nil, err
	}
	a.Each = whole.each
	m, _, err := collect(ctx, c, a, rows, cols, place)
	return m, notes, err
}

// collect is assemble for the entries that the file stores.
func collect(ctx context.Context, c *contents, a array.Array, rows, cols int, place placement) (m parts, notes []string, err error) {
	re, im, added, most := sparse.NewBuilder(rows, cols), sparse.NewBuilder(rows, cols), 0, c.mostEntries(a)
	err = a.Each(array.Sink{
		Note: func(note string) { notes = append(notes, note) },
		Add: func(i, j int, v complex128) error {
			if place != nil {
				var ok bool
				i, j, ok = place(i, j, v)
				if !ok {
					return nil
				}
			}
			added++
			if int64(added) > most {
				return pack.ErrBomb
			}
			re.Add(i, j, real(v))
			if a.Complex {
				im.Add(i, j, imag(v))
			}
			return nil
		},
	})
	if err != nil {
		return parts{}, nil, array.At(a.Where, err)
	}
	m.re, err = build(ctx, re)
	if err == nil && a.Complex {
		m.im, err = build(ctx, im)
	}
	if err == nil && m.re.Stored() < added {
		notes = append(notes, fmt.Sprintf("duplicate entries were summed: %d fell on a position already filled", added-m.re.Stored()))
		err = m.each(array.Sink{Add: checkSum})
	}
	if err != nil {
		return parts{}, nil, array.At(c.file.Name, err)
	}
	return m, notes, nil
}

// assembleMatrix is assemble for a whole array, with both triangles. The zeros of a dense one are left out.
func assembleMatrix(ctx context.Context, c *contents, a array.Array) (parts, []string, error) {
	var place placement
	if a.Dense {
		place = func(i, j int, v complex128) (int, int, bool) { return i, j, v != 0 }
	}
	m, notes, err := collect(ctx, c, a, int(a.Rows), int(a.Cols), place)
	if err != nil || !a.Symmetry.Mirrors() {
		return m, notes, err
	}
	m, hadPairs, err := mirror(m, a.Symmetry)
	if err != nil {
		return parts{}, nil, array.At(a.Where, fmt.Errorf("the file says %s, but %w; keep one triangle, or declare the matrix general", a.Symmetry, err))
	}
	if hadPairs {
		notes = append(notes, fmt.Sprintf("the file says %s, and has entries in both triangles; they agree, and were not added to each other", a.Symmetry))
	}
	return m, notes, nil
}

// mostEntries stops a binary file whose header is within the limits, but whose
// entries are one position over and over. Only a dense array cannot repeat one.
func (c *contents) mostEntries(a array.Array) int64 {
	const bytesPerEntry = 16
	if a.Dense {
		return math.MaxInt64
	}
	return (pack.FreeBytes + pack.MaxRatio*c.file.StoredSize()) / bytesPerEntry
}

// build does not wait for the sort, which can take seconds, once ctx has ended.
func build(ctx context.Context, b *sparse.Builder) (*sparse.CSR, error) {
	var a *sparse.CSR
	done := make(chan error, 1)
	go func() {
		var err error
		a, err = b.Build()
		done <- err
	}()
	select {
	case err := <-done:
		return a, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// checkSum finds duplicates that were finite, but whose sum is not.
func checkSum(i, j int, sum complex128) error {
	if cmplx.IsInf(sum) {
		return fmt.Errorf("the duplicates of entry (%d, %d) sum to infinity; scale the data", i+1, j+1)
	}
	return nil
}

package matfile

import (
	"context"
	"fmt"
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// assemble reads an array that has passed the limits. The function place gives
// each entry its position in a matrix of the given size, or leaves it out.
func assemble(ctx context.Context, c *contents, a array.Array, rows, cols int, place func(i, j int, v float64) (int, int, bool)) (m *sparse.CSR, notes []string, err error) {
	builder, added, most := sparse.NewBuilder(rows, cols), 0, c.mostEntries(a)
	err = a.Each(array.Sink{
		Note: func(note string) { notes = append(notes, note) },
		Add: func(i, j int, v float64) error {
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
			builder.Add(i, j, v)
			return nil
		},
	})
	if err != nil {
		return nil, nil, array.At(a.Where, err)
	}
	m, err = build(ctx, builder)
	if err == nil && m.Stored() < added {
		notes = append(notes, fmt.Sprintf("duplicate entries were summed: %d fell on a position already filled", added-m.Stored()))
		err = checkSums(m)
	}
	if err != nil {
		return nil, nil, array.At(c.file.Name, err)
	}
	return m, notes, nil
}

// assembleMatrix is assemble for a whole array. The zeros of a dense one are left out.
func assembleMatrix(ctx context.Context, c *contents, a array.Array) (*sparse.CSR, []string, error) {
	var place func(i, j int, v float64) (int, int, bool)
	if a.Dense {
		place = func(i, j int, v float64) (int, int, bool) { return i, j, v != 0 }
	}
	return assemble(ctx, c, a, int(a.Rows), int(a.Cols), place)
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

// checkSums finds duplicates that were finite, but whose sum is not.
func checkSums(a *sparse.CSR) error {
	rows, _ := a.Dims()
	for i := range rows {
		col, val := a.Row(i)
		for k, v := range val {
			if math.IsInf(v, 0) {
				return fmt.Errorf("the duplicates of entry (%d, %d) sum to infinity; scale the data", i+1, col[k]+1)
			}
		}
	}
	return nil
}

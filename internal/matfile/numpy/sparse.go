package numpy

import (
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// A matrix has a method for each of SciPy's layouts. They read the indices side by
// side with the values, so that neither has to be kept.
type matrix struct {
	parts      parts
	rows, cols int64
}

// matches checks that a part has as many elements as the values need.
func (m matrix) matches(name string, want int64) error {
	if got := m.parts[name].count(); got != want {
		return fmt.Errorf("the array %q has %d elements where %d belong; the file is damaged", name, got, want)
	}
	return nil
}

// compressed visits the positions that indptr and indices describe.
func (m matrix) compressed(lines, width int64, visit func(line, index int) error) error {
	stored := m.parts["data"].shape[0]
	if err := m.matches("indices", stored); err != nil {
		return err
	}
	var lengths []int32
	err := m.parts["indptr"].read(func(pointers *array.Numbers) (err error) {
		lengths, err = array.ReadPointers(pointers, lines, stored)
		return err
	})
	if err != nil {
		return err
	}
	return m.parts["indices"].read(func(indices *array.Numbers) error { return array.EachPosition(lengths, indices, width, visit) })
}

func (m matrix) csr(sink array.Sink, values *array.Numbers) error {
	return m.compressed(m.rows, m.cols, func(i, j int) error { return values.Put(sink, i, j) })
}

func (m matrix) csc(sink array.Sink, values *array.Numbers) error {
	return m.compressed(m.cols, m.rows, func(j, i int) error { return values.Put(sink, i, j) })
}

// bsr is csr with a dense block of height × width at each position.
func (m matrix) bsr(sink array.Sink, values *array.Numbers) error {
	data := m.parts["data"]
	blocks, height, width := data.shape[0], data.shape[1], data.shape[2]
	if height == 0 || width == 0 || m.rows%height != 0 || m.cols%width != 0 {
		return fmt.Errorf("blocks of %d×%d do not tile the matrix; the file is damaged", height, width)
	}
	put := func(blockRow, blockCol int, i, j int64) error {
		return values.Put(sink, blockRow*int(height)+int(i), blockCol*int(width)+int(j))
	}
	if !data.fortran {
		return m.compressed(m.rows/height, m.cols/width, func(blockRow, blockCol int) (err error) {
			for k := int64(0); k < height*width && err == nil; k++ {
				err = put(blockRow, blockCol, k/width, k%width)
			}
			return err
		})
	}
	var positions [][2]int32 // here the blocks run fastest
	err := m.compressed(m.rows/height, m.cols/width, func(blockRow, blockCol int) error {
		positions = array.AppendUpTo(positions, [2]int32{int32(blockRow), int32(blockCol)}, blocks)
		return nil
	})
	if err == nil && int64(len(positions)) != blocks {
		err = fmt.Errorf("the pointers cover %d of the %d blocks; the file is damaged", len(positions), blocks)
	}
	for k := int64(0); k < data.count() && err == nil; k++ {
		p, within := positions[k%blocks], k/blocks
		err = put(int(p[0]), int(p[1]), within%height, within/height)
	}
	return err
}

func (m matrix) coo(sink array.Sink, values *array.Numbers) error {
	for _, name := range []string{"row", "col"} {
		if err := m.matches(name, values.Left()); err != nil {
			return err
		}
	}
	return m.parts["row"].read(func(rows *array.Numbers) error {
		return m.parts["col"].read(func(cols *array.Numbers) error { return m.triplets(sink, rows, cols, values) })
	})
}

// coords is coo with the rows and the columns in one array of 2 × entries.
func (m matrix) coords(sink array.Sink, values *array.Numbers) error {
	coords := m.parts["coords"]
	if coords.shape[0] != 2 || coords.shape[1] != values.Left() {
		return fmt.Errorf("the coordinates are %d×%d, not 2×%d; the file is damaged", coords.shape[0], coords.shape[1], values.Left())
	}
	return coords.read(func(rows *array.Numbers) error {
		if coords.fortran {
			return m.triplets(sink, rows, rows, values)
		}
		return coords.read(func(cols *array.Numbers) error {
			for range values.Left() {
				if _, err := cols.Next(); err != nil {
					return err
				}
			}
			return m.triplets(sink, rows, cols, values)
		})
	})
}

func (m matrix) triplets(sink array.Sink, rows, cols, values *array.Numbers) error {
	for range values.Left() {
		i, err := rows.Index("row", m.rows)
		if err != nil {
			return err
		}
		j, err := cols.Index("column", m.cols)
		if err != nil {
			return err
		}
		if err := values.Put(sink, i, j); err != nil {
			return err
		}
	}
	return nil
}

// dia holds aᵢⱼ with j − i = offsets[d] in data[d, j]. What falls outside the
// matrix is filling, and may be anything.
func (m matrix) dia(sink array.Sink, values *array.Numbers) error {
	data := m.parts["data"]
	diagonals, length := data.shape[0], data.shape[1]
	if err := m.matches("offsets", diagonals); err != nil || length == 0 {
		return err
	}
	if diagonals > m.rows+m.cols+1024 {
		return fmt.Errorf("%d diagonals are more than the matrix has; the file is damaged", diagonals)
	}
	var offsets []int64
	err := m.parts["offsets"].read(func(numbers *array.Numbers) error {
		seen := map[float64]bool{}
		for range diagonals {
			v, err := numbers.Next()
			if err != nil {
				return err
			}
			if seen[v] || v != float64(int32(v)) {
				return fmt.Errorf("the offset %g is repeated, or no whole number; the file is damaged", v)
			}
			offsets, seen[v] = append(offsets, int64(v)), true
		}
		return nil
	})
	for k := int64(0); k < diagonals*length && err == nil; k++ {
		d, j := k/length, k%length
		if data.fortran {
			d, j = k%diagonals, k/diagonals
		}
		if i := j - offsets[d]; 0 <= i && i < m.rows && j < m.cols {
			err = values.Put(sink, int(i), int(j))
		} else {
			_, err = values.Next()
		}
	}
	return err
}

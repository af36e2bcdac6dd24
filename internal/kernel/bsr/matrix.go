// Package bsr holds sparse matrices of small dense blocks, and the loops that multigrid
// spends its time in: products of such matrices, products with a vector, and Gauss-Seidel
// sweeps. A block may be 1×1.
//
// As in package kernel, the assembly and portable Go give the same bits, and no
// multiply-add is fused.
package bsr

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Matrix is in block compressed sparse row form. Its rows and columns are those of
// blocks, and the columns of a row may come in any order.
type Matrix struct {
	// R and C are the rows and columns within a block.
	R, C int
	Cols int
	// Row i has the blocks from Start[i] to Start[i+1].
	Start, Col []int32
	// Val has each block by columns.
	Val []float64
}

// New returns a matrix with no rows yet, and room for so many rows and blocks.
func New(r, c, rows, cols, blocks int) *Matrix {
	return &Matrix{r, c, cols, make([]int32, 1, rows+1), make([]int32, 0, blocks), make([]float64, 0, blocks*r*c)}
}

// Rows is the number of rows of blocks.
func (m *Matrix) Rows() int { return len(m.Start) - 1 }

// Row returns the columns and the blocks of row i.
func (m *Matrix) Row(i int) ([]int32, []float64) {
	lo, hi, size := int(m.Start[i]), int(m.Start[i+1]), m.R*m.C
	return m.Col[lo:hi], m.Val[lo*size : hi*size]
}

// Block returns the kth block of the whole matrix.
func (m *Matrix) Block(k int) []float64 { return m.Val[k*m.R*m.C:][:m.R*m.C] }

// Append adds a row.
func (m *Matrix) Append(col []int32, val []float64) {
	if blocks := len(m.Col) + len(col); blocks > cap(m.Col) {
		// The rows so far foretell the size, once they are a fair share. Steps of a fixed
		// ratio would touch three times the memory.
		foreseen := 1.15 * float64(blocks) * float64(cap(m.Start)-1) / float64(len(m.Start))
		room := int(min(max(foreseen, 1.25*float64(blocks)), 8*float64(blocks)))
		m.Col, m.Val = append(make([]int32, 0, room), m.Col...), append(make([]float64, 0, room*m.R*m.C), m.Val...)
	}
	m.Col, m.Val = append(m.Col, col...), append(m.Val, val...)
	m.EndRow()
}

// EndRow makes a row of the blocks that were added to Col and Val since the last.
func (m *Matrix) EndRow() { m.Start = append(m.Start, int32(len(m.Col))) }

// Diagonal returns the square blocks on the diagonal, with zeros where none is stored.
func (m *Matrix) Diagonal() []float64 {
	size := m.R * m.C
	d := make([]float64, m.Rows()*size)
	for i := range m.Rows() {
		col, val := m.Row(i)
		if k := slices.Index(col, int32(i)); k >= 0 {
			copy(d[i*size:][:size], val[k*size:])
		}
	}
	return d
}

// Transpose returns the transposed matrix, with each row in order of column.
func (m *Matrix) Transpose() *Matrix {
	// Each row's cursor starts one place on, and ends as the start of the next row.
	start, size := make([]int32, m.Cols+2), m.R*m.C
	for _, j := range m.Col {
		start[j+2]++
	}
	accumulate(start)
	col, val, cursor := make([]int32, len(m.Col)), make([]float64, len(m.Val)), start[1:]
	for i := range m.Rows() {
		from, blocks := m.Row(i)
		for k, j := range from {
			to := int(cursor[j])
			cursor[j]++
			col[to] = int32(i)
			if size == 1 {
				val[to] = blocks[k]
			} else {
				transposeBlock(val[to*size:][:size], blocks[k*size:][:size], m.R, m.C)
			}
		}
	}
	return &Matrix{m.C, m.R, m.Rows(), start[:m.Cols+1], col, val}
}

// accumulate replaces counts by their running sums, and returns the last.
func accumulate(counts []int32) int {
	sum := int32(0)
	for k, c := range counts {
		sum += c
		counts[k] = sum
	}
	return int(sum)
}

// transposeBlock sets dst to the transpose of the r×c block src.
func transposeBlock(dst, src []float64, r, c int) {
	for j := range c {
		for i, v := range src[j*r:][:r] {
			dst[i*c+j] = v
		}
	}
}

// Written returns the steps of making the matrix.
func (m *Matrix) Written() ledger.Counts { return written(m.Rows(), len(m.Col), len(m.Val)) }

// written counts a term for each entry, which is moved in one pass, and two for a block's place.
func written(rows, blocks, entries int) ledger.Counts {
	return ledger.Counts{ledger.SetupRow: float64(2 * rows), ledger.Term: float64(2*blocks + entries)}
}

// FromCSR returns a in square blocks of a size that divides its own, with each row in
// order of column. With blocks of 1 it shares the arrays of a.
func FromCSR(a *sparse.CSR, size int, meter *ledger.Meter) (*Matrix, error) {
	rows, cols := a.Dims()
	start, col, val := a.Arrays()
	if size == 1 {
		return &Matrix{1, 1, cols, start, col, val}, nil
	}
	m := New(size, size, rows/size, cols/size, len(col)/(size*size))
	blockOf := make([]int32, cols) // a table is quicker than a division
	for j := range blockOf {
		blockOf[j] = int32(j / size)
	}
	place := slices.Repeat([]int32{-1}, m.Cols) // of the latest block in each column
	for i := 0; i < rows; i += size {
		first := len(m.Col)
		for _, j := range col[start[i]:start[i+size]] {
			if b := blockOf[j]; int(place[b]) < first {
				place[b] = int32(first)
				m.Col = append(m.Col, b)
			}
		}
		slices.Sort(m.Col[first:])
		for k, b := range m.Col[first:] {
			place[b] = int32(first + k)
		}
		m.EndRow()
	}
	m.Val = make([]float64, len(m.Col)*size*size)
	for i := range m.Rows() {
		for k := m.Start[i]; k < m.Start[i+1]; k++ {
			place[m.Col[k]] = k - m.Col[k]
		}
		for r := range size {
			col, val := a.Row(i*size + r)
			for k, j := range col {
				m.Val[(int(place[blockOf[j]])*size+int(j))*size+r] = val[k]
			}
		}
		if err := meter.Spend(ledger.Term, 2*int(start[(i+1)*size]-start[i*size])); err != nil {
			return nil, err
		}
	}
	meter.Counts = meter.Counts.Plus(m.Written())
	return m, nil
}

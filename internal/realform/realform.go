// Package realform turns a complex system into a real one of twice the order, and back.
// Each entry a + bi becomes the block [a −b; b a], and each unknown its two parts side by
// side (Day and Heroux, 2001). The 2-norms of residuals and errors are the same in both,
// and the transpose of the real form is the real form of Aᴴ.
package realform

import (
	"fmt"
	"math"

	"github.com/dustin/go-humanize"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// Matrix returns the real form of re + i·im, which have one pattern. A nil im is zero, and takes no room.
func Matrix(re, im *sparse.CSR) (*sparse.CSR, error) {
	rows, cols := re.Dims()
	each := 4
	if im == nil {
		each = 2
	}
	stored := each * re.Stored()
	if max(stored, 2*rows, 2*cols) >= math.MaxInt32 {
		return nil, fmt.Errorf("the real form has %d entries, more than 32-bit indices can address", stored)
	}
	start, col, val := make([]int32, 1, 2*rows+1), make([]int32, 0, stored), make([]float64, 0, stored)
	for i := range rows {
		columns, a := re.Row(i)
		var b []float64
		if im != nil {
			_, b = im.Row(i)
		}
		for part := range int32(2) {
			for k, j := range columns {
				switch {
				case im == nil:
					col, val = append(col, 2*j+part), append(val, a[k])
				case part == 0: // 0 − b has no negative zero
					col, val = append(col, 2*j, 2*j+1), append(val, a[k], 0-b[k])
				default:
					col, val = append(col, 2*j, 2*j+1), append(val, 0+b[k], a[k])
				}
			}
			start = append(start, int32(len(col)))
		}
	}
	return sparse.NewCSR(2*rows, 2*cols, start, col, val)
}

// Parts undoes [Matrix]. The two parts share one pattern.
func Parts(form *sparse.CSR) (re, im *sparse.CSR) {
	rows, cols := form.Dims()
	start, col := make([]int32, 1, rows/2+1), []int32{}
	var parts [2][]float64
	for i := 1; i < rows; i += 2 {
		columns, val := form.Row(i)
		for k, j := range columns {
			if k == 0 || columns[k-1]/2 != j/2 {
				col, parts[0], parts[1] = append(col, j/2), append(parts[0], 0), append(parts[1], 0)
			}
			parts[1-j%2][len(col)-1] = val[k]
		}
		start = append(start, int32(len(col)))
	}
	re, _ = sparse.NewCSR(rows/2, (cols+1)/2, start, col, parts[0]) // the rows of form are in order
	im, _ = sparse.NewCSR(rows/2, (cols+1)/2, start, col, parts[1])
	return re, im
}

// Holds reports whether a square matrix is the real form of a complex one.
func Holds(form *sparse.CSR) bool {
	n, _ := form.Dims()
	for i := 0; i < n && n%2 == 0; i++ {
		col, val := form.Row(i)
		for k, j := range col {
			want := val[k]
			if (i+int(j))%2 == 1 {
				want = -want
			}
			if form.At(i^1, int(j)^1) != want {
				return false
			}
		}
	}
	return n%2 == 0
}

// Moduli returns the matrix of the |aᵢⱼ| of the complex matrix with the given real form.
func Moduli(form *sparse.CSR) *sparse.CSR {
	re, im := Parts(form)
	start, col, a := re.Arrays()
	_, _, b := im.Arrays()
	moduli := make([]float64, len(a))
	for k := range moduli {
		moduli[k] = Abs(complex(a[k], b[k]))
	}
	rows, cols := re.Dims()
	m, _ := sparse.NewCSR(rows, cols, start, col, moduli) // the pattern is that of re
	return m
}

// Abs returns |z|, with the same bits on every machine, which math.Hypot does not promise.
func Abs(z complex128) float64 {
	large, small := max(math.Abs(real(z)), math.Abs(imag(z))), min(math.Abs(real(z)), math.Abs(imag(z)))
	if small == 0 || math.IsInf(large, 0) {
		return large
	}
	ratio := small / large
	return float64(large * math.Sqrt(1+float64(ratio*ratio)))
}

// Vector returns the real form of re + i·im. Either may be nil for zero, and nil stands for both.
func Vector(re, im []float64) []float64 {
	if re == nil && im == nil {
		return nil
	}
	form := make([]float64, 2*max(len(re), len(im)))
	for i, v := range re {
		form[2*i] = v
	}
	for i, v := range im {
		form[2*i+1] = v
	}
	return form
}

// VectorModuli returns the |xᵢ| of the complex vector with the given real form.
func VectorModuli(form []float64) []float64 {
	moduli := make([]float64, len(form)/2)
	for i := range moduli {
		moduli[i] = Abs(complex(form[2*i], form[2*i+1]))
	}
	return moduli
}

// Note says what the real form means for the figures of a complex system with n unknowns.
func Note(n int) string {
	return fmt.Sprintf("the system is complex, with n = %s; built-in methods solve its real form of order %s, so their iterations and row numbers are those of that form, which is symmetric only if A is Hermitian",
		humanize.Comma(int64(n)), humanize.Comma(2*int64(n)))
}

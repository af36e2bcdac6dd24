package structure

import (
	"fmt"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

const (
	// givenDefect allows for a null vector or a matrix that was written with seven digits.
	givenDefect = 1e-6
	// foundDefect is the rounding of a row's sum, and of entries that were written with 15 digits.
	foundDefect = 1e-14
	// leastNew is the part of a vector that must lie outside the span of those before it.
	// The rotations of a body far from the origin have little more.
	leastNew = 1e-9
)

// setNull checks the given null vectors, or else looks for constant ones.
func (d *Data) setNull(a *sparse.CSR, null [][]float64, f *Facts) (err error) {
	for k, v := range null {
		if row, size := defect(a, v, givenDefect); row >= 0 {
			return fmt.Errorf("A does not take vector %d of null= to zero: in row %d the product is %.1e times the size of its terms, and at most %.0e passes for rounding; give vectors that A only makes small as modes=",
				k+1, row+1, size, givenDefect)
		}
		if size := shift(a, v); size > 0 {
			return fmt.Errorf("A does not take vector %d of null= to zero: vᵀAv is %.1e times the size of its terms, with one sign throughout, so it is no rounding; give vectors that A only makes small as modes=",
				k+1, size)
		}
	}
	if len(null) == 0 {
		null, f.NullFields = findNull(a, d.Fields, len(f.Fields))
		f.NullFound = null != nil
	}
	f.Null = len(null)
	d.Null, err = orthonormal("null", null)
	return err
}

// findNull returns the constants on single fields that A takes to zero, with those
// fields counted from 1, or else the constant on all unknowns, or nothing.
func findNull(a *sparse.CSR, fields []int32, count int) (null [][]float64, on []int) {
	n, _ := a.Dims()
	for field := range count {
		v := make([]float64, n)
		for _, i := range members(fields, int32(field)) {
			v[i] = 1
		}
		if row, _ := defect(a, v, foundDefect); row < 0 {
			null, on = append(null, v), append(on, field+1)
		}
	}
	if null == nil {
		ones := slices.Repeat([]float64{1}, n)
		if row, _ := defect(a, ones, foundDefect); row < 0 {
			null = [][]float64{ones}
		}
	}
	return null, on
}

// defect returns a row in which Av is over the limit, and its relative size there, or −1.
//
// A row is measured against its own size, so that large rows cannot hide a small one. It
// is also measured against the largest terms of the whole product, so that large entries
// in columns where v is zero cannot hide it. Its own terms would be too strict a
// measure, since assembly leaves entries that are nothing but rounding.
func defect(a *sparse.CSR, v []float64, limit float64) (row int, size float64) {
	n, _ := a.Dims()
	scale := largest(v)
	if scale == 0 {
		return -1, 0
	}
	var worst, mostTerms float64
	for i := range n {
		col, val := a.Row(i)
		var sum, terms, norm float64
		for k, j := range col {
			term := float64(val[k] * (v[j] / scale))
			sum, terms, norm = sum+term, terms+math.Abs(term), norm+math.Abs(val[k])
		}
		sum = math.Abs(sum)
		if sum > limit*norm || math.IsInf(terms, 0) {
			return i, sum / terms
		}
		mostTerms = max(mostTerms, terms)
		if sum > worst {
			row, worst = i, sum
		}
	}
	if worst > limit*mostTerms {
		return row, worst / mostTerms
	}
	return -1, 0
}

// shift returns |vᵀAv| over the size of its terms, if that shows a small eigenvalue, as a
// weak spring or a mass gives. Otherwise it returns 0: what rounding leaves of Av has
// both signs, and that of v alone enters vᵀAv squared.
func shift(a *sparse.CSR, v []float64) float64 {
	const leastShift, oneSign = 1e-11, 0.9
	if largest(v) == 0 {
		return 0
	}
	v = unit(v)
	var signed, unsigned, terms float64
	for i, vi := range v {
		col, val := a.Row(i)
		sum := 0.0
		for k, j := range col {
			term := float64(vi * float64(val[k]*v[j]))
			sum, terms = sum+term, terms+math.Abs(term)
		}
		signed, unsigned = signed+sum, unsigned+math.Abs(sum)
	}
	if size := math.Abs(signed); size > leastShift*terms && size > oneSign*unsigned {
		return size / terms
	}
	return 0
}

// NullOf returns those of the null vectors that a takes to zero. A matrix that stands in for A need not.
func (d Data) NullOf(a *sparse.CSR) [][]float64 {
	return slices.DeleteFunc(slices.Clone(d.Null), func(v []float64) bool {
		row, _ := defect(a, v, givenDefect)
		return row >= 0 || shift(a, v) > 0
	})
}

// LeastResidual returns the part of b along those of the null vectors that Aᵀ too takes to
// zero, over ‖b‖. No product Ax has a part there, so no x has a smaller relative residual.
func LeastResidual(a *sparse.CSR, null [][]float64, b []float64) float64 {
	if len(null) == 0 || largest(b) == 0 {
		return 0
	}
	transposed, direction := a.Transpose(), unit(b)
	squares := 0.0
	for _, v := range null {
		// A vector with few digits can show only a large part.
		const largePart = 1e-3
		along, limit := dot(v, direction), foundDefect
		if math.Abs(along) > largePart {
			limit = givenDefect
		}
		if row, _ := defect(transposed, v, limit); row < 0 {
			squares += float64(along * along)
		}
	}
	return math.Sqrt(squares)
}

// orthonormal returns an orthonormal basis of the span of the vectors of a word, which
// must be independent.
func orthonormal(word string, vectors [][]float64) (basis [][]float64, err error) {
	for k, v := range vectors {
		if largest(v) == 0 {
			return nil, fmt.Errorf("vector %d of %s= is zero; leave it out", k+1, word)
		}
		w := outside(basis, v)
		if math.Sqrt(dot(w, w)) < leastNew {
			return nil, fmt.Errorf("the vectors of %s= are dependent: vector %d is a combination of those before it; leave it out", word, k+1)
		}
		basis = append(basis, unit(w))
	}
	return basis, nil
}

// outside returns the part of v/‖v‖ that is orthogonal to an orthonormal basis. It is Gram-Schmidt, twice over.
func outside(basis [][]float64, v []float64) []float64 {
	w := unit(v)
	for range 2 {
		for _, q := range basis {
			along := dot(q, w)
			for i := range w {
				w[i] -= float64(along * q[i])
			}
		}
	}
	return w
}

// unit returns v/‖v‖, whatever the size of v, which is not zero.
func unit(v []float64) []float64 {
	w, scale := make([]float64, len(v)), largest(v)
	for i, x := range v {
		w[i] = x / scale
	}
	norm := math.Sqrt(dot(w, w))
	for i := range w {
		w[i] /= norm
	}
	return w
}

func largest(v []float64) (size float64) {
	for _, x := range v {
		size = max(size, math.Abs(x))
	}
	return size
}

// dot is not package kernel's, whose tests build their matrices with this package.
func dot(x, y []float64) (sum float64) {
	for i := range x {
		sum += float64(x[i] * y[i])
	}
	return sum
}

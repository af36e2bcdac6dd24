package system

import (
	"errors"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/realform"
	"github.com/pcgsgrid/pcgsgrid/internal/symmetry"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// Imaginary has the imaginary parts of a problem. Each is nil for zero, and a matrix has the pattern of its real part.
type Imaginary struct {
	A, Pmat *sparse.CSR
	B       []float64
	MoreB   [][]float64
}

// Any reports whether the problem is complex.
func (im Imaginary) Any() bool { return im.A != nil || im.Pmat != nil || im.B != nil }

// RealForm returns the problem that has the real parts p and the given imaginary ones. If there are none, that is p.
func RealForm(p Problem, im Imaginary) (_ Problem, err error) {
	if !im.Any() {
		return p, nil
	}
	n, _ := p.A.Dims()
	p.Complex, p.Notes = true, append(slices.Clip(p.Notes), realform.Note(n))
	p.B, p.X = realform.Vector(p.B, im.B), realform.Vector(p.X, nil)
	p.MoreB = slices.Clone(p.MoreB)
	for k, b := range p.MoreB {
		var imaginary []float64
		if im.MoreB != nil {
			imaginary = im.MoreB[k]
		}
		p.MoreB[k] = realform.Vector(b, imaginary)
	}
	p.A, err = realform.Matrix(p.A, im.A)
	if err == nil && p.Side.Pmat != nil {
		p.Side.Pmat, err = realform.Matrix(p.Side.Pmat, im.Pmat)
	}
	return p, err
}

// ownMatrix returns a real matrix of the user's own order, with entries of the user's own sizes: A, or the moduli of a complex one.
func ownMatrix(p Problem) (*sparse.CSR, error) {
	switch {
	case !p.Complex:
		return p.A, nil
	case !realform.Holds(p.A) || p.Side.Pmat != nil && !realform.Holds(p.Side.Pmat):
		return nil, errors.New("the problem is marked as complex, but its matrix is not made of blocks [a −b; b a]")
	}
	return realform.Moduli(p.A), nil
}

// setComplex turns the facts of the moduli into those of the complex matrix with the given real form.
func (f *Facts) setComplex(form *sparse.CSR) {
	f.Complex, f.Stored, f.Symmetric = true, form.Stored(), symmetry.Holds(form, form.Diagonal())
	f.Hash = hash(func(put func(uint64)) {
		put(1 << 63) // no row is so long, so no real matrix has this hash
		putMatrix(put, form)
	})
	var offDiagonal, equal, conjugate int
	re, im := realform.Parts(form)
	for i := range f.N {
		col, a := re.Row(i)
		_, b := im.Row(i)
		for k, j := range col {
			if int(j) == i || a[k] == 0 && b[k] == 0 {
				continue
			}
			offDiagonal++
			image := complex(re.At(int(j), i), im.At(int(j), i))
			if image == complex(a[k], b[k]) {
				equal++
			}
			if image == complex(a[k], -b[k]) {
				conjugate++
			}
		}
	}
	if offDiagonal > 0 {
		f.ValueSymmetry = float64(max(equal, conjugate)) / float64(offDiagonal)
	}
}

// Standard returns the exact solution that a function such as [Ones] makes. That of a complex system has those real parts.
func (s *System) Standard(standard func(n int) []float64) []float64 {
	x := standard(s.Facts.N)
	if s.Facts.Complex {
		return realform.Vector(x, nil)
	}
	return x
}

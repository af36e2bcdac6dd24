package structure

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/realform"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// ResolveComplex is [Resolve] for a complex matrix, given as its real form and as its moduli. What is given,
// and the facts, are of the complex unknowns, but for a Pmat, which is a real form. The data is of the real form.
func ResolveComplex(form, moduli *sparse.CSR, given Data) (Data, Facts, error) {
	n, _ := moduli.Dims()
	pmat := given.Pmat
	given.Pmat = nil
	if err := check(n, given); err != nil {
		return Data{}, Facts{}, err
	}
	if err := check(2*n, Data{Pmat: pmat}); err != nil {
		return Data{}, Facts{}, err
	}
	own, f, err := resolveLayout(moduli, given)
	if err != nil {
		return Data{}, Facts{}, err
	}
	d := own.realForm(n)
	d.Pmat, f.Pmat = pmat, pmat != nil
	if err := d.setNull(form, bothParts(given.Null), &f); err != nil {
		return Data{}, Facts{}, err
	}
	// The null vectors are real if they were given, and multiples of 1 + i if they were found.
	var null [][]float64
	for _, v := range d.Null[:len(d.Null)-len(given.Null)] {
		null = append(null, realParts(v))
	}
	own.Null, err = orthonormal("null", null)
	d.Null, d.complex, f.Null = bothParts(own.Null), &own, len(null)
	return d, f, err
}

// Complex returns the side data of the complex unknowns, without Pmat, if d is that of their real form.
func (d Data) Complex() (own Data, isComplex bool) {
	if d.complex == nil {
		return Data{}, false
	}
	return *d.complex, true
}

// realForm returns the side data of n complex unknowns for their two parts. Coordinates become
// modes, since the two parts of a scalar would pass for the displacements of a plane body.
func (d Data) realForm(n int) Data {
	form := Data{Block: 2 * max(d.Block, 1)}
	if !d.OnlyTranslations() {
		form.Modes = bothParts(d.NearNull(n))
	}
	for _, field := range d.Fields {
		form.Fields = append(form.Fields, field, field)
	}
	if d.first != nil {
		form.first = new(d.first.realForm(len(members(d.Fields, 0))))
	}
	return form
}

// bothParts returns the real forms of the vectors, and then those of i times each.
func bothParts(vectors [][]float64) [][]float64 {
	var re, im [][]float64
	for _, v := range vectors {
		re, im = append(re, realform.Vector(v, nil)), append(im, realform.Vector(nil, v))
	}
	return slices.Concat(re, im)
}

func realParts(form []float64) []float64 {
	re := make([]float64, len(form)/2)
	for i := range re {
		re[i] = form[2*i]
	}
	return re
}

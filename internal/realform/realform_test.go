package realform_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/realform"
)

func TestTheRealFormMultipliesAsTheComplexMatrixDoes(t *testing.T) {
	re, im := testenv.Dense([]float64{1, 2}, []float64{0, 3}), testenv.Dense([]float64{4, -5}, []float64{0, 4})
	form, x, got := testenv.Must(realform.Matrix(re, im)), []float64{1, 2, 3, -1}, make([]float64, 4)
	form.MulVec(got, x)
	first, second := (1+4i)*(1+2i)+(2-5i)*(3-1i), (3+4i)*(3-1i)
	if !slices.Equal(got, []float64{real(first), imag(first), real(second), imag(second)}) {
		t.Error(got)
	}
	if a, b := realform.Parts(form); a.At(0, 1) != 2 || b.At(0, 1) != -5 || a.Stored() != 3 || realform.Moduli(form).At(1, 1) != 5 {
		t.Error("the parts differ")
	}
	if !realform.Holds(form) || realform.Holds(re) {
		t.Error("Holds is wrong")
	}

	form = testenv.Must(realform.Matrix(re, nil))
	form.MulVec(got, x)
	if a, b := realform.Parts(form); !slices.Equal(got, []float64{7, 0, 9, -3}) || form.Stored() != 6 || a.At(0, 1) != 2 || b.NNZ() != 0 {
		t.Error("for a real matrix:", got)
	}
}

func TestAbsNeitherOverflowsNorHidesANaN(t *testing.T) {
	if got := realform.Abs(complex(0x3p1000, -0x4p1000)); got != 0x5p1000 {
		t.Error(got)
	}
	if got := realform.Abs(complex(1, math.NaN())); !math.IsNaN(got) {
		t.Error(got)
	}
}

package matfile

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

func TestVariedPETScFilesReadBack(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		n, a := drawFull(t)
		size, b := pick(t, 4, 8), pick(t, nil, drawVector(t, n))
		file := petscMatrix(size, a)
		if rapid.Bool().Draw(t, "dense") {
			a = withoutZeros(a)
			file = petscIntegers(size, 1211216, float64(n), float64(n), -1) + encode(">f8", slices.Concat(denseRows(a)...)...)
		}
		if b != nil {
			file += petscVector(size, b) + pick(t, "", petscVector(size, make([]float64, n)), petscIntegers(size, 1211218, 2, 0, 1))
		}
		wantSystem(t, inMemory(packedSomehow(t, []byte(file))), a, b)
	})
}

func TestEachPETScMatrixHasItsOwnVector(t *testing.T) {
	f := inMemory(petscMatrix(4, small) + petscVector(4, []float64{1, 2, 3}) + petscMatrix(4, small.Transpose()) + petscVector(4, []float64{4, 5, 6}))
	_, err := f.Matrix(t.Context())
	wantError(t, err, "mat1 (3×3) and mat2 (3×3)", "var=mat1")
	f.Variable = "mat2"
	wantSystem(t, f, small.Transpose(), []float64{4, 5, 6})
}

func TestAPETScVectorOfAnotherLengthIsNotTheB(t *testing.T) {
	// The 2-vector follows the 3×3 matrix, but can only belong to the 2×2 one.
	two := testenv.Dense([]float64{1, 0}, []float64{0, 2})
	f := inMemory(petscMatrix(4, two) + petscMatrix(4, small) + petscVector(4, []float64{7, 8}))
	f.Variable = "mat1"
	wantSystem(t, f, two, []float64{7, 8})
	f.Variable = "mat2"
	wantSystem(t, f, small, nil)
}

func TestBadPETScFiles(t *testing.T) {
	head := petscIntegers(4, 1211216, 1, 1, 1, 1, 0)
	for file, want := range map[string]string{
		head + encode(">f8", 1, 0, 0):                               "more follows the values",
		head + "\x3f\xfd" + strings.Repeat("\x55", 14):              "quadruple precision", // 1/3
		petscIntegers(4, 1211216, 1, 1, 1, 0, 0) + encode(">f8", 1): "the rows hold 0 entries, but the header declares 1",
		petscIntegers(8, 1211216, 1, 1, 1, 1, 1) + encode(">f8", 1): "f (mat1): the index 1 is outside 0..0",
		petscIntegers(4, 1211216, -2, -2, 0):                        "negative size",
		petscVector(4, []float64{1, 2}):                             "give it with rhs=",
	} {
		_, err := readBytes([]byte(file), Limits{})
		wantError(t, err, want)
	}
	wantNoPrefixReads(t, []byte(petscMatrix(8, small)))
}

func TestPETScInSinglePrecision(t *testing.T) {
	file := petscIntegers(4, 1211216, 2, 2, 2, 1, 1, 0, 1) + encode(">f4", 1.5, -3)
	a := testenv.Dense([]float64{1.5, 0}, []float64{0, -3})
	wantSystem(t, inMemory(file), a, nil)
	wantSystem(t, inMemory(file+petscIntegers(4, 1211214, 2)+encode(">f4", 1, 0)), a, []float64{1, 0})
	// Doubles that have lost their second half are no singles.
	cut := petscIntegers(4, 1211214, 8) + encode(">f8", 0.1, 1.0/3, 0.7, 0.123)
	_, err := inMemory(cut).Vector(t.Context(), 8, RHS{})
	wantError(t, err, "cut short")
}

func TestPETScsDumpIsAThenPmatThenB(t *testing.T) {
	b := []float64{1, 2, 3}
	f := inMemory(petscMatrix(4, small) + petscMatrix(4, small.Transpose()) + petscVector(4, b) + petscVector(4, []float64{7, 7, 7}))
	if !wantSystem(t, f, small, b).HasPmat {
		t.Error("no pmat was found")
	}
	for _, side := range []Side{testenv.Must(f.IncludedSide(t.Context(), Pmat)), testenv.Must(f.Side(t.Context(), Pmat, 3))} {
		if canonical(t, side.Matrix) != canonical(t, small.Transpose()) {
			t.Error("pmat is not the second matrix")
		}
	}
	f.Variable = "mat2"
	wantSystem(t, f, small.Transpose(), b)
}

func TestRealVectorsMayFollowAComplexPETScSystem(t *testing.T) {
	a, b := petscIntegers(4, 1211216, 1, 1, 1, 1, 0)+encode(">f8", 1, 2), petscIntegers(4, 1211214, 1)+encode(">f8", 3, 4)
	f := inMemory(a + b + petscVector(4, []float64{5, 6, 7}) + petscVector(4, []float64{8, 9}))
	f.Variable = "mat1"
	v, err := f.Included(t.Context(), RHS{})
	if err != nil || !slices.Equal(slices.Concat(v.B, v.Imag), []float64{3, 4}) {
		t.Error(v, err)
	}
	_, err = inMemory(a+b[:len(b)-8]).Included(t.Context(), RHS{})
	wantError(t, err, "cut short")
}

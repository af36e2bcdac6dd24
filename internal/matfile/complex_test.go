package matfile

import (
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/realform"
)

// acceptedComplex has for each file the lines of its matrix as a general one.
var acceptedComplex = map[string]string{
	market("coordinate complex general", "2 2 3|1 1 1 2|2 1 0 -3|1 1 1 1"):                      "2 2 2|1 1 2 3|2 1 0 -3",
	market("coordinate complex symmetric", "2 2 1|2 1 1 2"):                                     "2 2 2|1 2 1 2|2 1 1 2",
	market("coordinate complex hermitian", "2 2 2|2 1 1 2|2 2 3 0"):                             "2 2 3|1 2 1 -2|2 1 1 2|2 2 3 0",
	market("coordinate complex skew-symmetric", "2 2 1|2 1 1 2"):                                "2 2 2|1 2 -1 -2|2 1 1 2",
	market("array complex general", "2 2|1 2|0 3|0 0|4 0"):                                      "2 2 3|1 1 1 2|2 1 0 3|2 2 4 0",
	market("array complex hermitian", "2 2|1 0|2 3|4 0"):                                        "2 2 4|1 1 1 0|1 2 2 -3|2 1 2 3|2 2 4 0",
	market("coordinate complex general", "1 1 1 1 0|1 1 1 2|1 3 4"):                             "1 1 1|1 1 1 2",
	market("coordinate complex general", "%%AMGX diagonal rhs|1 1 0|1 2|3 4"):                   "1 1 1|1 1 1 2",
	boeing("CUA 2 2 2|(3I2)(2I2)(3F4.1)| 1 2 3| 2 1| 1.0 2.0 3.0| 4.0"):                         "2 2 2|1 2 3 4|2 1 1 2",
	boeing("CHA 2 2 1|(3I2)(2I2)(2F4.1)| 1 2 2| 2| 1.0 2.0"):                                    "2 2 2|1 2 1 -2|2 1 1 2",
	boeing("CSA 2 2 1|(3I2)(2I2)(2F4.1)| 1 2 2| 2| 1.0 2.0"):                                    "2 2 2|1 2 1 2|2 1 1 2",
	boeing("CZA 2 2 1|(3I2)(2I2)(2F4.1)| 1 2 2| 2| 1.0 2.0"):                                    "2 2 2|1 2 -1 -2|2 1 1 2",
	petscIntegers(4, 1211216, 1, 1, 1, 1, 0) + encode(">f8", 1, 2):                              "1 1 1|1 1 1 2",
	npyHeader(">c8", false, 1, 1) + encode(">f4", 1, 2):                                         "1 1 1|1 1 1 2",
	lines("# name: A|# type: sparse complex matrix|# nnz: 1|# rows: 2|# columns: 2|2 1 (1,-2)"): "2 2 1|2 1 1 -2",
}

var complexVectors = []string{
	market("array complex general", "3 1|1 2|0 -3|4 0"),
	"%%MatrixMarket vector coordinate complex general\n3\n1 1 2\n2 0 -3\n3 4 0\n",
	"t\n5 1 1 1 1\nCUA 3 3 1\n(4I2)(1I2)(2F4.1)(6F3.0)\nF 1\n 1 2 2 2\n 1\n 8.0 1.0\n 1. 2. 0.-3. 4. 0.\n",
	" (1e0+2e0j)\n (0-3j)\n (4+0j)\n",
	"b\n1+2i\n0-3i\n4\n",
	"Vec Object: 1 MPI process\n  type: seq\n1. + 2. i\n0. - 3. i\n4.\n",
	"#LIS A vec\n1\n# 0 3\n1 2 0 -3 4 0\n",
}

// complexText returns a matrix that was read as a general Matrix Market file.
func complexText(t fataler, m Matrix) string {
	var text strings.Builder
	must(t, WriteComplexMatrix(&text, testenv.Must(realform.Matrix(m.A, m.Imag))))
	return text.String()
}

func TestComplexMatrices(t *testing.T) {
	for file, want := range acceptedComplex {
		m, err := readBytes([]byte(file), Limits{})
		if err != nil || complexText(t, m) != market("coordinate complex general", want) {
			t.Errorf("%q: %v, or not %s", file, err, want)
		}
	}
}

func TestComplexVectors(t *testing.T) {
	var written strings.Builder
	must(t, WriteColumns(&written, true, []float64{1, 2, 0, -3, 4, 0}))
	for _, file := range append(slices.Clip(complexVectors), written.String()) {
		v, err := inMemory(file).Vector(t.Context(), 3, RHS{})
		if err != nil || !slices.Equal(v.B, []float64{1, 0, 4}) || !slices.Equal(v.Imag, []float64{2, -3, 0}) {
			t.Errorf("%q: %v, %v", file, v, err)
		}
	}
}

func TestAComplexTriangleIsMirroredEitherWay(t *testing.T) {
	f := inMemory(market("coordinate complex general", "2 2 1|1 2 1 2"))
	for symmetry, want := range map[Symmetry]string{Symmetric: "2 2 2|1 2 1 2|2 1 1 2", Hermitian: "2 2 2|1 2 1 2|2 1 1 -2"} {
		f.Symmetry = symmetry
		if got := complexText(t, testenv.Must(f.Matrix(t.Context()))); got != market("coordinate complex general", want) {
			t.Errorf("%s: %s", symmetry, got)
		}
	}
}

func TestSideVectorsMustBeReal(t *testing.T) {
	_, err := inMemory(complexVectors[0]).Side(t.Context(), Null, 3)
	wantError(t, err, "null= has imaginary parts")
	side, err := inMemory(market("array complex general", "3 1|1 0|2 0|3 0")).Side(t.Context(), Null, 3)
	if err != nil || !slices.Equal(side.Vectors[0], []float64{1, 2, 3}) {
		t.Error(side, err)
	}
}

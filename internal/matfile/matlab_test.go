package matfile

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

func TestVariedMATFilesReadBack(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		_, a := drawFull(t)
		n, _ := a.Dims()
		w, b := pick[matWriter](t, "<", ">"), drawVector(t, n)
		matrix := func(name string) string { return w.sparse(name, a) }
		if rapid.Bool().Draw(t, "dense") {
			a = withoutZeros(a)
			matrix = func(name string) string { return w.dense(name, n, n, slices.Concat(denseRows(a.Transpose())...)...) }
		}
		variables := append(pick(t,
			[]string{matrix("K"), w.dense("f", n, 1, b...), w.dense("x", n, 1, make([]float64, n)...)},
			[]string{w.structure("Problem", "title", w.text("", "a title"), "b", w.dense("", n, 1, b...), "A", matrix(""), "aux", w.structure("", "M", matrix("")))},
			[]string{w.structure("s", "empty", w.element(14, ""), "inner", w.structure("", "K", matrix(""))), w.dense("load", 1, n, b...)},
		), w.dense("tolerance", 1, 1, 0.5), w.text("comment", "words"))
		variables = rapid.Permutation(variables).Draw(t, "order")
		for k, v := range variables {
			if rapid.Bool().Draw(t, "compressed") {
				variables[k] = w.compress(t, v)
			}
		}
		wantSystem(t, inMemory(packedSomehow(t, []byte(w.file(variables...)))), a, b)
	})
}

func TestTheCollectionsZerosAreStored(t *testing.T) {
	w := littleMat
	file := matFile(w.structure("Problem", "A", w.sparse("", testenv.Dense([]float64{1, 0}, []float64{0, 2})),
		"Zeros", w.sparse("", testenv.Dense([]float64{0, 1}, []float64{0, 0})), "svals", w.dense("", 2, 1, 2, 1)))
	wantSystem(t, inMemory(file), testenv.Must(readBytes([]byte(coordinates("2 2 3|1 1 1|1 2 0|2 2 2")), Limits{})).A, nil)
}

func TestChoosingVariables(t *testing.T) {
	w := littleMat
	f := inMemory(matFile(w.sparse("K", small), w.sparse("M", small.Transpose()), w.dense("f", 3, 1, 1, 2, 3), w.dense("g", 3, 1, 4, 5, 6)))
	_, err := f.Matrix(t.Context())
	wantError(t, err, "f: several variables could be A: K (3×3) and M (3×3); name one, as in var=K")
	f.Variable = "N"
	_, err = f.Matrix(t.Context())
	wantError(t, err, "var=N names no numeric array; the file holds K (3×3), M (3×3), f (3×1) and g (3×1)")
	f.Variable = "M"
	if m, err := f.Matrix(t.Context()); err != nil || m.A.At(0, 2) != -4 || m.RHS != "in one of f (3×1) and g (3×1)" {
		t.Errorf("got %+v, %v", m, err)
	}
	_, err = f.Included(t.Context(), RHS{})
	wantError(t, err, "several variables could be b", "rhsvar=f")
	if v, err := f.Included(t.Context(), RHS{Variable: "g"}); err != nil || !slices.Equal(v.B, []float64{4, 5, 6}) {
		t.Errorf("got %v, %v", v, err)
	}
	f = inMemory(four)
	f.Variable = "A"
	_, err = f.Matrix(t.Context())
	wantError(t, err, "no named variables")
}

func TestBadMATFiles(t *testing.T) {
	w := littleMat
	sparse := func(indices, pointers []float64) string {
		return matFile(w.array("A", 5, 2, 2, 2, w.element(5, w.words(indices...))+w.element(5, w.words(pointers...))+w.values([]float64{1, 2})))
	}
	wrongSum := []byte(matFile(w.compress(t, w.sparse("A", small))))
	wrongSum[len(wrongSum)-1] ^= 1
	for file, want := range map[string]string{
		"MATLAB 7.3 MAT-file" + strings.Repeat(" ", 105) + "\x00\x02IM": "version 7.3, which is HDF5 and is not read; in MATLAB or Octave, load it and write it again with: save -v7 A.mat A",
		matFile(w.array("A", 0x806, 0, 2, 2, "")):                       "f (A): the file holds less than it declares",
		matFile(w.array("A", 0x209, 0, 2, 2, "")):                       "only a pattern",
		matFile(w.text("s", "words")):                                   "no square matrix, but no numeric array",
		matFile(w.dense("A", 2, 3, 1, 2, 3, 4, 5, 6)):                   "2×3, not square",
		matFile(w.dense("A", 2, 2, 1, 2, 3)):                            "a 2×2 array has 3 values",
		matFile(w.dense("A", 2, 2, 1, notANumber, 3, 4)):                "the entry (2, 1), counted from 1, is NaN",
		sparse([]float64{0, 2}, []float64{0, 1, 2}):                     "the index 2 is outside 0..1",
		sparse([]float64{0, 1}, []float64{0, 2, 1}):                     "fall from 2 to 1",
		sparse([]float64{0, 1}, []float64{0, 1, 3}):                     "the pointer 3 is outside",
		string(wrongSum): "zlib data is damaged",
	} {
		_, err := readBytes([]byte(file), Limits{})
		wantError(t, err, want)
	}
	wantNoPrefixReads(t, []byte(matFile(w.sparse("A", small))))
	wantNoPrefixReads(t, []byte(matFile(w.compress(t, w.sparse("A", small)))))
}

func TestTheCollectionsMATFilesEqualItsMatrixMarket(t *testing.T) {
	shared, compared := testenv.Shared(t), 0
	for name, rhs := range map[string]string{"mahindas": "in the file, as Problem.b", "mcca": "", "orsirr_1": "", "sherman5": "in the file, as Problem.b"} {
		m, err := Read(t.Context(), filepath.Join(shared, "formats", name+".mat"), Limits{})
		must(t, err)
		if m.RHS != rhs {
			t.Errorf("%s: the right-hand side is %q", name, m.RHS)
		}
		for _, twin := range testenv.Must(filepath.Glob(filepath.Join(shared, "*matrices", name+".*"))) {
			compared++
			if canonical(t, m.A) != canonical(t, testenv.Must(Read(t.Context(), twin, Limits{})).A) {
				t.Errorf("%s differs from its MAT-file", twin)
			}
		}
	}
	if compared < 2 {
		t.Errorf("only %d were compared", compared)
	}
}

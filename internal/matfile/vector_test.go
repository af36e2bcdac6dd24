package matfile

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

func TestVectorForms(t *testing.T) {
	for _, file := range []string{
		market("array real general", "3 1|1.5|0|-2"),
		market("array real general", "1 3|1.5|0|-2"),
		market("coordinate real general", "3 1 2|3 1 -2|1 1 1.5"),
		market("coordinate real general", "1 3 3|1 3 -2|1 1 1|1 1 .5"),
		"%%MatrixMarket vector coordinate real general\n3\n1 1.5\n2 0\n3 -2\n",
		"%%MatrixMarket vector coordinate real general\n3 2\n3 -2\n1 1.5\n",
		"%%MatrixMarket vector array real general\n3\n1.5\n0\n-2\n",
		"1.5 0 -2 \n",
		"1.5, 0, -2,\n",
		"1.5,\n0,\n-2,\n",
		"1,5;0;-2\n",
		"\"b\"\n\"1.5\"\n\"0\"\n\"-2\"\n",
		",0\n0,1.5\n1,0\n2,-2\n",
		"\"\",\"x\"\n\"1\",1.5\n\"2\",0\n\"3\",-2\n",
		"Vec Object: 2 MPI processes\n  type: mpi\nProcess [0]\n1.5\nProcess [1]\n0.\n-2.\n",
		"Vec Object: b 1 MPI process\n  type: seq\n0: 1.5\n1: 0.\n2: -2.\n",
		"%Vec Object: b 1 MPI process\n%  type: seq\nb = [\n1.5\n0\n-2\n];\n",
		"3\n1.5\n0\n-2\n",
		"3\n1.5 0 -2\n",
		"** Assembled nodal loads\n*CLOAD, REAL\n3 -2\n1 1.5\n",
		"3 1\n1.5\n0\n-2\n",
		"3\n1.5 0\n-2\n",
		"1.5 0\n-2\n",
		"#LIS A vec\n2\n# 0 1\n1.5\n# 1 2\n0 -2\n",
		"0 0\n0 1\n1 -1.0e0\n1 2\n1 1\n2 -2\n0 0.5\n",
		"# name: b\n# type: matrix\n# rows: 1\n# columns: 3\n 1.5 0 -2\n",
		hypreVector(0, 1.5) + hypreVector(1, 0, -2),
		petscIntegers(4, 1211214, 3) + encode(">f4", 1.5, 0, -2),
		"0 2\n0 1.5\n1 0\n2 -2\n",
		"1 1\n1 1.5\n2 3\n2 0\n3 -2\n",
		coordinates("3 3 1 1 0|1 1 1|1 1.5|2 0|3 -2"),
		npy("<f4", false, []float64{1.5, 0, -2}, 3),
		petscVector(8, []float64{1.5, 0, -2}),
		matFile(littleMat.dense("x", 3, 1, 7, 7, 7), littleMat.dense("f", 1, 3, 1.5, 0, -2)),
		"\uFEFF# b\r\n 0.15D1\r\n\r\n0 % middle\r\n-2",
		string(gzipped(t, []byte("1.5\n0\n-2\n"))),
		string(tarred(t, "a/a.mtx", four, "a/a_x.mtx", "1\n1\n1", "a/a_b.mtx", "1.5\n0\n-2")),
	} {
		v, err := File{Path: saved(t, "b", []byte(file))}.Vector(t.Context(), 3, RHS{})
		if err != nil || !slices.Equal(v.B, []float64{1.5, 0, -2}) {
			t.Errorf("%.100q: got %v, %v", file, v.B, err)
		}
	}
}

func TestBadVectors(t *testing.T) {
	for file, want := range map[string]string{
		"1\n2\n":                               "b:1: the right-hand side has 2 values, but the matrix has 3 rows",
		"1\n2\n3\n4\n":                         "b:1: the right-hand side has 4 values",
		"1 2\n3 4\n5 6\n":                      "b:1: the right-hand side is 3×2; choose a column",
		"1,5\n2,5\n3,5\n":                      "decimal commas",
		"1,5\n2\n3\n":                          "b:2: found 1 number",
		"load\nNA\n1\n2\n":                     "b:2: the value \"NA\" stands for one that is missing",
		"load\n\"\"\n1\n2\n":                   "b:2: the line is empty",
		"3\n1 2\n":                             "line 1 declares 3 values, but 2 follow",
		"1\n2 3\n":                             "b:2: found 2 numbers",
		"0 2\n0 1.5\n1 2.5\n":                  "ends after 2 of them; the file is cut short",
		"#LIS A vec\n1\n# 0 3\n1 2\n":          "2 values for their 3 rows",
		hypreVector(0, 1.5):                    "the rows 1 to 2 are missing",
		"1,,3\n":                               "b:1: cell 2",
		"nan\n1\n2\n3\n":                       "b:1: the value \"nan\" is NaN",
		"1x\n1\n2\n3\n":                        "b:1: the value \"1x\" is not a number",
		"1,500;2,250;3\n":                      "a decimal comma or a thousands separator",
		"1\n2,5\n3\n":                          "b:2: the value \"2,5\" has a decimal comma",
		"1\nnan\n3\n":                          "NaN",
		"":                                     "empty",
		"version https://git-lfs.github.com/":  "Git LFS",
		market("array real general", "2 1"):    "has 2 values, but the matrix has 3 rows",
		market("array real general", "3 3"):    "is 3×3",
		market("array real general", "3 1|1|"): "fewer entries",
	} {
		_, err := File{Path: saved(t, "b", []byte(file))}.Vector(t.Context(), 3, RHS{})
		wantError(t, err, want)
	}
}

func TestColumns(t *testing.T) {
	for _, file := range []string{
		market("array real general", "3 2|1|2|3|4|5|6"),
		coordinates("3 2 4|1 2 4|2 2 5|3 2 6|1 1 1"),
		"b1,b2\n1,4\n2,5\n3,6\n",
		npy("<i2", false, []float64{1, 4, 2, 5, 3, 6}, 3, 2),
		"t\n5 1 1 1 2\nRUA 3 3 1\n(4I2)(1I2)(1F4.1)(4F2.0)\nF 2\n 1 2 2 2\n 1\n 8.0\n1.2.3.4.\n5.6.\n",
		"t\n6 1 1 1 3\nRUA 3 3 1\n(4I2)(4I2)(1F4.1)(4F2.0)\nMNN 2 4\n 1 2 2 2\n 1\n 8.0\n 1 2 5\n 1 1 2 3\n1.4.5.6.\n",
	} {
		v, err := inMemory(file).Vector(t.Context(), 3, RHS{Column: 2})
		if err != nil || !slices.Equal(v.B, []float64{4, 5, 6}) {
			t.Errorf("%q: got %v, %v", file, v.B, err)
		}
		_, err = inMemory(file).Vector(t.Context(), 3, RHS{})
		wantError(t, err, "is 3×2", "column=")
		_, err = inMemory(file).Vector(t.Context(), 3, RHS{Column: 3})
		wantError(t, err, "column=3, but the right-hand side has 2 columns")
	}
}

func TestEachColumnIsTheOneNamed(t *testing.T) {
	f := inMemory("1 3 5 7\n2 4 6 8\n")
	for k, want := range [][]float64{{1, 2}, {3, 4}, {5, 6}, {7, 8}} {
		v, err := f.Vector(t.Context(), 2, RHS{Column: k + 1})
		if err != nil || !slices.Equal(v.B, want) {
			t.Errorf("column=%d: got %v, %v, want %v", k+1, v.B, err, want)
		}
	}
}

func TestARowLongerThanOtherLines(t *testing.T) {
	const n = 100_000
	v, err := inMemory(strings.Repeat("-1.2500000000000000e+00,", n-1)+"7\r\n").Vector(t.Context(), n, RHS{})
	if err != nil || v.B[n-2] != -1.25 || v.B[n-1] != 7 {
		t.Error(err)
	}
}

func TestVariedVectorsReadBack(t *testing.T) {
	testenv.Check(t, func(rt *rapid.T) {
		b := drawVector(rt, rapid.IntRange(1, 12).Draw(rt, "n"))
		quote, after := pick(rt, "", `"`), pick(rt, "", ",", " ")
		var cells []string
		for _, v := range b {
			cells = append(cells, quote+spell(rt, v)+quote)
		}
		lines := strings.Split(strings.Join(cells, after+"\n")+after, "\n")
		if rapid.Bool().Draw(rt, "one row") {
			lines = []string{strings.Join(cells, pick(rt, " ", "\t", ",", ", ", ";")) + after}
		}
		heading := pick(rt, nil, []string{"größe"}, []string{"Vec Object: 1 MPI process", "  type: seq"})
		v, err := inMemory(testenv.Save(rt, append(heading, lines...))).Vector(t.Context(), len(b), RHS{})
		if err != nil || !sameBits(v.B, b) {
			rt.Fatalf("%q gave %v, %v", lines, v.B, err)
		}
	})
}

func TestFullLinesOfValuesAreOneVectorButNotCoordinates(t *testing.T) {
	f := inMemory("1 2 3 4\n5 6 7 8\n")
	if v, err := f.Vector(t.Context(), 8, RHS{}); err != nil || !slices.Equal(v.B, []float64{1, 2, 3, 4, 5, 6, 7, 8}) {
		t.Error(v, err)
	}
	if side, err := f.Side(t.Context(), Coords, 8); err != nil || len(side.Vectors) != 2 {
		t.Error(side, err)
	}
	// These are as likely rows and values.
	_, err := inMemory("1 2\n3 4\n").Vector(t.Context(), 4, RHS{})
	wantError(t, err, "is 2×2")
}

func TestAbaqussLoadsGoToTheirNodes(t *testing.T) {
	m := testenv.Must(readBytes([]byte(lines("7,1,7,1,1|20,3,20,3,1|-1,2,-1,2,1")), Limits{}))
	f := inMemory(lines("** Assembled nodal loads|*CLOAD, REAL|20,3,  5.4e+00|*CLOAD, IMAGINARY|-1,2, 9"))
	v, err := f.Vector(t.Context(), 3, RHS{Numbering: m.Numbering})
	if err != nil || !slices.Equal(v.B, []float64{0, 0, 5.4}) || !slices.Equal(v.Imag, []float64{9, 0, 0}) {
		t.Error(v, err)
	}
	_, err = f.Vector(t.Context(), 3, RHS{})
	wantError(t, err, "f:3:", "the same FORMAT")
	_, err = inMemory(lines("*CLOAD|7,2,1")).Vector(t.Context(), 3, RHS{Numbering: m.Numbering})
	wantError(t, err, "no unknown for node 7 in direction 2")
}

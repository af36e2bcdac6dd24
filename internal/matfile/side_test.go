package matfile

import (
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

const identity4 = "4 4 4|1 1 1|2 2 1|3 3 1|4 4 1"

var twoVectors = [][]float64{{1.5, 0, 3, 4}, {5, 6, -7, 8}}

func TestSideVectorsInEveryForm(t *testing.T) {
	byColumns, byRows := slices.Concat(twoVectors...), []float64{1.5, 5, 0, 6, 3, -7, 4, 8}
	table := "1.5 5\n0 6\n3 -7\n4 8\n"
	for name, file := range map[string]string{
		"table": table, "rows": "1.5 0 3 4\n5 6 -7 8\n", "CSV": "x,y\r\n1.5,5\r\n0,6\r\n3,-7\r\n4,8\r\n",
		"array":       market("array real general", "4 2|1.5|0|3|4|5|6|-7|8"),
		"coordinates": coordinates("4 2 7|1 1 1.5|3 1 3|4 1 4|1 2 5|2 2 6|3 2 -7|4 2 8"),
		"npy":         npy("<f8", false, byRows, 4, 2), "npy of rows": npy("<f4", false, byColumns, 2, 4),
		"MAT":     matFile(littleMat.dense("b", 4, 1, 1, 2, 3, 4), littleMat.dense("V", 4, 2, byColumns...)),
		"PETSc":   petscVector(4, twoVectors[0]) + petscVector(4, twoVectors[1]),
		"archive": string(tarred(t, "a/a.mtx", coordinates(identity4), "a/a_coord.txt", table, "a/a_rbm.txt", table, "a/a_null.txt", table)),
	} {
		for _, kind := range []SideKind{Coords, Modes, Null} {
			if s, err := inMemory(file).Side(t.Context(), kind, 4); err != nil || !reflect.DeepEqual(s.Vectors, twoVectors) {
				t.Errorf("%s= as %s: got %v, %v", kind, name, s.Vectors, err)
			}
		}
	}
}

func TestCoordinatesMayBeVariablesOfTheirOwn(t *testing.T) {
	file := matFile(littleMat.dense("Y", 1, 4, twoVectors[1]...), littleMat.dense("u", 4, 1, 1, 2, 3, 4), littleMat.dense("X", 4, 1, twoVectors[0]...))
	s, err := inMemory(file).Side(t.Context(), Coords, 8)
	if err != nil || !reflect.DeepEqual(s.Vectors, twoVectors) || !slices.Equal(s.Notes, []string{"coords= is X (4×1) and Y (1×4) of f"}) {
		t.Errorf("got %v, %v", s, err)
	}
}

func TestFieldsMayBeAMask(t *testing.T) {
	s, err := inMemory(npyHeader("|b1", false, 3)+"\x00\x01\x00").Side(t.Context(), Fields, 3)
	if err != nil || !reflect.DeepEqual(s.Vectors, [][]float64{{0, 1, 0}}) {
		t.Errorf("got %v, %v", s.Vectors, err)
	}
}

func TestNodeNumbersAreLeftOutOnlyBeforeThreeCoordinates(t *testing.T) {
	for file, want := range map[string]struct {
		vectors int
		note    string
	}{"1 7 0 0\n2 8 0 0\n3 9 1 0\n4 9 1 1\n": {3, "left out"}, "1 7 0\n2 8 0\n3 9 1\n4 9 1\n": {3, "taken for x"}} {
		s, err := inMemory(file).Side(t.Context(), Coords, 12)
		if err != nil || len(s.Vectors) != want.vectors || (s.Vectors[0][0] == 7) != (want.note == "left out") || !strings.Contains(strings.Join(s.Notes, ""), want.note) {
			t.Errorf("%q: got %v, %v", file, s, err)
		}
	}
}

func TestAHeadingNamesTheAxes(t *testing.T) {
	for _, heading := range []string{"id,Y,mass,heat,X", "node,y [m],u,v,x [m]", `"n","Points:1","a","b","Points:0"`} {
		s, err := inMemory(heading+"\n1,5,9,9,1.5\n2,6,9,9,0\n3,-7,9,9,3\n4,8,9,9,4\n").Side(t.Context(), Coords, 8)
		if err != nil || !reflect.DeepEqual(s.Vectors, twoVectors) {
			t.Errorf("%s: got %v, %v", heading, s.Vectors, err)
		}
	}
}

func TestASecondMatrixOfAFileAsPmat(t *testing.T) {
	f := inMemory(petscMatrix(4, small) + petscMatrix(4, small.Transpose()))
	_, err := f.Side(t.Context(), Pmat, 3)
	wantError(t, err, "mat1 (3×3) and mat2 (3×3)", "pmat=FILE:mat2")
	f.Variable = "mat2"
	if s := testenv.Must(f.Side(t.Context(), Pmat, 3)); canonical(t, s.Matrix) != canonical(t, small.Transpose()) {
		t.Error("pmat= is not the second matrix")
	}
}

func TestBadSideFiles(t *testing.T) {
	for _, c := range []struct {
		kind                 SideKind
		file, variable, want string
		limits               Limits
	}{
		{kind: Modes, file: "1\n2\n3\n", want: "modes= has 3 values, but the matrix has 4 rows"},
		{kind: Null, file: "1 2\n3 4\n5 6\n", want: "null= is 3×2, but the matrix has 4 rows"},
		{kind: Fields, file: "1 2\n3 4\n5 6\n7 8\n", want: "fields= is 4×2, but it must be 4×1"},
		{kind: Fields, file: "2\n3\n", want: "fields= has 2 values, but the matrix has 4 rows; give the number of each unknown's field, not a list"},
		{kind: Fields, file: petscIntegers(4, 1211218, 2, 2, 3), want: "only index sets, which are not read; for fields=, write a Vec"},
		{kind: Modes, file: strings.Repeat("Vec Object: 1 MPI process\n  type: seq\n1.\n2.\n3.\n4.\n", 2), want: "f:7: a second vector of PETSc's text viewer"},
		{kind: Modes, file: strings.Repeat("%Vec Object: 1 MPI process\nVec_0x84_0 = [\n1\n2\n3\n4\n];\n", 2), want: "f:9: a second vector of PETSc's text viewer"},
		{kind: Coords, file: strings.Repeat("1 2 3 4 5\n", 4), want: "coords= is 4×5"},
		{kind: Coords, file: strings.Repeat("1 2 3 4\n", 4), want: "coords= has 4 columns"},
		{kind: Pmat, file: coordinates("3 3 1|1 1 1"), want: "pmat= is 3×3, but A is 4×4"},
		{kind: Modes, file: coordinates("4 1000000 1|1 1 1"), want: "1000000 vectors"},
		{kind: Modes, file: "1\n2\nnan\n4\n", want: "f:3"},
		{kind: Modes, file: "1\n2\n3\n4\n", variable: "V", want: "no named variables; leave out :V"},
		{kind: Modes, file: petscVector(4, twoVectors[0]), variable: "V", want: "V names no numeric array; the file holds vec1 (4×1)"},
		{kind: Modes, file: petscMatrix(4, small) + petscVector(4, []float64{1, 2, 3}), want: "found nothing of the size"},
		{kind: Modes, file: coordinates("4 3 1|1 1 1"), limits: Limits{Entries: 11}, want: "--max-entries"},
		{kind: Coords, file: coordinates("1000 3 1|1 1 1"), limits: Limits{Rows: 999}, want: "--max-rows"},
		{kind: Pmat, file: coordinates(identity4), limits: Limits{Entries: 3}, want: "--max-entries"},
		{kind: Null, file: "1\n2\n3\n4\n", limits: Limits{Bytes: 7}, want: "--max-bytes"},
	} {
		f := inMemory(c.file)
		f.Variable, f.Limits = c.variable, c.limits
		_, err := f.Side(t.Context(), c.kind, 4)
		wantError(t, err, c.want)
	}
}

func TestTheBlockSizeThatAFileStates(t *testing.T) {
	commented := func(comment string) string { return coordinates(comment + "|" + identity4) }
	bsr := func(height, width int) string {
		return string(npz(t, "bsr", 4, "data", npy("<f8", false, slices.Repeat([]float64{1}, height*width), 1, height, width),
			"indices", npyList("<i4", 0), "indptr", npyList("<i4", append([]float64{0}, slices.Repeat([]float64{1}, 4/height)...)...)))
	}
	petsc := petscMatrix(4, testenv.Generated("convdiff2d:m=2"))
	for _, c := range []struct {
		file, info, variable string
		want                 int
	}{
		{file: commented("% ISTL_STRUCT blocked 2 2"), want: 2}, {file: commented("% ISTL_STRUCT blocked 2 1")}, {file: commented("% ISTL_STRUCT blocked 3 3")},
		{file: commented("%%AMGX 2 2"), want: 2}, {file: commented("%%AMGX 4"), want: 4}, {file: commented("%%AMGX 1 1")},
		{file: bsr(2, 2), want: 2}, {file: bsr(2, 1)},
		{file: petsc, info: "-matload_block_size 2\n-vecload_block_size 4\n", want: 2}, {file: petsc, info: "-matload_block_size 2,1\n"}, {file: petsc},
		{file: petsc + petsc, info: "-matload_block_size 2\n-p_matload_block_size 4\n", variable: "mat2", want: 4},
		{file: petsc + petsc, info: "-matload_block_size 2\n", variable: "mat2"},
	} {
		dir := t.TempDir()
		testenv.WriteFiles(t, dir, map[string]string{"A.bin": c.file, "A.bin.info": c.info})
		f := File{Path: filepath.Join(dir, "A.bin"), Variable: c.variable}
		if m, err := f.Matrix(t.Context()); err != nil || m.Block != c.want || !slices.Contains(f.Beside(), f.Path+".info") {
			t.Errorf("%.70q with %q: blocks of %d, want %d; %v", c.file, c.info, m.Block, c.want, err)
		}
	}
}

func TestSideDataThatComesWithAMatrix(t *testing.T) {
	dir, table := t.TempDir(), "1.5 5\n0 6\n3 -7\n4 8\n"
	testenv.WriteFiles(t, dir, map[string]string{
		"K.mtx": coordinates(identity4), "K_coords.txt": table, "K_modes.txt": "1\n2\n3\n", "other_rbm.txt": table,
		"k.tar": string(tarred(t, "m.mtx", coordinates(identity4), "m_coord.mtx", table)),
		"w.mat": matFile(littleMat.sparse("K", testenv.Generated("convdiff2d:m=2")), littleMat.dense("xyz", 4, 2, slices.Concat(twoVectors...)...)),
	})
	beside := filepath.Join(dir, "K_coords.txt")
	for name, want := range map[string]Included{"K.mtx": {Coords, beside, beside}, "k.tar": {Coords, "the archive's m_coord.mtx", ""}, "w.mat": {Coords, "the file, as xyz", ""}} {
		f := File{Path: filepath.Join(dir, name)}
		if m, err := f.Matrix(t.Context()); err != nil || !slices.Equal(m.Sides, []Included{want}) || m.RHS != "" {
			t.Errorf("%s: found %v, and b %s; %v", name, m.Sides, m.RHS, err)
		}
		if s, err := f.IncludedSide(t.Context(), Coords); err != nil || !reflect.DeepEqual(s.Vectors, twoVectors) {
			t.Errorf("%s: read %v, %v", name, s.Vectors, err)
		}
		_, err := f.IncludedSide(t.Context(), Null)
		wantError(t, err, "nothing for null= comes with the matrix")
	}
	_, err := File{Path: filepath.Join(dir, "K.mtx")}.IncludedSide(t.Context(), Modes)
	wantError(t, err, "K_modes.txt", "has 3 values")
}

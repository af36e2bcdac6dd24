package matfile

import (
	"archive/zip"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func FuzzMatrixMarket(f *testing.F) {
	f.Add([]byte("%%MatrixMarket vector coordinate real general\n3\n1 1\n2 2\n3 3\n"))
	addComplex(f, "%%")
	fuzzCases(f, acceptedMarket, refusedMarket)
}

func FuzzHarwellBoeing(f *testing.F) {
	f.Add([]byte("t\n6 1 1 1 3\nRUA 3 3 1\n(4I2)(4I2)(1F4.1)(4F2.0)\nMNN 1 3\n 1 2 2 2\n 1\n 8.0\n 1 4\n 1 2 3\n4.5.6.\n"))
	addComplex(f, "t")
	fuzzCases(f, acceptedBoeing, refusedBoeing)
}

// FuzzTables covers triplets, the text of hypre, Abaqus, Octave and Lis, dense tables and plain vectors.
func FuzzTables(f *testing.F) {
	for _, vector := range []string{"3|1 2|3", "1 2|3", "0 0|0 1|1 -1.0|1 2|1 1|2 -2|0 .5", "0 2|0 1|1 2|2 3", `"1","2",3,`, ",0|0,1|1,2|2,3", "Vec Object: 1|type: mpi|Process [0]|0: 1.|1: 2.|2: 3."} {
		f.Add([]byte(lines(vector)))
	}
	addComplex(f, "#", " (", "b", "Vec")
	fuzzCases(f, acceptedTables, refusedTables)
}

func FuzzPacking(f *testing.F) {
	archive := tarred(f, "a/a_b.mtx", "1", "a/a.mtx", four)
	fuzzFiles(f, string(gzipped(f, archive))+"\x00\x00", string(archive), string(xzed(f, []byte(four+four))), string(xzed(f, []byte(four))),
		string(zstded(f, []byte(four))), string(zipped(f, zip.Store, "A.mtx", four, "b.txt", "1")), string(zipped(f, zip.Deflate, "a", four)))
}

// FuzzPETSc also covers hypre's binary prints.
func FuzzPETSc(f *testing.F) {
	addComplex(f, "\x00")
	f.Add([]byte(petscIntegers(4, 1211216, 2, 2, 2, 1, 1, 0, 1) + encode(">f4", 1.5, -3)))
	f.Add([]byte(petscMatrix(4, small) + petscMatrix(4, small) + petscVector(4, []float64{1, 2, 3})))
	f.Add([]byte(hypreMatrix(small, 4, 0, 0, 2) + hypreMatrix(small, 4, 0, 2, 3)))
	f.Add([]byte(hypreVector(0, 1) + hypreVector(1, 2, 3)))
	fuzzFiles(f, petscMatrix(4, small)+petscVector(4, []float64{1, 2, 3}), petscMatrix(8, small)+petscIntegers(8, 1211218, 1, 0),
		petscIntegers(4, 1211216, 1, 1, -1)+encode(">f8", 2))
}

// FuzzMATFile changes the variables and not the header, which would only make
// them unreadable. It compresses them afterwards, to get past the checksum.
func FuzzMATFile(f *testing.F) {
	for _, w := range []matWriter{"<", ">"} {
		f.Add([]byte(w.sparse("A", small)+w.dense("b", 3, 1, 1, 2, 3)), w == ">", false)
		f.Add([]byte(w.array("A", 0x806, 0, 2, 2, w.element(9, encode(string(w)+"f8", 1, 2, 3, 4))+w.element(2, "\x01\x00\x02\x03"))), w == ">", true)
		f.Add([]byte(w.compress(f, w.dense("A", 2, 2, 1, 2, 3, 4.5))), w == ">", false)
		f.Add([]byte(w.structure("Problem", "A", w.sparse("", small), "Zeros", w.sparse("", small), "b", w.dense("", 3, 1, 1, 2, 3), "name", w.text("", "x"))), w == ">", true)
	}
	f.Fuzz(func(t *testing.T, variables []byte, bigEndian, compress bool) {
		w, content := map[bool]matWriter{false: "<", true: ">"}[bigEndian], string(variables)
		if compress {
			content = w.compress(t, content)
		}
		checkAnyFile(t, []byte(w.file(content)))
	})
}

// FuzzNumPy reads data as a .npy file, and zips the parts afterwards, to get past the checksums.
func FuzzNumPy(f *testing.F) {
	two := npyList("<i4", 0, 1)
	for _, seed := range [][4]string{
		{"csr", npyList("<f8", 1, 2), two, npyList("<i8", 0, 1, 2)},
		{"csr", npyHeader("<c8", false, 2) + encode("<f4", 1, 2, 3, 4), two, npyList("<i8", 0, 1, 2)},
		{"csc", npyList(">u2", 1, 2), two, npyList("<i4", 0, 2, 2)},
		{"coo", npyList("<f4", 1, 2), two, two},
		{"coo", npyList("<f4", 1, 2), npy("<i4", true, []float64{0, 0, 1, 1}, 2, 2), ""},
		{"bsr", npy("<i1", true, []float64{1, 2, 3, 4}, 2, 1, 2), npyList("<i4", 0, 0), npyList("<i4", 0, 1, 2)},
		{"dia", npy("<f8", false, []float64{1, 2, 3, 4}, 2, 2), two, two},
	} {
		f.Add(seed[0], seed[1], seed[2], seed[3], npyList("<i8", 2, 2))
	}
	f.Fuzz(func(t *testing.T, format, data, first, second, shape string) {
		checkAnyFile(t, []byte(data))
		parts := []string{"format.npy", npyHeader("|S3", false) + format, "shape.npy", shape, "data.npy", data}
		switch {
		case second == "":
			parts = append(parts, "coords.npy", first)
		case format == "coo":
			parts = append(parts, "row.npy", first, "col.npy", second)
		default:
			parts = append(parts, "indices.npy", first, "offsets.npy", first, "indptr.npy", second)
		}
		checkAnyFile(t, zipped(t, zip.Store, parts...))
	})
}

// addComplex adds the complex files that start in one of some ways.
func addComplex(f *testing.F, starts ...string) {
	for _, file := range slices.AppendSeq(slices.Clip(complexVectors), maps.Keys(acceptedComplex)) {
		if slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(file, start) }) {
			f.Add([]byte(file))
		}
	}
}

func fuzzCases(f *testing.F, good map[string]accepted, bad map[string]refused) {
	var files []string
	for _, c := range good {
		files = append(files, c.file)
	}
	for _, c := range bad {
		files = append(files, c.file)
	}
	// Long seeds slow the fuzzer to a crawl.
	fuzzFiles(f, slices.DeleteFunc(files, func(file string) bool { return len(file) > 1000 })...)
}

func fuzzFiles(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(checkAnyFile)
}

// checkAnyFile checks that a file is refused by name, or gives a finite vector, or
// a matrix that agrees with its header and survives being written and read, and so
// is square and finite.
func checkAnyFile(t *testing.T, data []byte) {
	f := inMemory(data)
	f.Limits = Limits{Rows: 1000, Entries: 10_000, Bytes: 1 << 20}
	isRead := func(err error) bool {
		if err != nil && (!strings.HasPrefix(err.Error(), "f:") && !strings.HasPrefix(err.Error(), "f (") || strings.Contains(err.Error(), "sparse: ")) {
			t.Fatalf("the error does not name the file, or is not the reader's own: %v", err)
		}
		return err == nil
	}
	checkVector := func(n int, v Vector, err error) {
		if isRead(err) && (len(v.B) != n || v.Imag != nil && len(v.Imag) != n || slices.ContainsFunc(slices.Concat(v.B, v.Imag), func(x float64) bool { return math.IsNaN(x - x) })) {
			t.Fatalf("b of length %d is %v", n, v.B)
		}
	}
	v, err := f.Vector(t.Context(), 3, RHS{Column: 1})
	checkVector(3, v, err)
	for _, kind := range sideKinds {
		side, err := f.Side(t.Context(), kind, 3)
		if isRead(err) && kind != Pmat && (len(side.Vectors) == 0 || kind != Coords && len(side.Vectors[0]) != 3) {
			t.Fatalf("%s= for 3 rows is %v", kind, side.Vectors)
		}
	}
	m, err := f.Matrix(t.Context())
	if !isRead(err) {
		return
	}
	h, err := f.Header(t.Context())
	n, entries := h.N, h.Entries
	if rows, _ := m.A.Dims(); err != nil || n != rows || entries < int64(m.A.Stored()) {
		t.Fatalf("the header gives %d rows and %d entries for %d and %d: %v", n, entries, rows, m.A.Stored(), err)
	}
	if m.RHS != "" {
		v, err = f.Included(t.Context(), RHS{Column: 1})
		checkVector(n, v, err)
	}
	text := func(m Matrix) string {
		if m.Imag != nil {
			return complexText(t, m)
		}
		return canonical(t, m.A)
	}
	written := text(m)
	again, err := readBytes([]byte(written), Limits{})
	must(t, err)
	if text(again) != written {
		t.Fatalf("the matrix changed when written and read:\n%s", written)
	}
	if m.Warning != "" {
		f.Symmetry = Symmetric
		m, err = f.Matrix(t.Context())
		if isRead(err) && !slices.Equal(pattern(m.A), pattern(m.A.Transpose())) {
			t.Fatalf("symmetric=yes left the pattern unsymmetric:\n%s", written)
		}
	}
}

func pattern(a *sparse.CSR) []int32 {
	start, col, _ := a.Arrays()
	return slices.Concat(start, col)
}

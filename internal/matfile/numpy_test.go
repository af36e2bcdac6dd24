package matfile

import (
	"archive/zip"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var notANumber = math.NaN()

// tensor writes an array of three or fewer dimensions in either order.
func tensor(descr string, fortran bool, at func(k [3]int) float64, shape ...int) string {
	size := append(slices.Clone(shape), 1, 1)
	var numbers []float64
	for k := range size[0] * size[1] * size[2] {
		index := [3]int{k / (size[1] * size[2]), k / size[2] % size[1], k % size[2]}
		if fortran {
			index = [3]int{k % size[0], k / size[0] % size[1], k / (size[0] * size[1])}
		}
		numbers = append(numbers, at(index))
	}
	return npy(descr, fortran, numbers, shape...)
}

func TestVariedNumPyFilesReadBack(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		s, order, fortran := drawSample(t), pick(t, "<", ">"), rapid.Bool().Draw(t, "Fortran's order")
		a, n, value, index := s.a, s.n, order+pick(t, "f8", "f8", "f4", "i8", "i4", "i2", "i1", "u8", "u4", "u2", "u1"), order+pick(t, "i4", "i8")
		if value[1:] != "f8" {
			b, least := sparse.NewBuilder(n, n), map[bool]int{false: -128}[value[1] == 'u']
			for _, e := range triples(a) {
				b.Add(e.i, e.j, float64(least+rapid.IntRange(0, 255).Draw(t, "value")))
			}
			a = testenv.Must(b.Build())
		}
		var file []byte
		switch format := pick(t, "npy", "csr", "csc", "coo", "coords", "bsr", "dia"); format {
		case "npy":
			a, file = withoutZeros(a), []byte(tensor(value, fortran, func(k [3]int) float64 { return a.At(k[0], k[1]) }, n, n))
		case "csr", "csc":
			pointers, indices, values := arrays(map[string]*sparse.CSR{"csr": a, "csc": a.Transpose()}[format])
			file = npz(t, format, n, "indices", npyList(index, indices...), "indptr", npyList(index, pointers...), "data", npyList(value, values...))
		case "coo", "coords":
			var at [3][]float64
			for _, e := range rapid.Permutation(triples(a)).Draw(t, "order") {
				at = [3][]float64{append(at[0], float64(e.i)), append(at[1], float64(e.j)), append(at[2], e.v)}
			}
			parts := []string{"row", npyList(index, at[0]...), "col", npyList(index, at[1]...)}
			if format == "coords" {
				parts = []string{"coords", tensor(index, fortran, func(k [3]int) float64 { return at[k[0]][k[1]] }, 2, a.Stored())}
			}
			file = npz(t, "coo", n, append(parts, "data", npyList(value, at[2]...))...)
		case "bsr":
			a, file = writeBlocks(t, a, index, value, fortran)
		case "dia":
			var offsets []float64
			for d := -n; d <= n; d++ {
				offsets = append(offsets, float64(d))
			}
			offsets = rapid.Permutation(offsets).Draw(t, "offsets")
			data := tensor(value, fortran, func(k [3]int) float64 {
				if i := k[1] - int(offsets[k[0]]); 0 <= i && i < n && k[1] < n {
					return a.At(i, k[1])
				}
				return 99
			}, len(offsets), n+pick(t, 0, 1))
			a, file = withoutZeros(a), npz(t, format, n, "offsets", npyList(index, offsets...), "data", data)
		}
		wantSystem(t, inMemory(packedSomehow(t, file)), a, nil)
	})
}

// writeBlocks stores a as BSR, and returns it with the zeros that fill its blocks.
func writeBlocks(t *rapid.T, a *sparse.CSR, index, value string, fortran bool) (*sparse.CSR, []byte) {
	n, _ := a.Dims()
	divisor := rapid.IntRange(1, n).Filter(func(d int) bool { return n%d == 0 })
	height, width := divisor.Draw(t, "height"), divisor.Draw(t, "width")
	pattern := sparse.NewBuilder(n/height, n/width)
	for _, e := range triples(a) {
		pattern.Add(e.i/height, e.j/width, 1)
	}
	blocks, filled := testenv.Must(pattern.Build()), sparse.NewBuilder(n, n)
	positions := triples(blocks)
	data := tensor(value, fortran, func(k [3]int) float64 {
		i, j := positions[k[0]].i*height+k[1], positions[k[0]].j*width+k[2]
		filled.Add(i, j, a.At(i, j))
		return a.At(i, j)
	}, len(positions), height, width)
	pointers, indices, _ := arrays(blocks)
	return testenv.Must(filled.Build()), npz(t, "bsr", n, "indices", npyList(index, indices...), "indptr", npyList(index, pointers...), "data", data)
}

func TestHalfAndLongDoubles(t *testing.T) {
	long := func(mantissa uint64, top float64) string {
		return encode("<u4", float64(uint32(mantissa)), float64(mantissa>>32)) + encode("<u2", top) + "filler"
	}
	for file, want := range map[string][]float64{
		npyHeader("<f2", false, 4) + encode("<u2", 0x3c00, 0xc100, 0x7bff, 1):                                    {1, -2.5, 65504, 0x1p-24},
		npyHeader("<f16", false, 3) + long(1<<63, 0x3fff) + long(0, 0) + long(0xcccccccccccccccd, 0x8000|0x3ffb): {1, 0, -0.1},
	} {
		if v, err := inMemory(file).Vector(t.Context(), len(want), RHS{}); err != nil || !slices.Equal(v.B, want) {
			t.Errorf("got %v, %v; want %v", v.B, err, want)
		}
	}
}

func TestBadNumPyFiles(t *testing.T) {
	one, first := npyList("<f8", 1), npyList("<i4", 0)
	for file, want := range map[string]string{
		npyHeader("|O", false) + "\x80\x03pickle":                                                "pickled Python objects, which are never loaded",
		npyHeader("<c16", false, 2, 2):                                                           "cut short",
		npyHeader("|b1", false, 2, 2):                                                            "only a pattern",
		npyHeader("<U8", false, 2, 2):                                                            "not a real, complex or integer one",
		npyHeader("<f8", false, 2, 2, 2):                                                         "3 dimensions",
		one + one:                                                                                "more follows",
		npyHeader("<f16", false) + strings.Repeat("\x00", 14) + "\x01@":                          "not x86's", // 4 in quadruple precision
		string(npz(t, "lil", 1, "data", one)):                                                    `the sparse format is "lil"`,
		string(npz(t, "coo", 1, "data", one, "row", first)):                                      `no 1-dimensional array "col"`,
		string(npz(t, "coo", 1, "data", npyHeader("|O", false, 1))):                              "never loaded",
		string(npz(t, "coo", 1, "data", one, "row", first, "col", npyList("<i4", -1))):           "the column -1 is outside 0..0",
		string(npz(t, "csr", 2, "data", one, "indices", first, "indptr", npyList("<i4", 0, 1))):  "2 pointers where 3 belong",
		string(zipped(t, zip.Store, "data.npy", one, "indices.npy", first, "indptr.npy", first)): "rows (CSR) or to columns (CSC)",
		string(zipped(t, zip.Store, "K.npy", npyHeader("<f8", false, 2, 2), "M.npy", npyHeader("<f8", false, 2, 2))): "K (2×2) and M (2×2)",
	} {
		_, err := readBytes([]byte(file), Limits{})
		wantError(t, err, want)
	}
	wantNoPrefixReads(t, []byte(npy("<f8", false, []float64{1, 2, 3, 4}, 2, 2)))
}

package matfile

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"
	"pgregory.net/rapid"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var finite = rapid.OneOf(rapid.Float64Range(-math.MaxFloat64, math.MaxFloat64), rapid.SampledFrom([]float64{0, math.Copysign(0, -1), 1, -0.25, 5e-324}))

const general, symmetric, skew = "general", "symmetric", "skew-symmetric"

type triple struct {
	i, j int
	v    float64
}

// A sample is a matrix, with the entries that a file stores for it by column.
type sample struct {
	n        int
	symmetry string
	stored   []triple
	a        *sparse.CSR
}

func drawSample(t *rapid.T) sample {
	s := sample{n: rapid.IntRange(1, 12).Draw(t, "n"), symmetry: pick(t, general, symmetric, skew)}
	upper := rapid.Bool().Draw(t, "upper")
	b := sparse.NewBuilder(s.n, s.n)
	positions := rapid.SliceOfDistinct(rapid.IntRange(0, s.n*s.n-1), rapid.ID).Draw(t, "positions")
	slices.Sort(positions)
	for _, p := range positions {
		e := triple{p % s.n, p / s.n, finite.Draw(t, "value")}
		switch {
		case s.symmetry == general, s.symmetry == symmetric && e.i == e.j:
		case e.i == e.j || upper != (e.i < e.j):
			continue
		case s.symmetry == symmetric:
			b.Add(e.j, e.i, e.v)
		default:
			b.Add(e.j, e.i, -e.v)
		}
		b.Add(e.i, e.j, e.v)
		s.stored = append(s.stored, e)
	}
	var err error
	s.a, err = b.Build()
	must(t, err)
	return s
}

func pick[T any](t *rapid.T, choices ...T) T { return rapid.SampledFrom(choices).Draw(t, "choice") }

// spell writes v exactly, as C or Fortran might.
func spell(t *rapid.T, v float64) string {
	text := fmt.Sprintf(pick(t, "%.16e", "%+.16e"), v)
	return strings.Replace(text, "e", pick(t, "e", "E", "D", "d", ""), 1)
}

// packedSomehow puts a file in any archive and any compression, or in none.
func packedSomehow(t *rapid.T, file []byte) []byte {
	switch pick(t, "", "", "tar", "zip") {
	case "tar":
		file = tarred(t, "a/a_coord.mtx", four, "a/a.mtx", string(file))
	case "zip":
		file = zipped(t, pick(t, zip.Store, zip.Deflate), "__MACOSX/._a.mtx", four, "a.mtx", string(file))
	}
	if compress := pick(t, nil, nil, gzipped, zstded, func(t fataler, data []byte) []byte {
		return compressed(t, data, xz.WriterConfig{DictCap: 4096, BlockSize: int64(len(data)/3 + 1)}.NewWriter)
	}); compress != nil {
		return append(compress(t, file), make([]byte, pick(t, 0, 4, 1000))...)
	}
	return file
}

// withoutZeros is the matrix that a dense file gives.
func withoutZeros(a *sparse.CSR) *sparse.CSR {
	return testenv.Dense(denseRows(a)...)
}

func denseRows(a *sparse.CSR) [][]float64 {
	n, _ := a.Dims()
	rows := make([][]float64, n)
	for i := range n {
		for j := range n {
			rows[i] = append(rows[i], a.At(i, j))
		}
	}
	return rows
}

// arrays returns the three arrays of CSR.
func arrays(a *sparse.CSR) (pointers, indices, values []float64) {
	n, _ := a.Dims()
	pointers = []float64{0}
	for i := range n {
		col, val := a.Row(i)
		for _, j := range col {
			indices = append(indices, float64(j))
		}
		pointers, values = append(pointers, float64(len(indices))), append(values, val...)
	}
	return pointers, indices, values
}

func triples(a *sparse.CSR) (list []triple) {
	n, _ := a.Dims()
	for i := range n {
		col, val := a.Row(i)
		for k, j := range col {
			list = append(list, triple{i, int(j), val[k]})
		}
	}
	return list
}

func drawVector(t *rapid.T, n int) []float64 { return rapid.SliceOfN(finite, n, n).Draw(t, "b") }

// checkVaried saves lines in some encoding and packing, with blank lines between.
func checkVaried(t *rapid.T, s sample, lines []string) {
	var spaced []string
	for _, line := range lines {
		spaced = append(append(spaced, pick(t, nil, nil, []string{""}, []string{" \t"})...), line)
	}
	file := testenv.Save(t, spaced)
	m, err := readBytes(packedSomehow(t, file), Limits{})
	must(t, err)
	if got, want := canonical(t, m.A), canonical(t, s.a); got != want || len(m.Notes) > 0 {
		t.Fatalf("%s\ngave\n%swant\n%snotes %q", strings.Join(lines, "\n"), got, want, m.Notes)
	}
}

func TestVariedMatrixMarketReadsBack(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		s := drawSample(t)
		line := func(fields ...any) string {
			text := strings.ReplaceAll(strings.TrimSpace(fmt.Sprintln(fields...)), " ", pick(t, " ", "\t", "   "))
			return pick(t, "", " ", "\t") + text + pick(t, "", " ")
		}
		letterCase := pick(t, strings.Clone, strings.ToUpper, strings.ToLower)
		lines := []string{
			letterCase(line("%%MatrixMarket matrix coordinate", pick(t, "real", "double"), s.symmetry)),
			"% größe" + strings.Repeat("é", pick(t, 0, 0, 0, 70_000)),
			line(s.n, s.n, len(s.stored)),
		}
		for _, e := range rapid.Permutation(s.stored).Draw(t, "order") {
			lines = append(lines, line(e.i+1, e.j+1, pick(t, spell(t, e.v), fmt.Sprint(e.v))))
		}
		checkVaried(t, s, lines)
	})
}

func TestVariedHarwellBoeingReadsBack(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		s := drawSample(t)
		var pointers, indices, values []string
		for k, e := range s.stored {
			for len(pointers) <= e.j {
				pointers = append(pointers, strconv.Itoa(k+1))
			}
			indices, values = append(indices, strconv.Itoa(e.i+1)), append(values, spell(t, e.v))
		}
		for len(pointers) <= s.n {
			pointers = append(pointers, strconv.Itoa(len(s.stored)+1))
		}
		var formats string
		var body []string
		section := func(fields []string, format string) {
			perLine, width := rapid.IntRange(1, 9).Draw(t, "per line"), 1
			for _, field := range fields {
				width = max(width, len(field))
			}
			width += pick(t, 0, 0, 3) // with no more, fields touch
			formats += fmt.Sprintf(format, perLine, width)
			for chunk := range slices.Chunk(fields, perLine) {
				line := ""
				for _, field := range chunk {
					line += fmt.Sprintf("%*s", width, field)
				}
				body = append(body, line+pick(t, "", "  "))
			}
		}
		section(pointers, "(%dI%d)")
		section(indices, " (%di%d) ")
		section(values, pick(t, "(%dE%d.16)", "(1P%dD%d.16)", "(1p, %de%d.16E3)"))
		kind := map[string]string{general: "RUA", symmetric: "rsa", skew: "RZA"}[s.symmetry]
		head := []string{pick(t, "1Größe", "", "% title"), pick(t, "9 3 3 3", " 9 3 3 3 0"), fmt.Sprint(kind, " ", s.n, s.n, len(s.stored), 0), formats}
		checkVaried(t, s, append(head, body...))
	})
}

func TestWrittenFilesReadBackExactly(t *testing.T) {
	testenv.Check(t, func(rt *rapid.T) {
		s := drawSample(rt)
		m, err := readBytes([]byte(canonical(rt, s.a)), Limits{})
		must(rt, err)
		for i := range s.n {
			col, val := s.a.Row(i)
			if gotCol, gotVal := m.A.Row(i); !slices.Equal(gotCol, col) || !sameBits(gotVal, val) {
				rt.Fatalf("row %d: got %v %v, want %v %v", i, gotCol, gotVal, col, val)
			}
		}

		x := rapid.SliceOfN(finite, 1, 20).Draw(rt, "x")
		var file bytes.Buffer
		must(rt, WriteVector(&file, x))
		got, err := inMemory(file.Bytes()).Vector(t.Context(), len(x), RHS{})
		if err != nil || !sameBits(got.B, x) {
			rt.Fatalf("got %v, %v; want %v", got, err, x)
		}
	})
}

func sameBits(x, y []float64) bool {
	return slices.EqualFunc(x, y, func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) })
}

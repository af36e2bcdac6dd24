package matfile

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// hypreVector returns one process's binary print of a vector of length 3.
func hypreVector(first float64, values ...float64) string {
	rows := float64(len(values))
	return encode("<i8", 1, 8, first, first+rows, 3, rows, 1, 0) + encode("<f8", values...)
}

// hypreMatrix returns the binary print of the rows from first up to end.
func hypreMatrix(a *sparse.CSR, indexSize, base, first, end int) string {
	var rows, cols, values []float64
	for _, e := range triples(a) {
		if first <= e.i && e.i < end {
			rows, cols, values = append(rows, float64(e.i+base)), append(cols, float64(e.j+base)), append(values, e.v)
		}
	}
	n, _ := a.Dims()
	low, high, index := float64(first+base), float64(end-1+base), fmt.Sprint("<u", indexSize)
	header := encode("<i8", 1, float64(indexSize), 8, float64(n), float64(n), float64(a.Stored()), float64(len(values)), low, high, low, high)
	return header + encode(index, rows...) + encode(index, cols...) + encode("<f8", values...)
}

func TestVariedBinaryHypreReadsBack(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		n, a := drawFull(t)
		file, size, base := "", pick(t, 4, 8), pick(t, 0, 1)
		for first := 0; first < n; {
			end := rapid.IntRange(first+1, n).Draw(t, "end")
			file, first = file+hypreMatrix(a, size, base, first, end), end
		}
		wantSystem(t, inMemory(packedSomehow(t, []byte(file))), a, nil)
	})
}

func TestBadBinaryHypre(t *testing.T) {
	first, second := hypreMatrix(small, 4, 0, 0, 2), hypreMatrix(small, 4, 0, 2, 3)
	wantNoPrefixReads(t, []byte(first+second))
	for file, want := range map[string]string{first: "rows 2 to 2 are missing", second: "cat A.0*.bin", first + first: "damaged"} {
		_, err := readBytes([]byte(file), Limits{})
		wantError(t, err, want)
	}
	_, err := readBytes([]byte(first+second), Limits{Entries: int64(small.Stored()) - 1})
	wantError(t, err, "--max-entries")
}

func TestBinaryHypreFindsItsB(t *testing.T) {
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{"IJ.A.00000.bin": hypreMatrix(small, 4, 0, 0, 3), "IJ.b.00000.bin": hypreVector(0, 1, 2, 3)})
	wantSystem(t, File{Path: dir + "/IJ.A.00000.bin"}, small, []float64{1, 2, 3})
}

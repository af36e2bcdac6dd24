package matfile

import (
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// fiveDiagonals returns those entries of a symmetric matrix with five diagonals that keep takes.
func fiveDiagonals(n int, keep func(i, j int) bool) *sparse.CSR {
	b := sparse.NewBuilder(n, n)
	for i := range n {
		for j := max(i-2, 0); j < min(i+3, n); j++ {
			if keep(i, j) {
				b.Add(i, j, float64(1+i+j))
			}
		}
	}
	return testenv.Must(b.Build())
}

func TestOneTriangleGetsAWarningAndIsMirroredOnRequest(t *testing.T) {
	const n = 60
	whole := fiveDiagonals(n, func(int, int) bool { return true })
	for want, keep := range map[string]func(i, j int) bool{
		"upper triangle, and":                           func(i, j int) bool { return i <= j },
		"lower triangle, and":                           func(i, j int) bool { return i >= j },
		"upper triangle and diagonal blocks of up to 3": func(i, j int) bool { return i/3 <= j/3 },
		"lower triangle and diagonal blocks of up to 6": func(i, j int) bool { return i/6 >= j/6 },
	} {
		half := fiveDiagonals(n, keep)
		for _, file := range []string{canonical(t, half), petscMatrix(4, half), hypreMatrix(half, 4, 0, 0, n)} {
			f := inMemory(file)
			if m := wantSystem(t, f, half, nil); !strings.Contains(m.Warning, want) {
				t.Errorf("got the warning %q, want one with %q", m.Warning, want)
			}
			for symmetry, a := range map[Symmetry]*sparse.CSR{Symmetric: whole, General: half} {
				f.Symmetry = symmetry
				side := testenv.Must(f.Side(t.Context(), Pmat, n))
				if m := wantSystem(t, f, a, nil); m.Warning+side.Warning != "" || canonical(t, side.Matrix) != canonical(t, a) {
					t.Errorf("%s, %s: %q and %q, or pmat differs", want, symmetry, m.Warning, side.Warning)
				}
			}
		}
	}
}

func TestOtherPatternsGetNoWarning(t *testing.T) {
	for name, keep := range map[string]func(i, j int) bool{
		"whole":          func(int, int) bool { return true },
		"diagonal":       func(i, j int) bool { return i == j },
		"block diagonal": func(i, j int) bool { return i/3 == j/3 },
		"Hessenberg":     func(i, j int) bool { return i <= j+1 },
		"large blocks":   func(i, j int) bool { return i/20 <= j/20 },
	} {
		if m := testenv.Must(readBytes([]byte(canonical(t, fiveDiagonals(60, keep))), Limits{})); m.Warning != "" {
			t.Errorf("%s: %s", name, m.Warning)
		}
	}
}

func TestStoredZerosAreNoTriangle(t *testing.T) {
	f := inMemory(coordinates("2 2 3|1 1 1|1 2 5|2 1 0"))
	if testenv.Must(f.Matrix(t.Context())).Warning == "" {
		t.Error("no warning")
	}
	f.Symmetry = Symmetric
	wantSystem(t, f, testenv.Dense([]float64{1, 5}, []float64{5, 0}), nil)
}

func TestWhatCannotBeMirrored(t *testing.T) {
	for file, want := range map[string]string{
		coordinates("2 2 2|1 2 1|2 1 2"):                        "A cannot be symmetric: both triangles have entries, and (1, 2) is 1 where (2, 1) is 2",
		market("coordinate real skew-symmetric", "2 2 1|2 1 1"): "A cannot be symmetric",
		coordinates("3 3 3|1 2 1|1 3 1|2 3 1"):                  "6 entries, counting both triangles, above the limit of 5",
	} {
		f := inMemory(file)
		f.Symmetry, f.Limits.Entries = Symmetric, 5
		_, err := f.Matrix(t.Context())
		wantError(t, err, want)
	}
}

package symmetry_test

import (
	"math"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/symmetry"
)

func TestOneEntryAnywhereBreaksTheSymmetry(t *testing.T) {
	for i := range 4 {
		for j := range 4 {
			for change, want := range map[float64]bool{0: true, 1e-13: true, 1e-12: false, -1: false, math.NaN(): false} {
				rows := [][]float64{{4, 0, 1, 0}, {0, 4, 0, 1}, {1, 0, 4, 1}, {0, 1, 1, 4}}
				rows[i][j] += change
				if a := testenv.Dense(rows...); symmetry.Holds(a, a.Diagonal()) != (want || i == j) {
					t.Errorf("wrong for a change of %g at (%d, %d)", change, i, j)
				}
			}
		}
	}
}

func TestWithoutADiagonalTheEntriesSetTheScale(t *testing.T) {
	for image, want := range map[float64]bool{1e-30 * (1 + 1e-14): true, 1e-30 * (1 + 1e-12): false, 0: false} {
		if a := testenv.Dense([]float64{0, 1e-30}, []float64{image, 1}); symmetry.Holds(a, a.Diagonal()) != want {
			t.Errorf("wrong for the image %g", image)
		}
	}
}

package generate_test

import (
	"context"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/generate"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
)

func TestOlmsteadEqualsTheCollection(t *testing.T) {
	for _, n := range []string{"1000", "5000"} {
		path := filepath.Join(testenv.Shared(t), "matrices", "olm"+n+".mtx.gz")
		got, want := testenv.Generated("olmstead:n="+n), testenv.Must(matfile.Read(context.Background(), path, matfile.Limits{})).A
		if got.Stored() != want.Stored() {
			t.Fatalf("olm%s: %d entries, want %d", n, got.Stored(), want.Stored())
		}
		for i := range got.Diagonal() {
			col, val := want.Row(i)
			for k, j := range col {
				if got.At(i, int(j)) != val[k] {
					t.Fatalf("olm%s: entry (%d, %d) is %v, want %v", n, i, j, got.At(i, int(j)), val[k])
				}
			}
		}
	}
}

func TestConvectionDiffusionByHand(t *testing.T) {
	// h = 1/3, so Pe·h/2 is 2 along x and 1 along y.
	want := testenv.Dense([]float64{4, 1, 0, 0}, []float64{-3, 4, 0, 0}, []float64{-2, 0, 4, 1}, []float64{0, -2, -3, 4})
	if got := testenv.Generated("convdiff2d:m=2:peclet=12"); !mat.Equal(got, want) {
		t.Errorf("got\n%v", mat.Formatted(got))
	}
}

func TestDiffusionIsSymmetricPositiveDefinite(t *testing.T) {
	for _, name := range []string{"convdiff3d:m=4:peclet=0", "stencil27:m=4:peclet=0", "anisotropic:m=8", "jump:m=8", "helmholtz:m=8:k=4"} {
		a := mat.DenseCopyOf(testenv.Generated(name))
		if !mat.Equal(a, a.T()) || !new(mat.Cholesky).Factorize(mat.NewSymDense(64, a.RawMatrix().Data)) {
			t.Errorf("%s is not", name)
		}
	}
}

func TestSizesAreKnownBeforehand(t *testing.T) {
	for _, demo := range generate.Demo() {
		p := testenv.Must(generate.Parse(demo[1]))
		a := testenv.Must(p.Build())
		if n, _ := a.Dims(); n != p.N || int64(a.Stored()) > p.Entries {
			t.Errorf("%s: %d rows and %d entries, announced %d and %d", demo[1], n, a.Stored(), p.N, p.Entries)
		}
	}
}

func TestBadNamesAreRefused(t *testing.T) {
	for spec, want := range map[string]string{"gen:poisson": "convdiff2d", "gen:jump:n=3": "decades", "gen:olmstead:n=7": "even", "gen:circuit:n=1e12": "out of range"} {
		if _, err := generate.Parse(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", spec, err, want)
		}
	}
}

func TestSaddleByHand(t *testing.T) {
	// Three pressures, two velocities along x and two along y.
	want := testenv.Dense(
		[]float64{0, 0, 0, 1, 0, 0, -1}, []float64{0, 0, 0, 0, -1, 1, 0}, []float64{0, 0, 0, 0, 1, 0, 1},
		[]float64{1, 0, 0, 4, -1, 0, 0}, []float64{0, -1, 1, -1, 4, 0, 0},
		[]float64{0, 1, 0, 0, 0, 4, -1}, []float64{-1, 0, 1, 0, 0, -1, 4})
	if got := testenv.Generated("saddle:m=2:peclet=0"); !mat.Equal(got, want) {
		t.Errorf("got\n%v", mat.Formatted(got))
	}
	if c := mat.Cond(testenv.Generated("saddle:m=6"), 1); c > 1e5 {
		t.Errorf("the condition number is %g", c)
	}
}

func TestPermutedHasTheRowsOfConvectionDiffusion(t *testing.T) {
	a, b := testenv.Generated("permuted:m=7"), testenv.Generated("convdiff2d:m=7")
	var ata, btb mat.Dense
	ata.Mul(a.T(), a)
	btb.Mul(b.T(), b)
	if !mat.EqualApprox(&ata, &btb, 1e-13) || mat.Trace(mat.DenseCopyOf(a)) > 40 {
		t.Error("it is no shuffle of them")
	}
}

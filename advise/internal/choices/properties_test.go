package choices

import (
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/krylov"
)

func TestCGGetsOnlyASymmetricM(t *testing.T) {
	for spec, want := range map[string]bool{"jacobi": true, "jacobi:scale=match": false, "ilut": false} {
		if got := (Properties{Definite: true}).Pick(Unrestricted().Solvers, spec); slices.Contains(got, krylov.CG) != want {
			t.Errorf("%s gets %q", spec, got)
		}
	}
}

func TestAZeroDiagonalNeedsAMatching(t *testing.T) {
	if p := (Properties{ZeroDiagonal: true}); p.Wants("jacobi") || !p.Wants("jacobi:scale=match") {
		t.Error("only the matched Jacobi can be built")
	}
}

package krylov_test

import (
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func TestCGSaysWhatItSawOnCasesWorkedOutByHand(t *testing.T) {
	shear := testenv.Dense([]float64{1, 0}, []float64{1, 1})
	for _, c := range []struct {
		a, mInverse *sparse.CSR
		b           []float64
		outcome     krylov.Outcome
		reason      string
	}{
		{diagonal(1, -1), diagonal(1, 1), []float64{1, 1}, krylov.Breakdown,
			"the denominator of α is 0 in iteration 1; A is indefinite or numerically singular: (p₀, Ap₀) = 0"},
		// (p₀, Ap₀) = 2, and p₁ = (3, 1.5, 6) has (p₁, Ap₁) = −22.5.
		{diagonal(1, 2, -1), diagonal(1, 1, 1), []float64{1, 1, 1}, krylov.Exhausted,
			"A is indefinite or numerically singular: (p₀, Ap₀) > 0 but (p₁, Ap₁) < 0"},
		// (r₀, M⁻¹r₀) = 2, and r₁ = (2, 1, 4)/3 has (r₁, M⁻¹r₁) = −10/9.
		{diagonal(1, 1, 1), diagonal(1, 2, -1), []float64{1, 1, 1}, krylov.Exhausted,
			"M is indefinite or numerically singular: (r₀, M⁻¹r₀) > 0 but (r₁, M⁻¹r₁) < 0"},
		// r₁ = (1, −1)/2 and M⁻¹r₁ = (1, 0)/2, so the two are 1/2 and 0, and the norms give 3/2.
		{diagonal(1, 1), shear, []float64{1, 0}, krylov.Exhausted,
			"M is not symmetric: (r₀, M⁻¹r₁) and (r₁, M⁻¹r₀) differ by 3e-01, relative to the vectors' norms"},
		// p₁ = (1, −1) and Ap₁ = (1, 0), so the two are 1 and 0, and the norms give 3.
		{shear, diagonal(1, 1), []float64{1, 0}, krylov.Exhausted,
			"A is not symmetric: (p₀, Ap₁) and (p₁, Ap₀) differ by 3e-01, relative to the vectors' norms"},
		{diagonal(1, -2), diagonal(1, 1), []float64{1, 1}, krylov.Met, ""},
		{diagonal(-1, -2, -3), diagonal(-1, -1, -1), []float64{1, 1, 1}, krylov.Exhausted, ""},
	} {
		for _, scale := range []float64{1, 0x1p70, 0x1p-70} {
			sys := krylov.System{A: kernel.NewProduct(testenv.Scaled(c.a, scale)).Operator(), Solve: kernel.NewProduct(c.mInverse).Operator()}
			if got := krylov.Solve(ctx, sys, krylov.Request{Variant: krylov.CG, B: c.b, Tol: 1e-12, MaxIter: 2}); got.Outcome != c.outcome || got.Reason != c.reason {
				t.Errorf("outcome %d (%s), want %d (%s)", got.Outcome, got.Reason, c.outcome, c.reason)
			}
		}
	}
}

func TestCGBlamesOnlyWhatIsAtFault(t *testing.T) {
	for _, c := range []struct{ problem, spec, want string }{
		{"helmholtz:m=20", "none", "A is indefinite"},
		{"jump:m=20:decades=2", "is", "M is not symmetric"},
		{"jump:m=20:decades=2", "hybrid:sweeps=2", "M is not symmetric"},
		{"jump:m=30:decades=10", "jacobi", ""},
		{"jump:m=30:decades=10", "ilu0", ""},
		{"anisotropic:m=40:decades=8", "ssor", ""},
	} {
		a := testenv.Generated(c.problem)
		got := krylov.Solve(ctx, system(a, c.spec), krylov.Request{Variant: krylov.CG, B: testenv.RowSums(a), MaxIter: 40})
		if got.Outcome != krylov.Exhausted || !strings.HasPrefix(got.Reason, c.want) || c.want == "" && got.Reason != "" || strings.Contains(got.Reason, "; A") {
			t.Errorf("%s with %s: outcome %d (%s)", c.problem, c.spec, got.Outcome, got.Reason)
		}
	}
}

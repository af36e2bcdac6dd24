package precond

import (
	"math"
	"slices"
	"sync"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// conditionOf returns the estimator for a, given m with M = A.
func conditionOf(a *sparse.CSR, m *Preconditioner) func() ledger.Condition {
	solve, solveT := m.Solve, m.SolveT
	return sync.OnceValue(func() ledger.Condition {
		n := size(a)
		rowSums, colSums := make([]float64, n), make([]float64, n)
		for i := range n {
			col, val := a.Row(i)
			for k, j := range col {
				rowSums[i] += math.Abs(val[k])
				colSums[j] += math.Abs(val[k])
			}
		}
		// With G the diagonal matrix of the rows' sums, ‖|A⁻¹||A|‖∞ = ‖A⁻¹G‖∞ = ‖GA⁻ᵀ‖₁.
		weighted := make([]float64, n)
		weigh := func(dst, src []float64) {
			for i, g := range rowSums {
				dst[i] = g * src[i]
			}
		}
		return ledger.Condition{
			Norm1: slices.Max(colSums) * estimateNorm1(n, solve.Apply, solveT.Apply),
			Scaled: estimateNorm1(n,
				func(dst, src []float64) { solveT.Apply(dst, src); weigh(dst, dst) },
				func(dst, src []float64) { weigh(weighted, src); solve.Apply(dst, weighted) }),
		}
	})
}

// estimateNorm1 returns a lower bound on ‖C‖₁ from a few products by C and Cᵀ (Hager,
// 1984; Higham, 1988). It climbs the convex function ‖Cx‖₁ from one unit vector to the
// next, and then tries one vector of alternating signs. An overflow gives +Inf.
func estimateNorm1(n int, mul, mulT func(dst, src []float64)) float64 {
	x, y := slices.Repeat([]float64{1 / float64(n)}, n), make([]float64, n)
	image := func() (norm float64) {
		mul(y, x)
		for _, v := range y {
			norm += math.Abs(v)
		}
		if math.IsNaN(norm) {
			return math.Inf(1)
		}
		return norm
	}
	estimate := image()
	for step, last := 0, -1; step < 4; step++ {
		for i, v := range y {
			x[i] = math.Copysign(1, v)
		}
		mulT(y, x) // the gradient
		steepest := 0
		for j, v := range y {
			if math.Abs(v) > math.Abs(y[steepest]) {
				steepest = j
			}
		}
		if last >= 0 && math.Abs(y[steepest]) <= y[last] {
			break
		}
		clear(x)
		x[steepest], last = 1, steepest
		norm := image()
		if norm <= estimate {
			break
		}
		estimate = norm
	}
	for i := range x {
		x[i] = float64(1-2*(i%2)) * (1 + float64(i)/float64(max(n-1, 1)))
	}
	return max(estimate, image()/(1.5*float64(n)))
}

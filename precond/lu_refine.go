package precond

import (
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// refine adds steps of iterative refinement to each solve by m. Threshold pivoting
// lets the factors grow, and one step takes the backward error of every row back to
// that of rounding (Skeel, 1980). Their number is fixed, so M⁻¹ stays a linear operator.
func refine(s *setup, m *Preconditioner, a *sparse.CSR, steps int) {
	if steps == 0 {
		return
	}
	product, solveT, l := s.product(a), m.SolveT, &s.ledger
	m.Solve = refined(kernel.Operator(product), m.Solve, steps) // too few products to repay another layout
	m.SolveT = lazily(func() sparse.Operator { return refined(kernel.NewProduct(a.Transpose()).Operator(), solveT, steps) })
	step := l.PerSolve.Plus(product.Counts()).Plus(ledger.Counts{ledger.Pass: 2, ledger.Element: 8 * float64(size(a))})
	l.PerSolve = l.PerSolve.Plus(step.Times(float64(steps)))
	l.SolveWork += int64(steps) * (l.SolveWork + int64(product.Work()))
}

// refined solves for x, and then repeats x −= solve(Ax − b).
func refined(a, solve sparse.Operator, steps int) sparse.Operator {
	var products, corrections []*sparse.Lane
	return func(lanes []*sparse.Lane) {
		for n := len(lanes[0].Src); len(products) < len(lanes); {
			r := make([]float64, n)
			products, corrections = append(products, &sparse.Lane{Dst: r}), append(corrections, &sparse.Lane{Dst: make([]float64, n), Src: r})
		}
		solve(lanes)
		for range steps {
			for k, l := range lanes {
				products[k].Src, products[k].Work, corrections[k].Work = l.Dst, 0, 0
			}
			a(products[:len(lanes)])
			for k, l := range lanes {
				kernel.AddScaled(products[k].Dst, -1, l.Src)
			}
			solve(corrections[:len(lanes)])
			for k, l := range lanes {
				kernel.AddScaled(l.Dst, -1, corrections[k].Dst)
				l.Work += products[k].Work + corrections[k].Work
			}
		}
	}
}

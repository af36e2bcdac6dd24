package precond

import (
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var isKind = kind{
	name: "is", title: "I+S", paper: true, effort: 2, entries: times(1), params: isParams, build: newIS,
	traits: method.Traits{NeedsDiagonal: true},
}

var isParams = []param.Param{
	{Name: "alpha", Default: 1, Max: 100},
	{Name: "m", Default: 3, Max: 1e9, Whole: true},
}

// newIS builds the I+S preconditioner M⁻¹ = (I − αS)D⁻¹. Row i of S holds the
// first m + 1 stored entries right of the diagonal in row i of D⁻¹A.
func newIS(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	_, inverse, err := relaxedDiagonal(s, a, 1)
	if err != nil {
		return nil, err
	}
	n, alpha, width := size(a), v["alpha"], v.Int("m")+1
	m, err := buildRows(s, n, n, min(a.Stored(), n*(width+1)), func(out *rows, i int) int {
		col, val := kernel.Strict(a, i, true)
		col = col[:min(len(col), width)]
		out.add(int32(i), inverse[i])
		for k, j := range col {
			out.add(j, -alpha*(inverse[i]*val[k])*inverse[j])
		}
		return len(col)
	})
	if err != nil {
		return nil, err
	}
	return &Preconditioner{
		Solve:   s.solveBy(s.product(m)),
		SolveT:  lazily(func() sparse.Operator { return kernel.NewProduct(m.Transpose()).Operator() }),
		Entries: int64(m.Stored()),
	}, nil
}

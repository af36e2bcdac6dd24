package precond

import (
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// between returns the preconditioner of A that goes with inner, one of B, and adds
// the steps of the way there and back to l. If inner is not known to count its
// work, they are reported to a lane only along with some of inner's, so that a
// cell whose work is uncounted stays so.
func between(rows prepare.Side, inner *Preconditioner, cols prepare.Side, l *ledger.Ledger, counts bool) *Preconditioner {
	n := len(rows.Index)
	l.PerSolve, l.SolveWork = l.PerSolve.Plus(ledger.Product(0, 2*n)), l.SolveWork+int64(2*n)
	l.PerSolve.Add(ledger.Element, 4*n)
	m := &Preconditioner{Solve: through(rows, inner.Solve, cols, counts), Entries: inner.Entries, SetupWork: inner.SetupWork}
	if inner.SolveT != nil {
		m.SolveT = through(cols, inner.SolveT, rows, counts)
	}
	if inner.MulT != nil {
		m.MulT = lazily(func() sparse.Operator { return through(inverted(rows), inner.MulT, inverted(cols), counts) })
	}
	return m
}

func inverted(s prepare.Side) prepare.Side {
	inverse := make([]float64, len(s.Scale))
	for k, v := range s.Scale {
		inverse[k] = 1 / v
	}
	return prepare.Side{Index: s.Index, Scale: inverse}
}

// through gathers each lane by one side, applies op to all lanes in one call, and
// scatters the results by the other side.
func through(in prepare.Side, op sparse.Operator, out prepare.Side, counts bool) sparse.Operator {
	n := len(in.Index)
	var inner []*sparse.Lane
	return func(lanes []*sparse.Lane) {
		for len(inner) < len(lanes) {
			inner = append(inner, &sparse.Lane{Dst: make([]float64, n)})
		}
		for k, l := range lanes {
			gathered, scale := l.Dst[:n], in.Scale[:n]
			for t, i := range in.Index {
				gathered[t] = scale[t] * l.Src[i]
			}
			inner[k].Src, inner[k].Work, inner[k].Done = gathered, l.Work, l.Done
		}
		op(inner[:len(lanes)])
		for k, l := range lanes {
			result, scale := inner[k].Dst[:n], out.Scale[:n]
			for t, j := range out.Index[:n] {
				l.Dst[j] = scale[t] * result[t]
			}
			if counts || inner[k].Work != l.Work {
				l.Work = inner[k].Work + int64(2*n)
			}
		}
	}
}

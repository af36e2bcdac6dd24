package kernel

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// SOR returns the operator that solves Az = r roughly, from z = 0. Each sweep
// takes s = r − Az and adds t = (D/ω + L)⁻¹s to z. A lane ends after the sweep
// whose s had ‖s‖ ≤ tol·‖r‖, or after maxSweeps. The inverse is that of D/ω.
//
// The next s equals Nt with N = (1/ω − 1)D − U, so a sweep is one pass over A.
// The steps of the set-up and of the sweeps are entered in l.
func SOR(a *sparse.CSR, inverse []float64, omega, tol float64, maxSweeps int, l *ledger.Ledger) sparse.Operator {
	n, _ := a.Dims()
	lower, upper := Split(a.Arrays())
	s := newSweepSchedule(&lower, &upper)
	p := newLayout(n, n, 2*n, a.Stored())
	for _, i := range s.order {
		p.add(i, (1/omega-1)*a.At(int(i), int(i)))
		col, val := upper.Row(int(i))
		for k, j := range col {
			p.add(j, -val[k])
		}
		p.endRow(i)
		col, val = lower.Row(int(i))
		p.addAll(col, val)
		p.endRow(i)
	}
	p.scale = permuted(inverse, s.order)
	first := NewTriangle(&lower, inverse)
	l.Setup.Write(3*n, len(p.val)+first.Work())
	l.PerSolve, l.SolveWork = first.Counts().Plus(ledger.Counts{ledger.Element: 3 * float64(n)}), int64(first.Work())
	work := float64(len(p.val) + n)
	l.PerWork = ledger.Counts{ledger.TriangleRow: 2 * float64(n), ledger.Entry: work, ledger.Level: float64(s.levels)}.Times(1 / work)
	return (&sor{first: first, later: p, tol: tol, maxSweeps: maxSweeps}).solve
}

type sor struct {
	first     *Triangle // the first sweep, whose s is r
	later     layout
	tol       float64
	maxSweeps int
	z, t      Buffer
	squares   [maxLanes]float64
}

func (m *sor) solve(lanes []*sparse.Lane) {
	n := len(lanes[0].Src)
	r := pack(&m.t, lanes, 0, n)
	z, t := target(&m.z, lanes, r), m.t.Like(r)
	m.first.Apply(t, r)
	z.CopyFrom(t)

	var goal [maxLanes]float64
	var ended [maxLanes]bool
	for k, l := range lanes {
		goal[k] = m.tol * Norm(l.Src)
		l.Work += int64(m.first.Work())
	}
	for sweep, running := 2, len(lanes); sweep <= m.maxSweeps && running > 0; sweep++ {
		m.later.sweep(t, z, &m.squares)
		for k, l := range lanes {
			if ended[k] {
				continue
			}
			l.Work += int64(len(m.later.val) + n)
			if math.Sqrt(m.squares[k]) <= goal[k] || unwanted(l) {
				ended[k] = true
				running--
				// With t = 0, its neighbours' further sweeps add nothing to this lane.
				for i := k; running > 0 && i < len(t.data); i += t.width {
					t.data[i] = 0
				}
			}
		}
	}
	unpack(lanes, 0, z)
}

func unwanted(l *sparse.Lane) bool {
	select {
	case <-l.Done:
		return true
	default:
		return false
	}
}

package precond

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/multigrid"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A complement is Ŝ⁻¹ = sign·(diagonal + cycle). Either term may be nil.
type complement struct {
	diagonal []float64
	cycle    *multigrid.Cycle
	// sign has 1 or −1 for each row, and positive those that would make Ŝ positive.
	sign, positive []float64
}

func (c complement) apply(p, q []float64) {
	if c.cycle == nil {
		clear(p)
	} else {
		c.cycle.Apply(p, q)
	}
	for k, d := range c.diagonal {
		p[k] += float64(d * q[k])
	}
	kernel.Scale(p, c.sign, p)
}

func signs(x []float64) []float64 {
	s := make([]float64, len(x))
	for i, v := range x {
		s[i] = math.Copysign(1, v)
	}
	return s
}

// smallEigenvalue is the least eigenvalue of the Laplacian, over the diagonal of Ŝ, below which a cycle on it saves
// more than it costs. Steady flows in a square or a cube have from there to about 5.
const smallEigenvalue = 0.2

// estimateComplement returns Ŝ⁻¹ from A alone.
//
// Where viscosity rules, the Schur complement is like a mass matrix, and its diagonal will do. But a short time step,
// a porous medium or the walls of a long channel bound F⁻¹ by some κ·diag(F)⁻¹. On pressures that vary over more
// than √κ cells, the complement is then like the Laplacian C − κB·diag(F)⁻¹·G. If the mesh has room for
// such pressures, a cycle on that is added (Cahouet and Chabard, 1988).
func (m *blockTriangle) estimateComplement(s *setup, a *sparse.CSR, diagonalF, estimate []float64, v param.Values, meter *ledger.Meter) (c complement, err error) {
	c.diagonal, err = m.fields.invertEstimate(s, estimate)
	if err != nil {
		return c, err
	}
	c.sign, c.positive = signs(c.diagonal), slices.Repeat([]float64{1}, len(estimate))
	kernel.Scale(c.diagonal, c.sign, c.diagonal)

	kappa := m.permeability(s, diagonalF, meter)
	ramp := m.smoothed(m.distances(a, meter), meter)
	if !(kappa*m.rayleigh(ramp, diagonalF, meter) < smallEigenvalue) || m.hasDenseRow() {
		return c, nil
	}
	// Half of κ takes fewer iterations, since a cycle falls short of the inverse.
	laplacian, err := m.laplacian(a, diagonalF, kappa/2, c, meter)
	if err != nil {
		return c, err
	}
	laplacian.Side = s.side.Constant(m.fields.members[1])
	c.cycle, err = newMultigrid(laplacian, v, meter)
	return c, err
}

// permeability returns κ, as the mean of F̂⁻¹·diag(F)·1. It is at least 1.
func (m *blockTriangle) permeability(s *setup, diagonalF []float64, meter *ledger.Meter) float64 {
	n := len(diagonalF)
	one := s.side.Constant(m.fields.members[0]).NearNull(n)[0] // in the scaled unknowns
	load, flow := make([]float64, n), make([]float64, n)
	kernel.Scale(load, diagonalF, one)
	m.f.Apply(flow, load)
	meter.Counts, meter.Work = meter.Counts.Plus(m.f.Counts()), meter.Work+int64(m.f.Work())
	sum := 0.0
	for i, u := range flow {
		sum += max(math.Abs(u/one[i]), 1)
	}
	return sum / float64(n)
}

// distances returns a number for each pressure: 1 at the first of each part of the mesh, and 1 more with each step through BG.
func (m *blockTriangle) distances(a *sparse.CSR, meter *ledger.Meter) []int32 {
	fields := m.fields
	steps, passed := make([]int32, len(fields.members[1])), make([]bool, len(fields.members[0]))
	var queue []int32
	for start := range steps {
		if steps[start] > 0 {
			continue
		}
		steps[start], queue = 1, append(queue[:0], int32(start))
		for next := 0; next < len(queue); next++ {
			from := queue[next]
			col, val := a.Row(int(fields.members[1][from]))
			for t, j := range col {
				if fields.block[j] != 0 || val[t] == 0 || passed[fields.place[j]] {
					continue
				}
				passed[fields.place[j]] = true
				reached, _ := m.g.Row(int(fields.place[j]))
				for _, to := range reached {
					if steps[to] == 0 {
						steps[to], queue = steps[from]+1, append(queue, to)
					}
				}
			}
		}
	}
	meter.Counts.Add(ledger.Term, 2*m.g.Stored())
	meter.Work += int64(2 * m.g.Stored())
	return steps
}

// smoothed takes the stairs out of the distances: it gives each pressure the mean over its velocities' rows of G.
func (m *blockTriangle) smoothed(distances []int32, meter *ledger.Meter) []float64 {
	sums, counts := make([]float64, len(distances)), make([]float64, len(distances))
	for i := range m.fields.members[0] {
		col, _ := m.g.Row(i)
		sum := 0.0
		for _, j := range col {
			sum += float64(distances[j])
		}
		for _, j := range col {
			sums[j], counts[j] = sums[j]+sum, counts[j]+float64(len(col))
		}
	}
	for j, count := range counts {
		sums[j] /= max(count, 1)
	}
	meter.Counts.Add(ledger.Entry, 2*m.g.Stored())
	meter.Work += int64(m.g.Stored())
	return sums
}

// rayleigh returns the Rayleigh quotient of Gᵀ·diag(F)⁻¹·G over its diagonal, at a pressure less its mean.
// Each row of G takes only differences, so that an open boundary adds nothing.
func (m *blockTriangle) rayleigh(pressure []float64, diagonalF []float64, meter *ledger.Meter) float64 {
	var energy, mass, sum, squares float64
	for i, d := range diagonalF {
		col, val := m.g.Row(i)
		force, inverse := 0.0, 1/math.Abs(d)
		for t, j := range col {
			force += float64(val[t] * (pressure[j] - pressure[col[0]]))
			weight, p := float64(val[t]*inverse*val[t]), pressure[j]
			mass, sum, squares = mass+weight, sum+float64(weight*p), squares+float64(weight*p*p)
		}
		energy += float64(force * inverse * force)
	}
	meter.Counts.Add(ledger.Entry, 2*m.g.Stored())
	meter.Work += int64(m.g.Stored())
	return energy / math.Abs(squares-float64(sum*(sum/mass)))
}

// hasDenseRow reports whether long rows of G would fill BG.
func (m *blockTriangle) hasDenseRow() bool {
	const longest = 64 // as a mean over the entries
	products := 0
	for i := range m.fields.members[0] {
		col, _ := m.g.Row(i)
		products += len(col) * len(col)
	}
	return products > longest*m.g.Stored()
}

// laplacian returns sign·(C − κB·diag(F)⁻¹·G). An empty place on its diagonal is filled from that of Ŝ.
func (m *blockTriangle) laplacian(a *sparse.CSR, diagonalF []float64, kappa float64, c complement, meter *ledger.Meter) (sys multigrid.System, err error) {
	fields, n := m.fields, len(m.fields.members[1])
	// Each row of [B C] is multiplied by [−κ·diag(F)⁻¹·G; I], whose rows are in A's order.
	right := bsr.New(1, 1, len(fields.block), n, m.g.Stored()+n)
	for i, k := range fields.place {
		if fields.block[i] == 1 {
			right.Append([]int32{k}, []float64{1})
			continue
		}
		right.Append(m.g.Row(int(k)))
		_, val := right.Row(i)
		for t := range val {
			val[t] *= -kappa / diagonalF[k]
		}
	}
	byRight, product := bsr.NewAccumulator(1, right, meter), bsr.New(1, 1, n, n, 0)
	for k, i := range fields.members[1] {
		col, val, err := byRight.Times(a.Row(int(i)))
		if err != nil {
			return sys, err
		}
		for t := range val {
			val[t] *= c.sign[k]
		}
		if !slices.Contains(col, int32(k)) {
			col, val = append(col, int32(k)), append(val, 1/c.diagonal[k])
		}
		product.Append(col, val)
	}
	product = product.Transpose().Transpose() // sorts each row
	meter.Counts = meter.Counts.Plus(right.Written()).Plus(product.Written().Times(3))
	sys.Diagonal = product.Diagonal()
	sys.A, err = sparse.NewCSR(n, n, product.Start, product.Col, product.Val)
	return sys, err
}

package precond

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// coarsen returns the prolongation P and the coarse matrix PᵀAP, or nils if no
// rows are strongly linked. Every aggregate has at least two rows, so otherwise
// the size at least halves.
func coarsen(s *setup, a *sparse.CSR, inverse []float64, theta, omega float64) (p, coarse *sparse.CSR, err error) {
	links, err := strongLinks(s, a, theta)
	if err != nil {
		return nil, nil, err
	}
	aggregateOf, count := aggregate(links)
	if count == 0 {
		return nil, nil, nil
	}
	if p, err = prolongation(s, a, links, inverse, omega, aggregateOf, count); err != nil {
		return nil, nil, err
	}
	ap, err := multiply(s, a, p)
	if err != nil {
		return nil, nil, err
	}
	coarse, err = multiply(s, s.transpose(p), ap)
	return p, coarse, err
}

// strongLinks returns a symmetric pattern. It links i and j if aᵢⱼ or aⱼᵢ exceeds
// θ·√|aᵢᵢaⱼⱼ| in size, with the sign opposite to its row's diagonal. The values
// are the squared strengths aᵢⱼ²/|aᵢᵢaⱼⱼ|, summed over the two directions.
func strongLinks(s *setup, a *sparse.CSR, theta float64) (*sparse.CSR, error) {
	n, d := size(a), s.diagonal(a)
	oneWay, err := buildRows(s, n, n, a.Stored(), func(out *rows, i int) int {
		col, val := a.Row(i)
		for k, j := range col {
			// As two ratios, this has no units and cannot overflow with them.
			own := val[k] / d[i]
			if strength := math.Abs(own * (val[k] / d[j])); own < 0 && strength > theta*theta {
				// A tiny diagonal can still make it infinite, which buildRows refuses as a
				// broken factor. Strengths are only compared and added in pairs, so any
				// cap whose double is finite will do.
				out.add(j, min(strength, math.MaxFloat32))
			}
		}
		return len(col)
	})
	if err != nil {
		return nil, err
	}
	otherWay := s.transpose(oneWay)
	return sumRows(s, n, n, oneWay.Stored(), func(w *accumulator, i int) int {
		col, val := oneWay.Row(i)
		colT, valT := otherWay.Row(i)
		return w.addScaled(1, col, val) + w.addScaled(1, colT, valT)
	})
}

const unassigned = -1

// aggregate groups the rows. A row with no strong link joins no aggregate: the
// smoother alone deals with it.
func aggregate(links *sparse.CSR) (aggregateOf []int32, count int) {
	n := size(links)
	seeded := make([]int32, n)
	for i := range seeded {
		seeded[i] = unassigned
	}
	// First, each row whose whole neighbourhood is free makes it an aggregate.
	for i := range n {
		neighbours, _ := links.Row(i)
		free := len(neighbours) > 0 && seeded[i] == unassigned
		for _, j := range neighbours {
			free = free && seeded[j] == unassigned
		}
		if free {
			seeded[i] = int32(count)
			for _, j := range neighbours {
				seeded[j] = int32(count)
			}
			count++
		}
	}
	// Every other linked row has a neighbour in one, and joins the strongest.
	aggregateOf = make([]int32, n)
	for i := range n {
		aggregateOf[i] = seeded[i]
		if seeded[i] != unassigned {
			continue
		}
		neighbours, strength := links.Row(i)
		strongest := 0.0
		for k, j := range neighbours {
			if seeded[j] != unassigned && strength[k] > strongest {
				aggregateOf[i], strongest = seeded[j], strength[k]
			}
		}
	}
	return aggregateOf, count
}

// prolongation returns P = (I − ωD⁻¹A_F)·P₀. P₀ is 1 where a row is in an
// aggregate, and A_F is A with the weak entries added to its diagonal.
func prolongation(s *setup, a, links *sparse.CSR, inverse []float64, omega float64, aggregateOf []int32, count int) (*sparse.CSR, error) {
	return sumRows(s, size(a), count, 2*size(a), func(w *accumulator, i int) int {
		col, val := a.Row(i)
		if aggregateOf[i] == unassigned {
			return 0
		}
		strong, _ := links.Row(i)
		w.add(aggregateOf[i], 1)
		for k, j := range col {
			for len(strong) > 0 && strong[0] < j {
				strong = strong[1:]
			}
			if len(strong) == 0 || strong[0] != j {
				j = int32(i)
			}
			w.add(aggregateOf[j], float64(-omega*(inverse[i]*val[k])))
		}
		return len(col)
	})
}

// multiply returns the product of two sparse matrices.
func multiply(s *setup, a, b *sparse.CSR) (*sparse.CSR, error) {
	_, cols := b.Dims()
	return sumRows(s, size(a), cols, b.Stored(), func(w *accumulator, i int) (work int) {
		col, val := a.Row(i)
		for k, j := range col {
			colB, valB := b.Row(int(j))
			work += w.addScaled(val[k], colB, valB)
		}
		return work
	})
}

// sumRows is buildRows for rows that are sums of terms in any order.
func sumRows(s *setup, n, cols, entries int, fill func(w *accumulator, i int) int) (*sparse.CSR, error) {
	w := s.newAccumulator(cols)
	var row []entry
	return buildRows(s, n, cols, entries, func(out *rows, i int) int {
		work := fill(w, i)
		row = w.drain(row)
		out.addAll(row)
		return work
	})
}

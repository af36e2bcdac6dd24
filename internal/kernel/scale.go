package kernel

import "github.com/pcgsgrid/pcgsgrid/sparse"

// Diagonal returns the operator that multiplies element by element. Interleaving would cost
// more than it shares. The assembly walks four lanes side by side, which draws more from
// memory than one at a time. In Go they take turns on each part of d while it is in cache.
func Diagonal(d []float64) sparse.Operator {
	const part = 2048
	return func(lanes []*sparse.Lane) {
		for _, l := range lanes {
			mustFit(len(d), len(d), Block{l.Dst, 1}, Block{l.Dst, 1}, Block{l.Src, 1})
			l.Work += int64(len(d))
		}
		done := assemblyPart(len(d))
		if done > 0 {
			y, x := pointers(lanes)
			scaleAVX2(&y, &x, len(lanes), &d[0], done)
		}
		for i := done; i < len(d); i += part {
			for _, l := range lanes {
				Scale(l.Dst[i:min(i+part, len(d))], d[i:], l.Src[i:])
			}
		}
	}
}

package generate

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// circuit is the nodal matrix of a random network: mostly local resistors that
// span the given decades, a few supply rails with many links, some paths to
// ground, and controlled sources that make it unsymmetric.
func circuit(b *sparse.Builder, v param.Values) {
	const reach, rails = 20, 4
	n, span := v.Int("n"), v.Int("decades")
	rng := random(v)
	conductance := func() float64 {
		return float64(10+rng.IntN(90)) / math.Pow10(1+rng.IntN(span+1))
	}
	resistor := func(i, j int) {
		g := conductance()
		b.Add(i, i, g)
		b.Add(i, j, -g)
		b.Add(j, i, -g)
		b.Add(j, j, g)
	}
	b.Add(0, 0, 1)
	for i := 1; i < n; i++ {
		near := func() int { return i - 1 - rng.IntN(min(i, reach)) }
		resistor(i, near())
		switch rng.IntN(10) {
		case 0:
			resistor(i, rng.IntN(min(i, rails)))
		case 1:
			b.Add(i, i, conductance())
		case 2, 3:
			g := conductance()
			b.Add(i, i, g)
			b.Add(i, near(), -g)
		default:
			resistor(i, near())
		}
	}
}

//go:build !purego

package kernel

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

func TestAssemblyAndGoGiveTheSameBits(t *testing.T) {
	if !useAVX2 {
		t.Skip("this processor has no AVX2")
	}
	defer func() { useAVX2 = true }()
	for seed := range uint64(200) {
		useAVX2 = false
		portable := everyKernel(seed)
		useAVX2 = true
		for name, got := range everyKernel(seed) {
			testenv.SameBits(t, name, got, portable[name])
		}
	}
}

func everyKernel(seed uint64) map[string][]float64 {
	rng := rand.New(rand.NewPCG(seed, 7))
	n, out := 1+rng.IntN(1<<rng.IntN(11)), map[string][]float64{}
	v := func() []float64 { return awkward(rng, n) }
	ops := operators(anyMatrix(rng, n))
	for _, name := range slices.Sorted(maps.Keys(ops)) {
		lanes := awkwardLanes(rng, n, 1+rng.IntN(maxLanes))
		ops[name](lanes)
		for _, l := range lanes {
			out[name] = append(out[name], l.Dst...)
		}
	}
	for _, name := range []string{"u", "p", "q", "w", "y", "r", "scale", "combine", "fold", "add-two", "divide", "project", "q2", "w2", "x", "r2"} {
		out[name] = v()
	}
	c := rng.NormFloat64()
	Directions(out["u"], out["p"], v(), c, v())
	Advance(out["q"], out["w"], v(), c, v())
	AddScaled(out["y"], c, v())
	Scale(out["scale"], v(), v())
	out["sums"] = []float64{Reduce(out["r"], c, v()), Dot(v(), v()), Norm(v())}
	d := rng.NormFloat64()
	Combine(out["combine"], c, v(), d, v())
	Fold(out["fold"], v(), c, v(), d, v())
	AddTwo(out["add-two"], c, v(), d, v())
	Divide(out["divide"], v(), c)
	xy, xx := DotAndSquare(v(), v())
	out["fused sums"] = []float64{xy, xx, ReduceAndDot(out["project"], c, v(), v())}
	AdvanceAndAdd(out["q2"], out["w2"], out["x"], v(), c, v())
	norm, dot := ReduceAndProject(out["r2"], c, v(), v())
	out["projected"] = []float64{norm, dot}
	panel, rows, cols := anyPanel(rng)
	out["panel"] = awkward(rng, panelTarget)
	SubtractProduct(out["panel"], rows, cols, panel)
	return out
}

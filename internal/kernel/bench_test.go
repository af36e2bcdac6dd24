package kernel

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

func BenchmarkRows(b *testing.B) {
	for _, problem := range []string{"convdiff2d:m=100", "convdiff2d:m=300", "stencil27:m=24", "circuit:n=20000"} {
		a := testenv.Generated(problem)
		x, ops := testenv.Vector(rand.New(rand.NewPCG(1, 1)), len(a.Diagonal())), operators(a)
		for _, name := range slices.Sorted(maps.Keys(ops)) {
			for _, count := range []int{1, 3} {
				b.Run(fmt.Sprintf("%s/%s/lanes=%d", problem, name, count), func(b *testing.B) {
					lanes := lanesFor(x, slices.Clone(x), slices.Clone(x))[:count]
					for b.Loop() {
						ops[name](lanes)
					}
					b.ReportMetric(float64(b.Elapsed())/float64(lanes[0].Work), "ns/entry")
				})
			}
		}
	}
}

func BenchmarkVectors(b *testing.B) {
	v := func() []float64 { return testenv.Vector(rand.New(rand.NewPCG(1, 1)), 10_000) }
	w, x, y, z := v(), v(), v(), v()
	for _, k := range []struct {
		name string
		run  func()
	}{
		{"directions", func() { Directions(w, x, y, 0.5, z) }},
		{"advance", func() { Advance(w, x, y, 0.5, z) }},
		{"add-scaled", func() { AddScaled(w, 0.5, z) }},
		{"reduce", func() { Reduce(w, 0.5, z) }},
		{"scale", func() { Scale(w, y, z) }},
		{"dot", func() { Dot(y, z) }},
		{"combine", func() { Combine(w, 0.5, y, 0.5, z) }},
		{"fold", func() { Fold(w, y, 0.5, w, 0.5, z) }},
		{"add-two", func() { AddTwo(w, 0.5, y, 0.5, z) }},
		{"divide", func() { Divide(w, y, 3) }},
		{"dot-and-square", func() { DotAndSquare(y, z) }},
		{"reduce-and-dot", func() { ReduceAndDot(w, 0.5, y, z) }},
	} {
		b.Run(k.name, func(b *testing.B) {
			for b.Loop() {
				k.run()
			}
		})
	}
}

// BenchmarkSubnormal shows what subnormal numbers cost on this processor.
func BenchmarkSubnormal(b *testing.B) {
	op := Operator(NewProduct(testenv.Generated("convdiff2d:m=100")))
	for _, value := range []float64{1, 1e-310} {
		b.Run(fmt.Sprint(value), func(b *testing.B) {
			x := slices.Repeat([]float64{value}, 100*100)
			lanes := lanesFor(x, x, x)
			for b.Loop() {
				op(lanes)
			}
		})
	}
}

//go:build !purego

package bsr

import (
	"fmt"
	"math"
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
	for seed := range uint64(20) {
		for _, shape := range shapes {
			useAVX2 = false
			portable := everyKernel(seed, shape[0], shape[1], shape[2])
			useAVX2 = true
			testenv.SameBits(t, fmt.Sprint(shape), everyKernel(seed, shape[0], shape[1], shape[2]), portable)
		}
	}
}

func everyKernel(seed uint64, r, c, copies int) []float64 {
	rng := rand.New(rand.NewPCG(seed, 5))
	n := 1 + rng.IntN(60)
	vector := func(n int) []float64 { // with zeros of both signs
		x := testenv.Vector(rng, n)
		for i := range x {
			x[i] *= float64(rng.IntN(1 + int(seed%3)))
		}
		return x
	}
	s, a, _ := randomSweeper(rng, r, n)
	p := random(rng, r, c, n, 11)
	y, x, b := vector(n*r*copies), make([]float64, n*r*copies), vector(n*r*copies)
	Pack(p).Repeated(copies).Add(y, vector(11*c*copies))
	s = s.Repeated(copies)
	s.Solve(x, b, 1)
	s.Improve(x, b, 1)
	return slices.Concat(y, x, s.Residual(x, b), testenv.Must(Galerkin(p.Transpose(), a, p, math.MaxInt, newMeter())).Val)
}

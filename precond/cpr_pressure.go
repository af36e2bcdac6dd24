package precond

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/multigrid"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// invertDiagonal returns the inverses of the diagonal blocks.
func invertDiagonal(a *bsr.Matrix, meter *ledger.Meter) ([]float64, error) {
	inverses, inverter, size := a.Diagonal(), bsr.NewInverter(a.R), a.R*a.R
	for i := range a.Rows() {
		if !inverter.InvertRegular(inverses[i*size:][:size]) {
			return nil, bsr.SingularBlock{Row: i}
		}
	}
	meter.Counts = meter.Counts.Plus(inverter.Counts().Times(float64(a.Rows())))
	return inverses, meter.Spend(ledger.Term, len(a.Col))
}

// findPressure returns the unknown of a cell that diffuses most. In D⁻¹A a pressure depends on
// those of its neighbours and they on it, while a saturation depends only on the one upstream.
// So it sums √(wᵢⱼwⱼᵢ) over some cells, where w is the pull of a neighbour's like unknown.
func findPressure(a *bsr.Matrix, inverses []float64) int {
	const samples = 500
	k := a.R
	pull := func(i, j, u int) (w float64) {
		col, val := a.Row(i)
		if at, found := slices.BinarySearch(col, int32(j)); found {
			for t, v := range val[(at*k+u)*k:][:k] {
				w -= float64(inverses[(i*k+t)*k+u] * v)
			}
		}
		return min(max(w, 0), 1)
	}
	diffusion := make([]float64, k)
	for i := 0; i < a.Rows(); i += a.Rows()/samples | 1 {
		col, _ := a.Row(i)
		for _, j := range col {
			for u := range diffusion {
				diffusion[u] += math.Sqrt(pull(i, int(j), u) * pull(int(j), i, u))
			}
		}
	}
	return max(slices.Index(diffusion, slices.Max(diffusion)), 0)
}

// pressureWeights returns for each cell the pressure's row of its inverted diagonal block. That
// sum of the cell's equations is free of its other unknowns (quasi-IMPES). Each row is divided by its
// largest entry, so that the sums stay balances of mass, and their matrix nearly symmetric.
func pressureWeights(inverses []float64, k, pressure int) []float64 {
	weights := make([]float64, len(inverses)/k)
	for row := range slices.Chunk(weights, k) {
		largest := 0.0
		for t := range row {
			row[t] = inverses[t*k+pressure]
			largest = max(largest, math.Abs(row[t]))
		}
		for t := range row {
			row[t] /= largest
		}
		inverses = inverses[k*k:]
	}
	return weights
}

// pressureEquation returns WAE, and AE: the pressure's column of each block.
func pressureEquation(a *bsr.Matrix, weights []float64, pressure int, meter *ledger.Meter) (sys multigrid.System, columns *bsr.Matrix, err error) {
	n, k := a.Rows(), a.R
	columns = &bsr.Matrix{R: k, C: 1, Cols: n, Start: a.Start, Col: a.Col, Val: make([]float64, k*len(a.Col))}
	sums := make([]float64, len(a.Col))
	sys.Diagonal = make([]float64, n)
	for i := range n {
		for e := int(a.Start[i]); e < int(a.Start[i+1]); e++ {
			for t, v := range a.Val[(e*k+pressure)*k:][:k] {
				columns.Val[e*k+t] = v
				sums[e] += float64(weights[i*k+t] * v)
			}
			if int(a.Col[e]) == i {
				sys.Diagonal[i] = sums[e]
			}
		}
	}
	if err := meter.Spend(ledger.Term, 2*len(columns.Val)); err != nil {
		return sys, nil, err
	}
	sys.A, err = sparse.NewCSR(n, n, a.Start, a.Col, sums)
	return sys, columns, err
}

package bsr

import (
	"fmt"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// A SingularBlock is the error for a pivot block, in the given row of blocks, that has no inverse.
type SingularBlock struct{ Row int }

func (e SingularBlock) Error() string { return fmt.Sprintf("diagonal block %d is singular", e.Row+1) }

// ILU overwrites a, whose rows are in order of column, by its incomplete factorisation
// (D + L)D⁻¹(D + U) on its own pattern of blocks. One sweep of [Sweeper.Solve] solves by it.
func ILU(a *Matrix, meter *ledger.Meter) (*Sweeper, error) {
	n, r, size := a.Rows(), a.R, a.R*a.R
	inverse, inverter := make([]float64, n*size), NewInverter(r)
	place := slices.Repeat([]int32{-1}, n) // of the latest block in each column
	upper := make([]int32, n)              // where each row's U starts
	multiplier := make([]float64, size)
	for i := range n {
		first, end, products := a.Start[i], a.Start[i+1], 0
		for k := first; k < end; k++ {
			place[a.Col[k]] = k
		}
		k := first
		for ; k < end && int(a.Col[k]) < i; k++ {
			j := int(a.Col[k])
			clear(multiplier)
			AddProduct(multiplier, a.Block(int(k)), inverse[j*size:][:size], r, r)
			for t, v := range multiplier {
				multiplier[t] = -v
			}
			for u := upper[j]; u < a.Start[j+1]; u++ {
				if to := place[a.Col[u]]; to >= first {
					AddProduct(a.Block(int(to)), multiplier, a.Block(int(u)), r, r) // aᵢₘ −= aᵢⱼdⱼ⁻¹aⱼₘ
					products++
				}
			}
			meter.Counts.Add(ledger.Term, int(a.Start[j+1]-upper[j]))
			products++
		}
		if k == end || int(a.Col[k]) != i {
			return nil, SingularBlock{i}
		}
		upper[i] = k + 1
		copy(inverse[i*size:], a.Block(int(k)))
		if !inverter.InvertRegular(inverse[i*size:][:size]) {
			return nil, SingularBlock{i}
		}
		if err := meter.Spend(ledger.Term, (products+4)*size*r); err != nil {
			return nil, err
		}
	}
	s := NewSweeper(a, inverse)
	meter.Counts = meter.Counts.Plus(s.Written())
	return s, nil
}

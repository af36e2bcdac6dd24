package precond

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var icKind = kind{
	name: "ic", title: "IC(0)", effort: 2, entries: times(1), params: []param.Param{{Name: "shift", Max: 1e6}}, build: newIC,
	traits: method.Traits{Symmetric: true, IgnoresScale: true, Light: true, Uses: structure.Uses{Null: true}},
	advice: method.Advice{
		Own:      []method.Candidate{{Place: 12, Roles: method.Rival | method.LowMemory, For: method.Definite}},
		Strength: map[string]int{"": 3},
	},
	petsc: func(param.Values) *method.Counterpart {
		own := petscFactors(byBlocks("icc"), "-pc_type icc")
		own.Caveat = "Where a pivot fails, PETSc shifts the diagonal by another rule."
		return own
	},
}

const (
	// firstShift is the least shift after a failure. Each further failure doubles it.
	firstShift = 1.0 / 1024
	// leastICPivot is the share of its diagonal entry below which a pivot has lost half its digits.
	leastICPivot = 0x1p-26
)

// newIC builds the incomplete Cholesky factorisation LDLᵀ of A + α·diag(A), on the stored pattern
// of A's lower part. The shift α grows until all pivots have the sign of the diagonal.
//
// T. A. Manteuffel, "An incomplete factorization technique for positive definite linear
// systems", Math. Comp. 34 (1980).
func newIC(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	d, _, err := s.definiteDiagonal("IC(0)", a)
	if err != nil {
		return nil, err
	}
	f := newIncomplete(a, d)
	shift := v["shift"]
	for {
		failed, err := f.factor(s, shift)
		if err != nil {
			return nil, err
		}
		if failed < 0 {
			break
		}
		// A definite A has aᵢⱼ² < aᵢᵢaⱼⱼ. Scaled to a unit diagonal and shifted this far, it would be diagonally dominant.
		if shift > float64(longestRow(a)) {
			return nil, cause.Errorf(score.CauseIndefinite, "A is indefinite: the pivot of row %d fails even with the diagonal times %g", s.userRow(failed), 1+shift).Try("use ilutp")
		}
		shift = max(2*shift, firstShift)
	}
	for i, pivot := range f.pivots {
		s.mendPivot(i, pivot, rowSize(a, i))
		if f.inverse[i], err = s.invertPivot(a, i, pivot); err != nil {
			return nil, err
		}
	}
	s.ledger.Shift = shift
	s.ledger.Setup.Write(2*len(d), 2*f.l.Entries)
	return newLU(f.l, f.ld.Transpose(), f.pivots, f.inverse).preconditioner(s), nil
}

func longestRow(a *sparse.CSR) (longest int) {
	for i := range size(a) {
		col, _ := a.Row(i)
		longest = max(longest, len(col))
	}
	return longest
}

// An incomplete holds the strict lower parts of A, L and LD, which have one pattern.
type incomplete struct {
	a, l, ld                  kernel.Part
	diagonal, pivots, inverse []float64
}

func newIncomplete(a *sparse.CSR, diagonal []float64) *incomplete {
	n := len(diagonal)
	lower, _ := kernel.Split(a.Arrays())
	start, col := make([]int32, n+1), make([]int32, 0, lower.Entries)
	for i := range int32(n) {
		col = append(col, lower.Columns(i)...)
		start[i+1] = int32(len(col))
	}
	l := kernel.Part{Start: start[:n], End: start[1:], Col: col, Val: make([]float64, len(col)), Entries: len(col)}
	ld := l
	ld.Val = slices.Clone(l.Val)
	return &incomplete{lower, l, ld, diagonal, make([]float64, n), make([]float64, n)}
}

// factor returns the first row whose pivot fails under a shift, or −1.
func (f *incomplete) factor(s *setup, shift float64) (failed int, err error) {
	row := make([]float64, len(f.diagonal)) // of LD, as far as it is known
	for i, aii := range f.diagonal {
		col, val := f.a.Row(i)
		_, l := f.l.Row(i)
		_, ld := f.ld.Row(i)
		pivot, work := float64((1+shift)*aii), len(col)+1
		for t, k := range col {
			sum := val[t] // (LD)ᵢₖ = aᵢₖ − Σⱼ (LD)ᵢⱼlₖⱼ
			earlierCol, earlier := f.l.Row(int(k))
			for u, j := range earlierCol {
				sum -= float64(row[j] * earlier[u])
			}
			row[k], ld[t], l[t] = sum, sum, sum*f.inverse[k]
			pivot -= float64(sum * l[t])
			work += len(earlier)
		}
		for _, k := range col {
			row[k] = 0
		}
		if err := s.spend(work); err != nil {
			return 0, err
		}
		if !(pivot/aii > leastICPivot) {
			return i, nil
		}
		f.pivots[i], f.inverse[i] = pivot, 1/pivot
	}
	return -1, nil
}

package precond

import (
	"fmt"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var ilutpKind = kind{
	name: "ilutp", title: "ILUTP", effort: 6, entries: byParam("fill"), params: ilutpParams, build: newILUTP,
	traits: method.Traits{Exchanges: true, Fill: method.FillDrops, Plan: prepare.Plan{Scale: prepare.Match, Order: prepare.AMD}},
	advice: method.Advice{
		Own: []method.Candidate{
			{Place: 250, Params: ":drop=0.01" + asGiven},
			{Place: 250, Params: ":drop=0.01" + byRCM, Roles: method.Rival | method.Later, For: method.NotDefinite},
			{Place: 260, Params: ":drop=0.001" + asGiven, Roles: method.Later},
			{Place: 270, Params: asGiven, Roles: method.Later},
			{Place: 280, Params: ":drop=0.01" + byRCM},
			{Place: 290, Params: ":drop=0.01", Roles: method.Later},
			{Place: 300, Params: ":drop=0.001" + byRCM, Roles: method.Later},
			{Place: 310, Params: ":drop=0.001", Roles: method.First},
			{Place: 320, Params: byRCM, Roles: method.Later},
			{Place: 330, Roles: method.Later | method.Strong | method.Safe},
			{Place: 340, Params: ":drop=1e-6", Roles: method.Later},
		},
		SciPy: []method.Candidate{
			{Place: 30, Params: ":drop=0.01"},
			{Place: 40, Params: ":drop=0.001", Roles: method.First},
			{Place: 50, Roles: method.Strong | method.Safe},
		},
		Strength: map[string]int{":drop=0.01": 8, ":drop=0.001": 9, "": 10, ":drop=1e-6": 11},
	},
	petsc: similar("SuperLU's ILU", "-pc_type ilu", "-pc_factor_mat_solver_type superlu"),
	scipy: func(v param.Values) *method.Counterpart {
		spilu := fmt.Sprintf("sla.spilu(A.tocsc(), drop_tol=%s, fill_factor=%g)", pythonTolerance(v["drop"]), v["fill"])
		return &method.Counterpart{
			Name: "spilu",
			Code: []string{"M = sla.LinearOperator(A.shape, " + spilu + ".solve, dtype=A.dtype)"},
			Caveat: "SciPy's spilu is only similar to ilutp: it scales, orders and drops in its own way, so its iterations and fill will differ. " +
				"If it fails, the script says so and factorises completely.",
			MayFail: true,
		}
	},
}

var ilutpParams = []param.Param{
	{Name: "drop", Default: 1e-4, Max: 1},
	fillParam(10),
	thresholdParam,
	{Name: "pivot", Default: 1e-8, Max: 1},
}

// newILUTP builds a row-wise threshold ILU with column pivoting, after Saad's ILUTP.
//
// An entry is weighed by what LU loses without it: uᵢⱼ by its size, and lᵢₖ by its size
// times that of row k of U. A multiplier is dropped, before it is used, if it weighs
// less than τ times the size of row i of A; an entry of U, if less than τ times the size
// of its own row of U, or of A if that is less.
//
// The first i rows of L and U never have more than fill times the entries of the first
// i rows of A. A row that would pass that keeps its heaviest entries, and doubles τ for
// the next. Each row that fits takes τ a little of the way back to drop.
func newILUTP(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	n, limit := size(a), fillLimit(a, v)
	x := newExchanger(newElimination(s, a, a.Stored(), a.Stored()), v)
	drop, fill := v["drop"], v["fill"]
	tau, stored, complete := drop, 0, true
	sizeOfU := make([]float64, n)
	var lower, upper []entry
	var weights []float64
	for i := range int32(n) {
		work, sizeOfA := x.load(i), rowSize(a, int(i))
		stored += work
		lower, upper = lower[:0], upper[:0]
		visited := 0
		for k := x.pending.Take(); k >= 0; k = x.pending.Take() {
			visited++
			multiplier := x.w[x.columnAt[k]] * x.inverse[k]
			if multiplier == 0 || math.Abs(multiplier)*sizeOfU[k] < tau*sizeOfA {
				complete = complete && multiplier == 0
				continue
			}
			col, val := x.u.row(k)
			x.reduce(multiplier, col, val)
			lower, work = append(lower, entry{k, multiplier}), work+len(col)
		}
		s.ledger.Setup.Add(ledger.Comparison, visited+len(x.open))

		pivot, largest := x.choosePivot()
		if pivot = s.mendPivot(int(i), pivot, sizeOfA); pivot == 0 && (complete || sizeOfA == 0) {
			return nil, x.singular()
		}
		sizeOfU[i] = max(largest, math.Abs(pivot))
		least := tau * min(sizeOfA, sizeOfU[i])
		for _, j := range x.open {
			switch value := x.w[j]; {
			case j == x.columnAt[i] || value == 0:
			case math.Abs(value) < least:
				complete = false
			default:
				upper = append(upper, entry{j, value})
			}
		}

		room := min(int(fill*float64(stored)), limit-(n-1-int(i))) - len(x.l.col) - len(x.u.col) - int(i+1)
		if len(lower)+len(upper) > max(room, 0) {
			weights = weights[:0]
			for _, e := range lower {
				weights = append(weights, math.Abs(e.value)*sizeOfU[e.index])
			}
			for _, e := range upper {
				weights = append(weights, math.Abs(e.value))
			}
			lower, upper = s.keepHeaviest(lower, upper, weights, max(room, 0))
			tau, complete = max(min(2*tau, 0.1), drop), false
		} else {
			tau = max(0.9*tau, drop)
		}
		if err := x.addRow(lower, pivot, upper, work); err != nil {
			return nil, err
		}
	}
	s.ledger.Direct = complete && s.ledger.ReplacedPivots == 0
	x.renumberU()
	return x.preconditioner()
}

// reduce takes c times a sparse vector from the row in hand, which gains its columns.
func (x *exchanger) reduce(c float64, col []int32, val []float64) {
	w, seenAt, step := x.w, x.seenAt[:len(x.w)], x.step
	val = val[:len(col)]
	for t, j := range col {
		if seenAt[j] != step {
			x.enter(col[t : t+1])
			w[j] = 0
		}
		w[j] -= float64(c * val[t])
	}
}

// keepHeaviest keeps so many entries of a row, given the weights of its two parts in
// turn. Of equal ones the earlier stay. NaN counts as heaviest, so that it is found.
func (s *setup) keepHeaviest(lower, upper []entry, weights []float64, count int) (_, _ []entry) {
	if count == 0 {
		return lower[:0], upper[:0]
	}
	// The bits of a size order as it does, with NaN last.
	sorted := make([]uint64, len(weights))
	for t, w := range weights {
		sorted[t] = math.Float64bits(math.Abs(w))
	}
	s.ledger.Setup.Sort(len(sorted))
	slices.Sort(sorted)
	heaviest := sorted[len(sorted)-count:]
	cut := heaviest[0]
	ties, _ := slices.BinarySearch(heaviest, cut+1)
	keep := func(entries []entry, weights []float64) []entry {
		kept := entries[:0]
		for t, e := range entries {
			if w := math.Float64bits(math.Abs(weights[t])); w > cut {
				kept = append(kept, e)
			} else if w == cut && ties > 0 {
				kept, ties = append(kept, e), ties-1
			}
		}
		return kept
	}
	return keep(lower, weights), keep(upper, weights[len(lower):])
}

// renumberU gives each entry of U its column's step, and sorts the rows.
func (x *exchanger) renumberU() {
	var steps, placeOf []int32
	var old []float64
	for i := range int32(size(x.a)) {
		col, val := x.u.row(i)
		steps, placeOf = x.stepsOf(steps, col)
		old = append(old[:0], val...)
		for t, k := range steps {
			col[t], val[t] = k, old[placeOf[k]]
		}
	}
}

package evaluate

import (
	"slices"

	"github.com/dustin/go-humanize"
	"github.com/pbnjay/memory"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// MatrixBytes estimates what a matrix takes while it is read and in use.
func MatrixBytes(n int, stored int64) int64 { return 40*stored + 64*int64(n) }

// TaskBytes estimates what the solves with one preconditioner take beside that: M at its
// fill limit, and the largest solves of the settings that can share a pass.
func TaskBytes(n int, stored int64, m precond.Method, s setting.Settings) int64 {
	var solves []float64
	for _, v := range s.Variants {
		solves = append(solves, slices.Repeat([]float64{solveBytes(v, n, s.MaxIter)}, min(s.Trials+1, sparse.MaxLanes))...)
	}
	slices.Sort(solves)
	sum := float64(method.Describe(m).Bytes(n, stored))
	for _, bytes := range solves[max(len(solves)-sparse.MaxLanes, 0):] {
		sum += bytes
	}
	return int64(min(sum, 1<<60))
}

// solveBytes is what a solver's vectors take, with b and its lane in the passes over A and M.
func solveBytes(v krylov.Variant, n, maxIter int) float64 {
	return float64(8 * float64(n) * float64(v.Traits().Vectors(n, maxIter)+5))
}

// Oversized returns the result of a solve whose vectors alone exceed the machine's memory,
// if they do. Running out would end the process.
func Oversized(f *system.Facts, v krylov.Variant, s setting.Settings) (r Result, found bool) {
	need, have := solveBytes(v, f.N, s.MaxIter), memory.TotalMemory()
	if have == 0 || need <= float64(have) {
		return Result{}, false
	}
	return failure(cause.Errorf(score.CauseMemory, "the vectors of %s take %s, and the machine has %s", v.Title(), humanize.SIWithDigits(need, 0, "B"), humanize.Bytes(have))), true
}

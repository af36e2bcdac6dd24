package evaluate

import (
	"context"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/allowance"
	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Size is what the memory for a system depends on.
type Size struct {
	Order int
	// Stored counts the entries of A, and PmatStored those of pmat=, if there is one.
	Stored, PmatStored int64
}

// SizeOf returns the size of a system that has been read.
func SizeOf(f *system.Facts) Size { return Size{f.Order(), int64(f.Stored), int64(f.PmatStored)} }

// MatrixBytes estimates what the matrices take while they are read and in use.
func (z Size) MatrixBytes() int64 {
	return allowance.MatrixBytes(int64(z.Order), z.Stored+z.PmatStored)
}

// TaskBytes estimates what the solves with one preconditioner take beside that: M at its
// fill limit, and the largest solves of the settings that can share a pass.
func (z Size) TaskBytes(m precond.Method, s setting.Settings) int64 {
	return int64(min(float64(z.methodBytes(method.Describe(m)))+solvesBytes(z.Order, s), 1<<60))
}

// methodBytes estimates M by the matrices that [input] gives to its build.
func (z Size) methodBytes(d method.Description) int64 {
	switch {
	case z.PmatStored == 0:
		return d.Bytes(z.Order, z.Stored)
	case d.Uses.Pmat:
		return d.Bytes(z.Order, z.Stored+z.PmatStored)
	}
	return d.Bytes(z.Order, z.PmatStored)
}

func solvesBytes(n int, s setting.Settings) (sum float64) {
	var solves []float64
	for _, v := range s.Variants {
		solves = append(solves, slices.Repeat([]float64{solveBytes(v, n, s.MaxIter)}, min(s.Trials+1, sparse.MaxLanes))...)
	}
	slices.Sort(solves)
	for _, bytes := range solves[max(len(solves)-sparse.MaxLanes, 0):] {
		sum += bytes
	}
	return min(sum, 1<<60)
}

// solveBytes is what a solver's vectors take, with b and its lane in the passes over A and M.
func solveBytes(v krylov.Variant, n, maxIter int) float64 {
	return float64(8 * float64(n) * float64(v.Traits().Vectors(n, maxIter)+5))
}

// Oversized returns the result of a solve whose vectors do not fit in memory beside the matrix,
// if they do not. Running out would end the process.
func Oversized(f *system.Facts, v krylov.Variant, s setting.Settings) (r Result, found bool) {
	return oversizedBeside(float64(SizeOf(f).MatrixBytes()), "the matrix", f.Order(), v, s.MaxIter)
}

func oversizedBeside(held float64, holder string, n int, v krylov.Variant, maxIter int) (r Result, found bool) {
	need, limit := solveBytes(v, n, maxIter), allowance.Memory()
	if limit.Holds(held + need) {
		return Result{}, false
	}
	return failure(cause.Errorf(score.CauseMemory, "beside %s for %s, the vectors of %s take %s, and %s", allowance.Size(held), holder, v.Title(), allowance.Size(need), limit)), true
}

// tight reports whether a task may take more than half of the memory, by estimate. Under the
// default budget it then runs alone, so that what the process holds is its own.
func tight(f *system.Facts, taskBytes int64) bool {
	return SizeOf(f).MatrixBytes()+taskBytes > allowance.Memory().Bytes/2
}

// withinMemory returns the context for the build of an M. It ends, with an error of the cause
// [score.CauseMemory], if M cannot fit. An estimate of the order of the matrix's own size decides that.
// A larger one is a bound on fill that few matrices reach, so the heap is watched instead.
func withinMemory(ctx context.Context, f *system.Facts, d method.Description) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	matrix, m, limit := SizeOf(f).MatrixBytes(), SizeOf(f).methodBytes(d), allowance.Memory()
	switch total := float64(matrix + m); {
	case limit.Holds(total):
	case m <= 3*matrix:
		cancel(cause.Errorf(score.CauseMemory, "the matrix and M may take %s, and %s", allowance.Size(total), limit))
	default:
		go func() {
			// The large blocks are claimed. This is for the many small ones.
			if held, passed := allowance.Watch(ctx, limit.Bytes/4*3); passed {
				cancel(cause.Errorf(score.CauseMemory, "the set-up was still growing at %s, and %s", allowance.Size(float64(held)), limit))
			}
		}()
	}
	return ctx, func() { cancel(nil) }
}

// fitting takes solves of an M that is built. It returns those that fit in memory, in groups that may
// share their passes, and the results of the others.
func (t task) fitting(slots []Slot) (groups [][]Slot, refused []Solved) {
	f, s := t.system.Facts, t.settings
	together := solvesBytes(f.Order(), s)
	if !tight(f, t.setup.bytes+int64(together)) {
		return [][]Slot{slots}, nil
	}
	held := float64(allowance.Held())
	if allowance.Memory().Holds(held + float64(1.5*together)) { // the solves that have ended leave garbage
		return [][]Slot{slots}, nil
	}
	for _, at := range slots {
		if r, found := oversizedBeside(held, "the matrix and M", f.Order(), s.Variants[at.Variant], s.MaxIter); found {
			refused = append(refused, Solved{Slot: at, Result: r})
		} else {
			groups = append(groups, []Slot{at})
		}
	}
	return groups, refused
}

package advise

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strconv"
	"time"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// Options limit a search. The zero value is the command's defaults, with no limit on memory.
type Options struct {
	// Budget is the time for each matrix, its reading included. Zero means a minute.
	Budget time.Duration
	// MaxFill limits the entries of M, over those stored in A. Zero means 10, which a direct
	// solver may exceed on a large system, or if nothing else holds.
	MaxFill float64
	// For is "petsc" or "scipy", to choose only among what that library has. Empty means neither.
	// The search runs in the library, if a Python is found that has it.
	For string
	// Interpreter is that Python, or "none". Empty means $GRID_PYTHON, and else the first that has the library.
	Interpreter string
	// Ranks is the number of processes on which PETSc is measured, and Launcher the command
	// that starts them. Their zero values mean 1 and mpiexec.
	Ranks    int
	Launcher string
	// Tol, TrueTol and ErrorTol are those of [grid.Settings]. A zero Tol means a tenth of TrueTol. A zero TrueTol means
	// its default, or ten times a Tol that is looser than that. A choice may have another Tol, if it needs that.
	Tol, TrueTol, ErrorTol float64
	// Solves ranks by one set-up and so many solves. Zero means one for each right-hand side of the problem.
	Solves int
	// Sequence takes the matrices for the steps of one simulation, in the natural order of their names.
	Sequence bool
	// Preconditioner and Solver are the user's present choice, which is checked and compared. With only a Solver, there is
	// no preconditioner. With only a Preconditioner, the solver is CG where that applies, and else GMRES.
	Preconditioner precond.Method
	Solver         krylov.Variant
	// SolveMore asks for [Advice.MoreX].
	SolveMore bool
	// TimeFinalists also times the choices that came nearest to the best, for [Result.WriteHTML].
	TimeFinalists bool
	// Jobs is the number of candidates that are examined at once. Zero means the CPUs
	// available. It changes the advice only if the budget ends the search.
	Jobs int
	// Memory is a budget in bytes. A candidate that may need more, by estimate, is left
	// out. Zero means no budget.
	Memory int64
	// Progress, if not nil, is called before each round, from the goroutine of the search.
	Progress func(Progress)
}

// Progress is the state of the search on one matrix.
type Progress struct {
	Matrix string
	// Tried counts the choices so far, and Next has the preconditioners of the round that starts.
	Tried int
	Next  []string
	// Best is nil until a choice holds.
	Best *Choice
}

const (
	petsc = "petsc"
	scipy = "scipy"

	defaultMaxFill = 10
	// maxIter ends a solve, unless nothing holds and its progress is steady.
	maxIter = 1000
)

// newAdviser checks the options, and spells out what their zero values mean.
func newAdviser(o Options) (*adviser, error) {
	a := &adviser{fillGiven: o.MaxFill != 0, tolGiven: o.Tol != 0}
	o.Budget, o.MaxFill = cmp.Or(o.Budget, time.Minute), cmp.Or(o.MaxFill, defaultMaxFill)
	standard := grid.DefaultSettings().TrueTol
	if o.Tol > standard {
		standard = shifted(o.Tol, 10)
	}
	o.TrueTol = cmp.Or(o.TrueTol, standard)
	o.Tol = cmp.Or(o.Tol, max(shifted(o.TrueTol, 0.1), 0))
	o.Jobs, o.Memory = cmp.Or(o.Jobs, runtime.GOMAXPROCS(0)), cmp.Or(o.Memory, math.MaxInt64)
	if o.Solver != "" && o.Preconditioner.Name == "" {
		o.Preconditioner, _ = precond.Parse("none") // it is built in
	}
	a.Options = o
	return a, cmp.Or(a.settings().Check(), o.check(), o.checkPresent())
}

// shifted multiplies by a power of ten, and leaves no rounding in the digits.
func shifted(x, factor float64) float64 {
	y, _ := strconv.ParseFloat(strconv.FormatFloat(x*factor, 'g', 14, 64), 64)
	return y
}

func (o Options) check() error {
	switch {
	case o.Budget < 0:
		return fmt.Errorf("budget must be positive, not %s", o.Budget)
	case !(o.MaxFill > 0):
		return fmt.Errorf("max-fill must be a positive number, not %g", o.MaxFill)
	case o.For != "" && o.For != petsc && o.For != scipy:
		return fmt.Errorf("advice can be for %s or %s, not %q", petsc, scipy, o.For)
	case o.Tol > o.TrueTol:
		return fmt.Errorf("tol %g is looser than true-tol %g, so no solve would count as converged; raise true-tol too, or leave it out", o.Tol, o.TrueTol)
	case o.TrueTol >= 1:
		return fmt.Errorf("x = 0 meets a true-tol of %g; tol must be below 0.1, and true-tol below 1", o.TrueTol)
	case o.Solves < 0:
		return fmt.Errorf("solves must be 1 or more, not %d", o.Solves)
	case o.Jobs < 0 || o.Memory < 0 || o.Ranks < 0:
		return errors.New("Jobs, Memory and Ranks cannot be negative")
	}
	return nil
}

func (o Options) checkPresent() error {
	if o.Solver == "" {
		return nil
	}
	switch outside := method.Describe(o.Preconditioner).Outside; {
	case o.Solver == krylov.Native && (outside == nil || !outside.Solves):
		return fmt.Errorf("the solver native is a library's own, and %s has none", o.Preconditioner.Name)
	case o.Solver != krylov.Native && outside != nil && !outside.Applies:
		return fmt.Errorf("%s can only solve by itself, so leave out the solver %s", o.Preconditioner.Name, o.Solver)
	}
	return o.Solver.Check()
}

func (o Options) settings() grid.Settings {
	s := grid.DefaultSettings()
	s.Tol, s.TrueTol, s.ErrorTol, s.MaxIter, s.CellTimeout = o.Tol, o.TrueTol, o.ErrorTol, maxIter, 0
	if o.Sequence { // policies are measured on one b a step, and A·1 is often a special case
		s.Exact = grid.ExactRandom
	}
	return s
}

// libraryName returns that of For, as its makers write it.
func (o Options) libraryName() string {
	return map[string]string{petsc: "PETSc", scipy: "SciPy"}[o.For]
}

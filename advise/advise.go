// Package advise finds a solver and a preconditioner for a matrix by trying them, and
// checks its own answer. It is "grid advise"; docs/advise.md has the method.
package advise

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/pcgsgrid/pcgsgrid/grid"
)

// Options limit a search. The zero value is the command's defaults, with no limit on memory.
type Options struct {
	// Budget is the time for each matrix, its reading included. Zero means a minute.
	Budget time.Duration
	// MaxFill limits the entries of M, over those stored in A. Zero means 10.
	MaxFill float64
	// For is "petsc" or "scipy", to choose only among what that library has. Empty means neither.
	For string
	// Tol, TrueTol and ErrorTol are those of [grid.Settings], and zero means their
	// default. A choice may have a tighter Tol, if it needs that to meet the other two.
	Tol, TrueTol, ErrorTol float64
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

// Search returns advice on each matrix in turn. If ctx ends first, the advice is the
// best so far, and that is no error. Nor is a matrix that cannot be read, or one that
// nothing solves: only bad arguments cause one, before any work is done.
//
// Of several matrices, each may be loaded twice, since only one is held at a time.
func Search(ctx context.Context, matrices []grid.Matrix, o Options) (*Result, error) {
	o, err := o.complete()
	if err != nil {
		return nil, err
	}
	for _, m := range matrices {
		if m.Load == nil {
			return nil, fmt.Errorf("the matrix %q has no Load function", m.Name)
		}
	}
	share := o.Budget
	if len(matrices) > 1 {
		share -= o.Budget / 4 // for the choice that serves them all
	}
	result := &Result{Matrices: []Advice{}}
	for _, m := range matrices {
		result.Matrices = append(result.Matrices, o.advise(ctx, m, share))
	}
	result.Common = o.common(ctx, matrices, result.Matrices)
	return result, nil
}

// complete checks the options, and spells out what their zero values mean.
func (o Options) complete() (Options, error) {
	standard := grid.DefaultSettings()
	o.Budget, o.MaxFill = cmp.Or(o.Budget, time.Minute), cmp.Or(o.MaxFill, defaultMaxFill)
	o.Tol, o.TrueTol = cmp.Or(o.Tol, standard.Tol), cmp.Or(o.TrueTol, standard.TrueTol)
	o.Jobs, o.Memory = cmp.Or(o.Jobs, runtime.GOMAXPROCS(0)), cmp.Or(o.Memory, math.MaxInt64)
	switch err := o.settings().Check(); {
	case err != nil:
		return o, err
	case o.Budget < 0:
		return o, fmt.Errorf("budget must be positive, not %s", o.Budget)
	case !(o.MaxFill > 0):
		return o, fmt.Errorf("max-fill must be a positive number, not %g", o.MaxFill)
	case o.For != "" && o.For != petsc && o.For != scipy:
		return o, fmt.Errorf("advice can be for %s or %s, not %q", petsc, scipy, o.For)
	case o.Tol > o.TrueTol:
		return o, fmt.Errorf("tol %g is looser than true-tol %g, so no solve would count as converged; raise true-tol too", o.Tol, o.TrueTol)
	case o.Jobs < 0 || o.Memory < 0:
		return o, errors.New("Jobs and Memory cannot be negative")
	}
	return o, nil
}

func (o Options) settings() grid.Settings {
	s := grid.DefaultSettings()
	s.Tol, s.TrueTol, s.ErrorTol, s.MaxIter, s.CellTimeout = o.Tol, o.TrueTol, o.ErrorTol, maxIter, 0
	return s
}

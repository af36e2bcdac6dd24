// Package advise finds a solver and a preconditioner for a matrix by trying them, and
// checks its own answer. It is "grid advise"; docs/advise.md has the method.
package advise

import (
	"context"
	"errors"
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/library"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/outside"
)

// An adviser is one call of [Search].
type adviser struct {
	// Options have their zero values spelt out.
	Options
	// fillGiven and tolGiven are set if the user chose those.
	fillGiven, tolGiven bool
	// library is nil unless For names one that was found.
	library *library.Library
}

// Search returns advice on each matrix in turn. If ctx ends first, the advice is the
// best so far, and that is no error. Nor is a matrix that cannot be read, or one that
// nothing solves: only bad arguments cause one, before any work is done.
//
// Of several matrices, each may be loaded several times, since only one is held at a time.
func Search(ctx context.Context, matrices []grid.Matrix, o Options) (*Result, error) {
	a, err := newAdviser(o)
	if err != nil {
		return nil, err
	}
	for _, m := range matrices {
		if m.Load == nil {
			return nil, fmt.Errorf("the matrix %q has no Load function", m.Name)
		}
	}
	result := &Result{Matrices: []Advice{}}
	if len(matrices) == 0 {
		return result, nil
	}
	if o.Sequence && len(matrices) == 1 {
		return nil, errors.New("a sequence needs at least two matrices")
	}
	if err := a.findLibrary(ctx); err != nil {
		return nil, err
	}
	if a.library != nil {
		defer a.library.Close()
	}
	if o.Sequence {
		return a.sequence(ctx, matrices), nil
	}
	share := a.Budget
	if len(matrices) > 1 {
		share -= a.Budget / 4 // for the choice that serves them all
	}
	for _, m := range matrices {
		result.Matrices = append(result.Matrices, a.advise(ctx, m, share))
	}
	result.Common = a.common(ctx, matrices, result.Matrices)
	return result, nil
}

// findLibrary takes a missing library for an error only if the user has said where it is, or how to start it.
func (a *adviser) findLibrary(ctx context.Context) error {
	if a.For == "" || a.Interpreter == outside.NoInterpreter {
		return nil
	}
	open := map[string]func(context.Context, outside.Options) (*library.Library, error){petsc: library.OpenPETSc, scipy: library.OpenSciPy}[a.For]
	start := outside.Options{Interpreter: a.Interpreter, SharedDir: "."}
	if a.For == petsc {
		start.Ranks, start.Launcher = a.Ranks, a.Launcher
	}
	var err error
	a.library, err = open(ctx, start)
	if ctx.Err() != nil || errors.Is(err, library.ErrMissing) && a.Interpreter == "" && a.Ranks <= 1 {
		return nil //nolint:nilerr // an interruption is no error
	}
	return err
}

package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/pcgsgrid/pcgsgrid/advise"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// adviseOptions are the flags of grid advise alone.
type adviseOptions struct {
	advise.Options
	solution string
	asJSON   bool
}

func (a *app) adviseCommand() *cobra.Command {
	var o adviseOptions
	cmd := &cobra.Command{
		Use:   "advise MATRIX...",
		Short: "Find a solver and preconditioner for a matrix, and check them",
		Long: `Search for the cheapest solver and preconditioner that solve the matrix, and that
still do with b perturbed and for a random exact solution. With several matrices,
also find the one choice that serves them best. The matrix or b may come through
a pipe, or as - from standard input.

Exit status 3 means that some matrix got no recommendation, or an interruption.

` + matrixHelp,
		Example: `  grid advise gen:saddle
  grid advise my.mtx --rhs b.mtx --solution x.mtx
  grid advise my.mtx --for petsc
  grid advise my.mtx --for scipy > solve.py
  grid advise folder/ --budget 10s --json`,
		Args:              cobra.MinimumNArgs(1),
		ValidArgsFunction: completeMatrix,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.advise(cmd.Context(), args, o) },
	}
	f, standard := cmd.Flags(), grid.DefaultSettings()
	f.DurationVar(&o.Budget, "budget", time.Minute, "the `TIME` for each matrix")
	f.Float64Var(&o.MaxFill, "max-fill", 10, "M may have `F` times the entries of A")
	f.StringVar(&o.For, "for", "", "choose among what this `LIBRARY` has, and print how to ask it: petsc or scipy")
	a.rhsFlag(cmd)
	f.StringVar(&o.solution, "solution", "", "write x to this Matrix Market `FILE`")
	f.BoolVar(&o.asJSON, "json", false, "print the advice as JSON")
	f.Float64Var(&o.Tol, "tol", standard.Tol, "the `TOL` of the stopping test; a choice may need a tighter one")
	f.Float64Var(&o.TrueTol, "true-tol", standard.TrueTol, "the true residual may be at most this `TOL`")
	f.Float64Var(&o.ErrorTol, "error-tol", 0, "the error of x may be at most this `TOL` (default the square root of --true-tol)")
	a.jobsFlag(cmd)
	f.Var((*size)(&a.memory), "memory", "leave out what may need more than this `SIZE`, such as 4GB (default half of the memory)")
	a.sourceFlags(cmd)
	_ = cmd.RegisterFlagCompletionFunc("for", cobra.FixedCompletions([]string{"petsc", "scipy"}, cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

func (a *app) advise(ctx context.Context, args []string, o adviseOptions) error {
	// The library takes a zero for the default, which a user who types one does not mean.
	if o.Budget == 0 || o.MaxFill == 0 || o.Tol == 0 || o.TrueTol == 0 {
		return usagef("--budget, --max-fill, --tol and --true-tol must be more than 0")
	}
	if err := a.checkJobs(); err != nil {
		return err
	}
	o.Jobs, o.Memory = a.jobs, a.budget()
	if _, err := advise.Search(ctx, nil, o.Options); err != nil { // before a download or a pipe takes its time
		return usageError{err}
	}
	found, release, err := a.findNow(ctx, args)
	if err != nil {
		return err
	}
	defer release()
	if o.solution != "" {
		if len(found) != 1 {
			return usagef("--solution takes one matrix, and there are %d", len(found))
		}
		if err := checkOutputs([]string{o.solution}, found[0].Files()); err != nil {
			return err
		}
	}

	progress := searchMeter{app: a, start: time.Now(), lastLine: time.Now()}
	o.Progress = progress.update
	// The collector then works harder as the heap nears the budget, instead of doubling it.
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(min(max(o.Memory-o.Memory/10, 64<<20), debug.SetMemoryLimit(-1))))
	result, err := advise.Search(ctx, source.Matrices(found), o.Options)
	progress.clear()
	if err != nil {
		return err
	}
	return a.deliver(ctx, result, o)
}

// deliver prints the advice, writes the solution, and returns the exit status.
func (a *app) deliver(ctx context.Context, result *advise.Result, o adviseOptions) error {
	for _, m := range result.Matrices {
		for _, note := range m.Notes {
			a.warn(m.Matrix + ": " + note)
		}
		if m.Error != "" {
			a.warn(fmt.Sprintf("%s is unavailable: %s", m.Matrix, m.Error))
		}
	}
	one := len(result.Matrices) == 1
	unread := one && result.Matrices[0].Error != ""
	switch {
	case o.asJSON:
		encoder := json.NewEncoder(a.stdout)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(result); err != nil {
			return err
		}
	case unread:
	case one:
		printAdvice(a.stdout, result.Matrices[0], o.Tol)
	default:
		printAdviceLines(a.stdout, result, o.Tol)
	}
	if unread {
		return failed
	}
	if o.solution != "" {
		if err := a.writeAdvisedSolution(o.solution, result.Matrices[0]); err != nil {
			return err
		}
	}
	if ctx.Err() != nil || slices.ContainsFunc(result.Matrices, func(m advise.Advice) bool { return m.Best == nil }) {
		return incomplete
	}
	return nil
}

func (a *app) writeAdvisedSolution(path string, m advise.Advice) error {
	if m.X == nil {
		a.warn("no solve came to an end, so " + path + " was not written")
		return nil
	}
	if err := atomicfile.Write(path, func(w io.Writer) error { return matfile.WriteVectorOf(w, m.X, m.Facts.Complex) }); err != nil {
		return err
	}
	fmt.Fprintln(a.stderr, "Wrote "+path)
	switch {
	case m.Best != nil || m.Closest.Kinds != nil:
	case m.Closest.Status != score.Converged:
		a.warn(fmt.Sprintf("%s holds the last iterate, not a solution: the status is %s", path, m.Closest.Status))
	default:
		a.warn(path + " may be wrong: it comes from the closest attempt, which is not recommended")
	}
	return nil
}

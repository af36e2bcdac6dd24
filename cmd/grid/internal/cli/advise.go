package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pcgsgrid/pcgsgrid/advise"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
	"github.com/pcgsgrid/pcgsgrid/internal/outside"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// adviseOptions are the flags of grid advise alone.
type adviseOptions struct {
	advise.Options
	preconditioners, solvers []string
	solution, out            string
	asJSON                   bool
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

--precond, --solver, --petsc, --python and --exec name your present choice. The
advice then says how many times faster it is, or to keep yours.

Exit status 3 means that some matrix got no recommendation, or an interruption.

` + matrixHelp,
		Example: `  grid advise gen:saddle
  grid advise my.mtx --rhs b.mtx --solution x.mtx
  grid advise my.mtx --precond ilu0 --solver gmres --out advice
  grid advise my.mtx --for petsc --ranks 4
  grid advise my.mtx --for scipy > solve.py
  grid advise steps/ --rhs included --sequence
  grid advise folder/ --budget 10s --json`,
		Args:              cobra.MinimumNArgs(1),
		ValidArgsFunction: completeMatrix,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkPositive(cmd.Flags()); err != nil {
				return err
			}
			return a.advise(cmd.Context(), args, o)
		},
	}
	f := cmd.Flags()
	f.DurationVar(&o.Budget, "budget", time.Minute, "the `TIME` for each matrix")
	f.Float64Var(&o.MaxFill, "max-fill", 0, "M may have `F` times the entries of A (default 10, which a direct solver may exceed)")
	f.StringVar(&o.For, "for", "", "search in this `LIBRARY`, and print how to ask it: petsc or scipy")
	a.rhsFlag(cmd)
	f.IntVar(&o.Solves, "solves", 0, "rank by one set-up and `N` solves (default the columns of b)")
	f.BoolVar(&o.Sequence, "sequence", false, "take the matrices as the steps of one simulation, and find how often to rebuild M")
	f.StringSliceVar(&o.preconditioners, "precond", nil, "compare with this `NAME`, your present preconditioner")
	f.StringSliceVar(&o.solvers, "solver", nil, "and with this `NAME`, your present solver (default cg where it applies, else gmres)")
	f.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		if name == "variant" { // as the commands in the advice spell it
			return "solver"
		}
		return pflag.NormalizedName(name)
	})
	a.outsideFlags(cmd)
	f.Lookup("petsc").Usage = "compare with PETSc under these `[NAME=]OPTIONS`"
	f.Lookup("python").Usage = "compare with this `[NAME=]FILE:FUNCTION` or MODULE:FUNCTION"
	f.Lookup("exec").Usage = "compare with this `[NAME=]COMMAND`, with {A}, {b}, {x}, {tol} and {max_iter}"
	f.StringVar(&o.solution, "solution", "", "write x to this Matrix Market `FILE`")
	f.StringVar(&o.out, "out", "", "write the advice as a page to this `DIR`")
	f.BoolVar(&o.asJSON, "json", false, "print the advice as JSON")
	f.Float64Var(&o.TrueTol, "true-tol", 0, "the true residual may be at most this `TOL` (default 1e-8, or ten times a looser --tol)")
	f.Float64Var(&o.Tol, "tol", 0, "the `TOL` of the stopping test; a choice may need another (default a tenth of --true-tol)")
	f.Float64Var(&o.ErrorTol, "error-tol", 0, "the error of x may be at most this `TOL` (default the square root of --true-tol)")
	a.jobsFlag(cmd)
	f.Var((*size)(&a.memory), "memory", "leave out what may need more than this `SIZE`, such as 4GB (default half of the memory)")
	a.sourceFlags(cmd)
	_ = cmd.MarkFlagDirname("out")
	for flag, words := range map[string][]string{"for": {"petsc", "scipy"}, "precond": precond.Names(), "solver": texts(krylov.Variants())} {
		_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
	}
	return cmd
}

// checkPositive refuses a zero, which the library takes for the default and a user who types one does not mean.
func checkPositive(f *pflag.FlagSet) error {
	for _, name := range []string{"budget", "max-fill", "tol", "true-tol", "solves"} {
		if value := strings.TrimPrefix(f.Lookup(name).Value.String(), "-"); f.Changed(name) && (value == "0" || value == "0s") {
			return usagef("--%s must be more than 0", name)
		}
	}
	return nil
}

// presentChoice enters the user's own choice in the options.
func (a *app) presentChoice(ctx context.Context, o *adviseOptions) (err error) {
	if len(o.preconditioners)+len(a.columns) > 1 || len(o.solvers) > 1 {
		return usagef("the advice compares with one present choice, so give one of --precond, --petsc, --python and --exec, and at most one --solver; grid solve compares several")
	}
	if err := a.checkRanks(o.For == "petsc" || a.hasPETSc()); err != nil {
		return err
	}
	o.Interpreter, o.Ranks, o.Launcher = a.start.Interpreter, a.start.Ranks, a.start.Launcher
	if o.Ranks > 1 && o.For == "petsc" && o.Interpreter == outside.NoInterpreter {
		return usagef("--ranks measures in PETSc, which --interpreter none forbids")
	}
	for _, name := range o.solvers {
		o.Solver, err = krylov.Parse(name)
		if err != nil {
			return usageError{err}
		}
	}
	for _, name := range o.preconditioners {
		o.Preconditioner, err = precond.Parse(name)
		if err != nil {
			return usagef("--precond: %w", err)
		}
	}
	a.start.SharedDir = "."
	methods, err := a.outsideMethods(ctx)
	for _, m := range methods {
		o.Preconditioner = m
	}
	return err
}

func (a *app) advise(ctx context.Context, args []string, o adviseOptions) error {
	if err := a.checkJobs(); err != nil {
		return err
	}
	if err := a.presentChoice(ctx, &o); err != nil {
		return err
	}
	o.Jobs, o.Memory, o.TimeFinalists, o.SolveMore = a.jobs, a.budget(), o.out != "", o.solution != ""
	if _, err := advise.Search(ctx, nil, o.Options); err != nil { // before a download or a pipe takes its time
		return usageError{err}
	}
	a.allColumns = true
	found, release, err := a.findNow(ctx, args)
	if err != nil {
		return err
	}
	defer release()
	if err := o.checkAgainst(found); err != nil {
		return err
	}

	progress := searchMeter{app: a, start: time.Now(), lastLine: time.Now(), sequence: o.Sequence}
	o.Progress = progress.update
	// The collector then works harder as the heap nears the budget, instead of doubling it.
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(min(max(o.Memory-o.Memory/10, 64<<20), debug.SetMemoryLimit(-1))))
	result, err := advise.Search(ctx, source.Matrices(found), o.Options)
	progress.clear()
	if err != nil {
		return err
	}
	return a.deliver(ctx, result, found, o)
}

// checkAgainst finds what does not go with the matrices, before the search takes its time.
func (o adviseOptions) checkAgainst(found []source.Found) error {
	switch {
	case o.Sequence && len(found) < 2:
		return usagef("--sequence takes at least two matrices, and there is %d", len(found))
	case o.solution != "" && len(found) != 1:
		return usagef("--solution takes one matrix, and there are %d", len(found))
	case o.solution != "":
		if err := checkOutputs([]string{o.solution}, found[0].Files()); err != nil {
			return err
		}
	}
	if o.out != "" {
		return preparePage(o.out)
	}
	return nil
}

// deliver prints the advice, writes its files, and returns the exit status.
func (a *app) deliver(ctx context.Context, result *advise.Result, found []source.Found, o adviseOptions) error {
	for _, m := range result.Matrices {
		for _, note := range m.Notes {
			a.warn(m.Matrix + ": " + note)
		}
		if m.Error != "" {
			a.warnUnavailable(m.Matrix, m.Error)
		}
	}
	one := len(found) == 1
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
		printAdvice(a.stdout, result.Matrices[0])
	case result.Sequence != nil:
		printSequence(a.stdout, result.Sequence)
	default:
		printAdviceLines(a.stdout, result, o.Preconditioner.Name != "" || o.Solver != "")
	}
	if unread {
		return failed
	}
	if o.solution != "" {
		if err := a.writeAdvisedSolution(o.solution, result.Matrices[0]); err != nil {
			return err
		}
	}
	if o.out != "" {
		if err := a.writePage(ctx, o.out, result, found); err != nil {
			return err
		}
	}
	unadvised := slices.ContainsFunc(result.Matrices, func(m advise.Advice) bool { return m.Best == nil })
	if result.Sequence != nil {
		unadvised = result.Sequence.Title == ""
	}
	if ctx.Err() != nil || unadvised {
		return incomplete
	}
	return nil
}

func (a *app) writeAdvisedSolution(path string, m advise.Advice) error {
	if m.X == nil {
		a.warn("no solve came to an end, so " + path + " was not written")
		return nil
	}
	columns := append([][]float64{m.X}, m.MoreX...)
	if err := atomicfile.Write(path, func(w io.Writer) error { return matfile.WriteColumns(w, m.Facts.Complex, columns...) }); err != nil {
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

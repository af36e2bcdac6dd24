package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/outside"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// outsideOptions name the outside columns, and say how they are started.
type outsideOptions struct {
	columns []outside.Column // in the order of the command line
	start   outside.Options
	// host is nil until it is needed. Main closes it.
	host *outside.Host
}

// A columnFlag adds a column each time that it is given.
type columnFlag struct {
	kind    outside.Kind
	columns *[]outside.Column
}

func (f columnFlag) Type() string { return "column" }

func (f columnFlag) String() string { return "" }

func (f columnFlag) Set(value string) error {
	c, err := outside.Parse(f.kind, value)
	if err == nil && slices.ContainsFunc(*f.columns, func(other outside.Column) bool { return other.Name == c.Name }) {
		err = fmt.Errorf("two columns are called %s; give one a name of its own, as in 'mine=…'", c.Name)
	}
	*f.columns = append(*f.columns, c)
	return err
}

func (o *outsideOptions) outsideFlags(cmd *cobra.Command) {
	f := cmd.Flags()
	add := func(kind outside.Kind, usage string) {
		f.Var(columnFlag{kind, &o.columns}, string(kind), usage+"; repeatable")
	}
	add(outside.PETSc, "a column of PETSc with these `[NAME=]OPTIONS`")
	add(outside.Python, "a column of this `[NAME=]FILE:FUNCTION` or MODULE:FUNCTION")
	add(outside.Program, "a column of this `[NAME=]COMMAND`, with {A}, {b}, {x}, {tol} and {max_iter}")
	f.StringVar(&o.start.Interpreter, "interpreter", "", "use the Python at this `PATH`, or none (default $GRID_PYTHON, else the first that has the library)")
	f.IntVar(&o.start.Ranks, "ranks", 1, "run PETSc's own solve on `N` processes")
	f.StringVar(&o.start.Launcher, "launcher", "", "start them by this `COMMAND`, such as srun (default mpiexec)")
}

// checkRanks takes whether PETSc is used.
func (o *outsideOptions) checkRanks(petsc bool) error {
	switch {
	case o.start.Ranks < 1:
		return usagef("--ranks must be 1 or more, not %d", o.start.Ranks)
	case o.start.Ranks > 1 && !petsc:
		return usagef("--ranks is for PETSc's own solve, so it needs --petsc; a program of --exec may call mpiexec itself")
	case o.start.Launcher != "" && o.start.Ranks == 1:
		return usagef("--launcher starts the processes of --ranks, so it needs --ranks 2 or more")
	}
	return nil
}

func (o *outsideOptions) hasPETSc() bool {
	return slices.ContainsFunc(o.columns, func(c outside.Column) bool { return c.Kind == outside.PETSc })
}

// outsideHost returns the command's host, and starts it if need be.
func (o *outsideOptions) outsideHost() (_ *outside.Host, err error) {
	if o.host == nil {
		o.host, err = outside.NewHost(o.start)
	}
	return o.host, err
}

func (o *outsideOptions) closeHost() {
	if o.host != nil {
		o.host.Close()
	}
}

// outsideMethods finds the code of each outside column.
func (o *outsideOptions) outsideMethods(ctx context.Context) (methods []precond.Method, err error) {
	for _, c := range o.columns {
		host, err := o.outsideHost()
		if err != nil {
			return nil, err
		}
		m, err := host.Method(ctx, c)
		if ctx.Err() != nil {
			return nil, errors.New("interrupted before the work started")
		}
		if err != nil {
			return nil, err
		}
		methods = append(methods, m)
	}
	return methods, nil
}

// pairUp gives a run with outside columns its solvers, and leaves out what makes no pair.
func (a *app) pairUp(s grid.Settings, solversGiven bool) (grid.Settings, error) {
	s = setting.Complete(s)
	someColumn := func(is func(name string) bool) bool {
		return slices.ContainsFunc(s.Preconditioners, func(m precond.Method) bool { return is(m.Name) })
	}
	solves := func(name string) bool { return setting.Formed(s, name, krylov.Native) }
	onlySolves := func(name string) bool { return !setting.Formed(s, name, krylov.CG) }
	if !solversGiven && !someColumn(func(name string) bool { return !solves(name) }) {
		s.Variants = nil
	}
	if (someColumn(onlySolves) || !solversGiven && someColumn(solves)) && !slices.Contains(s.Variants, krylov.Native) {
		s.Variants = append(s.Variants, krylov.Native)
	}
	if setting.AllPairs(s) == 0 {
		return s, usagef("the solver native is a library's own, and no column has one; it needs --petsc, --exec, or a --python function that takes b")
	}
	if a.start.Ranks > 1 && !slices.Contains(s.Variants, krylov.Native) {
		return s, usagef("--ranks is for PETSc's own solve, so --solver must include native")
	}
	s.Variants = slices.DeleteFunc(slices.Clone(s.Variants), func(v krylov.Variant) bool {
		unpaired := !someColumn(func(name string) bool { return setting.Formed(s, name, v) })
		if unpaired {
			a.warn(fmt.Sprintf("the solver %s is left out, since no column can be used with it", v))
		}
		return unpaired
	})
	s.Preconditioners = slices.DeleteFunc(slices.Clone(s.Preconditioners), func(m precond.Method) bool {
		unpaired := setting.Pairs(s, m.Name) == 0
		if unpaired {
			a.warn(fmt.Sprintf("%s is left out, since it has no solver of its own; add one of ours to --solver", m.Name))
		}
		return unpaired
	})
	return setting.Complete(s), nil
}

package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/grid"
)

func (a *app) solveCommand() *cobra.Command {
	var files solveFiles
	var asCSV bool
	cmd := &cobra.Command{
		Use:   "solve MATRIX [rhs=FILE] [column=K] [var=NAME]",
		Short: "Take one matrix apart: norms, histories, plot, solution",
		Long: `Solve one matrix with the chosen preconditioners and variants. The numbers are
those of the grid's cells. Nothing is read from or added to the store.
The matrix or b may come through a pipe, or as - from standard input.

` + matrixHelp,
		Example: `  grid solve gen:rowscaled --precond jacobi,ilu0
  grid solve gen:olmstead --precond ilu0 --plot olmstead.pdf --history olmstead.csv
  grid solve my.mtx --rhs b.mtx --precond ilut --variant improved1 --solution x.mtx
  grid solve system.mat var=K rhs=included
  xzcat my.mtx.xz | grid solve - rhs=loads.csv column=2`,
		Args:              oneMatrix,
		ValidArgsFunction: completeMatrix,
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.solve(cmd.Context(), args, files, asCSV)
		},
	}
	a.rhsFlag(cmd)
	f := cmd.Flags()
	f.StringVar(&files.history, "history", "", "write all three norms of each iteration to this CSV `FILE`")
	f.StringVar(&files.plot, "plot", "", "plot the histories in this `FILE`: .svg, .png or .pdf")
	f.StringVar(&files.solution, "solution", "", "write x to this Matrix Market `FILE`; with several cells, one file each")
	f.BoolVar(&asCSV, "csv", false, "print the cells as in results.csv, with every digit")
	a.settingFlags(cmd)
	a.jobsFlag(cmd)
	a.limitFlags(cmd)
	a.sourceFlags(cmd)
	return cmd
}

func oneMatrix(_ *cobra.Command, args []string) error {
	items, err := parseArguments(args)
	if err == nil && len(items) != 1 {
		err = usagef("solve takes one matrix, and was given %d; a right-hand side goes with rhs=FILE or --rhs FILE", len(items))
	}
	return err
}

func (a *app) solve(ctx context.Context, args []string, files solveFiles, asCSV bool) error {
	settings, err := a.settings(ctx)
	if err != nil {
		return err
	}
	found, release, err := a.findNow(ctx, args)
	if err != nil {
		return err
	}
	defer release()
	if len(found) != 1 {
		return usagef("%s holds %d matrices, and solve takes one", args[0], len(found))
	}
	if err := files.check(settings, found[0].Files()); err != nil {
		return err
	}

	var r grid.Runner
	traces := map[grid.CellName]grid.Trace{}
	if files != (solveFiles{}) {
		r.Trace = func(t grid.Trace) { traces[t.Name()] = t }
	}
	a.quiet = a.quiet || !a.onTerminal()
	run, _, err := a.execute(ctx, r, func(context.Context) []grid.Matrix { return source.Matrices(found) }, settings)
	if err != nil {
		return err
	}
	if run.Rows[0].Error != "" {
		return failed // the reason has been printed, and there is nothing to report
	}
	if asCSV {
		err = run.WriteCSV(a.stdout)
	} else {
		printCells(a.stdout, run)
	}
	if err == nil {
		err = a.writeSolveFiles(files, run, traces)
	}
	if err == nil && !run.Complete() {
		return incomplete
	}
	return err
}

package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// gateOptions say when a run fails for being worse than an earlier one.
type gateOptions struct {
	failOnRegression bool
	iterationFactor  float64
}

func (o *options) regressionFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&o.failOnRegression, "fail-on-regression", false, "exit with 4 if a cell is worse than in the previous run")
	o.factorFlag(cmd, "2")
}

func (o *options) factorFlag(cmd *cobra.Command, byDefault string) {
	cmd.Flags().Float64Var(&o.iterationFactor, "iteration-factor", 0, "a cell is worse if its iterations rise by more than this `FACTOR` (default "+byDefault+")")
}

// gate prints the regressions that --fail-on-regression asks for, and reports whether there are any.
func (a *app) gate(run *grid.Run) (worse bool, err error) {
	if !a.failOnRegression {
		return false, nil
	}
	regressions, err := a.outDir().Regressions(run)
	for _, c := range regressions {
		fmt.Fprintln(a.stdout)
		printComparison(a.stdout, c)
	}
	return len(regressions) > 0, err
}

func printComparison(w io.Writer, c grid.Comparison) {
	fmt.Fprintf(w, "From run %s to run %s:\n", phrase.Printable(c.Old), phrase.Printable(c.New))
	if len(c.Differences) == 0 {
		fmt.Fprintln(w, "  the same build, settings and matrices")
	}
	for _, d := range c.Differences {
		fmt.Fprintln(w, "  "+phrase.Printable(d))
	}
	for _, group := range phrase.ChangeGroups(c) {
		fmt.Fprintf(w, "\n%s:\n", group.Heading)
		var rows [][]string
		for _, change := range group.Changes {
			rows = append(rows, []string{"  " + change.Matrix, change.Preconditioner, string(change.Variant), phrase.Change(change)})
		}
		printTable(w, rows)
	}
	fmt.Fprintf(w, "\nIn all, %s.\n", phrase.Changes(c))
}

package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/junit"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
)

// gateOptions say what a run is compared with, and what follows if it is worse.
type gateOptions struct {
	failOnRegression bool
	iterationFactor  float64
	baseline, junit  string
}

// gateFlagNames are the flags that need a whole run, so that a shard cannot take them.
var gateFlagNames = []string{"fail-on-regression", "baseline", "junit"}

func (o *options) gateFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&o.failOnRegression, "fail-on-regression", false, "exit with 4 if a cell is worse than its last verdict, or than in the baseline")
	o.comparisonFlags(cmd, "2")
}

func (o *options) comparisonFlags(cmd *cobra.Command, factorByDefault string) {
	f := cmd.Flags()
	f.Float64Var(&o.iterationFactor, "iteration-factor", 0, "a cell is worse if its iterations rise by more than this `FACTOR` (default "+factorByDefault+")")
	f.StringVar(&o.baseline, "baseline", "", "compare with this `RUN`: a folder in OUT/runs, or a results.json (default the runs before)")
	f.StringVar(&o.junit, "junit", "", "write the comparison to this `FILE` as JUnit XML")
}

// prepareGate checks the file for --junit before the work starts, and returns the baseline, or nil if there is none.
func (a *app) prepareGate() (*grid.Run, error) {
	out := a.outDir()
	if err := checkOutputs([]string{a.junit}, out.Shows()); err != nil {
		return nil, err
	}
	if a.junit != "" && !junit.MayReplace(a.junit) {
		return nil, usagef("--junit would overwrite %s, which is not JUnit XML; choose another name", a.junit)
	}
	if a.baseline == "" {
		return nil, nil
	}
	return out.Baseline(a.baseline)
}

// gate sums up a run's comparison, and reports whether the run fails for it. It then lists the changes.
func (a *app) gate(c grid.Comparison, s grid.Settings) (fails bool) {
	printLines(a.stdout, phrase.Since(c), phrase.Drift(c, phrase.Paired(s)))
	if !a.failOnRegression || len(c.Worse) == 0 {
		return false
	}
	fmt.Fprintln(a.stdout)
	printComparison(a.stdout, c)
	return true
}

// writeJUnit takes nil for the comparison of a first run.
func (a *app) writeJUnit(run *grid.Run, c *grid.Comparison) error {
	if a.junit == "" {
		return nil
	}
	return atomicfile.Write(a.junit, func(w io.Writer) error { return junit.Write(w, run, c) })
}

func printComparison(w io.Writer, c grid.Comparison) {
	printDifferences(w, fmt.Sprintf("From %s to run %s", phrase.OldRun(c), c.New), c.Differences)
	for _, r := range c.Earlier {
		printDifferences(w, phrase.StandIn(r), r.Differences)
	}
	for _, group := range phrase.ChangeGroups(c) {
		fmt.Fprintf(w, "\n%s:\n", group.Heading)
		var rows [][]string
		for _, change := range group.Changes {
			rows = append(rows, []string{"  " + change.Matrix, change.Preconditioner, string(change.Variant), phrase.Change(change)})
		}
		printTable(w, rows)
	}
	fmt.Fprintln(w)
	printLines(w, "In all, "+phrase.Changes(c)+".")
}

func printDifferences(w io.Writer, heading string, differences []string) {
	printLines(w, heading+":")
	if len(differences) == 0 {
		printLines(w, "  the same build, settings and matrices")
	}
	for _, d := range differences {
		printLines(w, "  "+d)
	}
}

package cli

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/outdir"
	"github.com/pcgsgrid/pcgsgrid/grid"
)

func (a *app) diffCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "diff [OLD [NEW]]",
		Short: "List what changed between two runs",
		Long: `List the cells that changed, after what differs in build, settings and matrices.
A run is the name of a folder in OUT/runs, or a results.json. NEW is by default
the run that OUT/index.html shows. Without OLD, this is the comparison of that
page and of --fail-on-regression: each cell against its last verdict, or against
the baseline that the run was given. --baseline takes the place of OLD.

The exit status is 4 if a cell got worse: a lower verdict or score, a doubtful
answer, or far more iterations before it converged or timed out. Other time-outs
and unavailable cells are listed apart, and are no regression.`,
		Example: `  grid diff
  grid diff 20260301-020000 20260308-020000
  grid diff --baseline release/results.json --junit grid.xml`,
		Args:              cobra.MaximumNArgs(2),
		ValidArgsFunction: a.completeRun,
		RunE:              func(_ *cobra.Command, args []string) error { return a.diff(args, asJSON) },
	}
	a.outFlag(cmd)
	a.comparisonFlags(cmd, "the newer run's")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func (a *app) diff(args []string, asJSON bool) error {
	run, c, err := a.compareStored(args)
	if err != nil {
		return err
	}
	if asJSON {
		encoder := json.NewEncoder(a.stdout)
		encoder.SetIndent("", "  ")
		err = encoder.Encode(c)
	} else {
		printComparison(a.stdout, c)
	}
	err = errors.Join(err, a.writeJUnit(run, &c))
	if err == nil && len(c.Worse) > 0 {
		return regressed
	}
	return err
}

// compareStored returns the newer run of a diff, and its comparison.
func (a *app) compareStored(args []string) (run *grid.Run, c grid.Comparison, err error) {
	if a.baseline != "" && len(args) == 2 {
		return nil, c, usagef("--baseline takes the place of OLD, so give at most the newer run")
	}
	old, err := a.prepareGate()
	if err == nil && old == nil && len(args) > 0 {
		old, err = a.outDir().Load(args[0])
		args = args[1:]
	}
	if err != nil {
		return nil, c, err
	}
	if old == nil {
		return a.compareShown()
	}
	if len(args) == 0 {
		a.explainShown(a.outDir().Shown())
	}
	run, err = a.loadNewer(args)
	switch {
	case err != nil:
		return nil, c, err
	case a.baseline != "":
		return run, outdir.Against(old, run), nil
	}
	return run, grid.Compare(old, run), nil
}

// compareShown repeats the comparison of the latest report.
func (a *app) compareShown() (*grid.Run, grid.Comparison, error) {
	out := a.outDir()
	ids, err := out.IDs()
	if err != nil || len(ids) == 0 {
		return nil, grid.Comparison{}, cmp.Or(err, tooFewRuns(out, 0, 2))
	}
	// A report of the first run has no comparison, but an empty run after it has.
	for _, id := range []string{out.Shown(), ids[len(ids)-1]} {
		run, err := a.loadNewer([]string{id})
		if err != nil {
			return nil, grid.Comparison{}, err
		}
		past, err := out.PastOf(id, run)
		if err != nil {
			return nil, grid.Comparison{}, err
		}
		if c := past.Compare(run); c != nil {
			a.explainShown(id)
			return run, *c, nil
		}
	}
	if len(ids) > 1 {
		return nil, grid.Comparison{}, fmt.Errorf("no run in %s before %s can be read", out.Path, ids[len(ids)-1])
	}
	return nil, grid.Comparison{}, tooFewRuns(out, 1, 2)
}

// explainShown says why the newer run of a diff is not the newest, if it is not.
func (a *app) explainShown(id string) {
	out := a.outDir()
	if ids, _ := out.IDs(); len(ids) > 0 && ids[len(ids)-1] != id {
		a.warn(fmt.Sprintf("run %s evaluated nothing, so this is about run %s, which %s shows", ids[len(ids)-1], id, out.Report()))
	}
}

// loadNewer is [app.loadRun], with the factor of --iteration-factor.
func (a *app) loadNewer(args []string) (*grid.Run, error) {
	run, err := a.loadRun(args)
	if err != nil {
		return nil, err
	}
	s := &run.Settings
	s.IterationFactor = cmp.Or(a.iterationFactor, s.IterationFactor)
	if err := s.Check(); err != nil {
		return nil, usageError{err}
	}
	return run, nil
}

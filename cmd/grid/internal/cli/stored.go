package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/outdir"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

func (a *app) completeRun(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	ids, _ := a.outDir().IDs()
	return ids, cobra.ShellCompDirectiveDefault
}

// loadRuns reads the runs that args name, made up to count with the newest stored ones.
func (a *app) loadRuns(args []string, count int) (runs []*grid.Run, err error) {
	out := a.outDir()
	if need := count - len(args); need > 0 {
		ids, err := out.IDs()
		if err != nil {
			return nil, err
		}
		if alone, _ := filepath.Glob(filepath.Join(out.Path, "results.json")); len(ids) == 0 {
			ids = alone
		}
		if len(ids) < need {
			return nil, fmt.Errorf("%s holds %s, and this needs %d; start one with grid run or grid demo", out.Path, phrase.Plural(len(ids), "run"), need)
		}
		args = append(args, ids[len(ids)-need:]...)
	}
	for _, ref := range args {
		run, err := out.Load(ref)
		if err != nil {
			return nil, err
		}
		runs = append(runs, run)
	}
	return runs, nil
}

func (a *app) reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report [RUN]",
		Short: "Render a stored run again",
		Long:  "Render a run's report again, and say where it is. RUN is the name of a folder in\nOUT/runs, or a results.json; the default is the run that OUT/index.html shows.",
		Example: `  grid report
  grid report 20260301-020000
  grid report theirs/results.json --out theirs`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: a.completeRun,
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				args = strings.Fields(a.outDir().Shown())
			}
			runs, err := a.loadRuns(args, 1)
			if err != nil {
				return err
			}
			unlock, err := a.outDir().Lock(outdir.Publish)
			if err != nil {
				return err
			}
			defer unlock()
			path, err := a.outDir().Render(runs[0])
			if err == nil {
				fmt.Fprintln(a.stdout, "Report: "+path)
			}
			return err
		},
	}
	a.outFlag(cmd)
	return cmd
}

func (a *app) diffCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "diff [OLD [NEW]]",
		Short: "List what changed between two runs",
		Long: `List the cells that changed, after what differs in build,
settings and matrices. A run is the name of a folder in OUT/runs, or a
results.json. NEW is by default the latest run, and OLD the one before it.

The exit status is 4 if a cell got worse: a lower verdict or score, a doubtful
answer, or far more iterations before it converged or timed out. Other time-outs
and unavailable cells are listed apart, and are no regression.`,
		Example: `  grid diff
  grid diff baseline/results.json --json`,
		Args:              cobra.MaximumNArgs(2),
		ValidArgsFunction: a.completeRun,
		RunE: func(_ *cobra.Command, args []string) error {
			runs, err := a.loadRuns(args, 2)
			if err != nil {
				return err
			}
			s := &runs[1].Settings
			s.IterationFactor = cmp.Or(a.iterationFactor, s.IterationFactor)
			if err := s.Check(); err != nil {
				return usageError{err}
			}
			c := grid.Compare(runs[0], runs[1])
			if asJSON {
				encoder := json.NewEncoder(a.stdout)
				encoder.SetIndent("", "  ")
				err = encoder.Encode(c)
			} else {
				printComparison(a.stdout, c)
			}
			if err == nil && len(c.Worse) > 0 {
				return regressed
			}
			return err
		},
	}
	a.outFlag(cmd)
	a.factorFlag(cmd, "the newer run's")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func (a *app) pruneCommand() *cobra.Command {
	var keep int
	var olderThan string
	var dryRun bool
	cmd := &cobra.Command{
		Use:   "prune",
		Short: "Delete old runs and unused stored cells",
		Long: `Delete old runs, and the stored cells that neither a run that stays nor an
uncollected shard uses. With both flags, a run stays if either spares it. The last
good run and those after it always stay. No other command deletes anything.`,
		Example: `  grid prune --keep 30
  grid prune --older-than 90d --dry-run`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			age, err := parseAge(olderThan)
			if err != nil {
				return err
			}
			if keep < 0 || keep == 0 && age == 0 {
				return usagef("say what to spare, with --keep N (1 or more) or --older-than AGE")
			}
			return a.prune(keep, age, dryRun)
		},
	}
	a.outFlag(cmd)
	cmd.Flags().IntVar(&keep, "keep", 0, "spare the newest `N` runs")
	cmd.Flags().StringVar(&olderThan, "older-than", "", "spare what is younger than this `AGE`, such as 90d or 12h")
	cmd.Flags().BoolVar(&dryRun, "dry-run", false, "only say what would be deleted")
	return cmd
}

func (a *app) prune(keep int, age time.Duration, dryRun bool) error {
	out := a.outDir()
	unlock, err := out.Lock(outdir.Own)
	if err != nil {
		return err
	}
	defer unlock()
	doomed, err := out.Prunable(keep, age)
	if err != nil {
		return err
	}
	verb := "Would delete"
	if !dryRun {
		if err := out.Prune(doomed); err != nil {
			return err
		}
		verb = "Deleted"
	}
	for _, id := range doomed.Runs {
		fmt.Fprintln(a.stdout, id)
	}
	fmt.Fprintf(a.stdout, "%s %s and %s.\n", verb, phrase.Plural(len(doomed.Runs), "run"), phrase.Plural(len(doomed.Cells), "stored cell"))
	if doomed.Uncollected > 0 {
		fmt.Fprintf(a.stdout, "Spared %s of shards or killed runs that no run has collected; --older-than limits their stay.\n", phrase.Plural(doomed.Uncollected, "stored cell"))
	}
	return nil
}

func parseAge(text string) (time.Duration, error) {
	if text == "" {
		return 0, nil
	}
	spelled := text
	if days, err := strconv.ParseUint(strings.TrimSuffix(text, "d"), 10, 32); err == nil && strings.HasSuffix(text, "d") {
		spelled = fmt.Sprintf("%dh", 24*days)
	}
	age, err := time.ParseDuration(spelled)
	if err != nil || age <= 0 {
		return 0, usagef("--older-than must be an age such as 90d or 12h, not %q", text)
	}
	return age, nil
}

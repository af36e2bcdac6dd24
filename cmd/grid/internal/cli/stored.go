package cli

import (
	"fmt"
	"os"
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

// loadRun reads the run that args name, or else the one that the latest report shows.
func (a *app) loadRun(args []string) (*grid.Run, error) {
	out := a.outDir()
	if len(args) > 0 {
		return out.Load(args[0])
	}
	if id := out.Shown(); id != "" {
		return out.Load(id)
	}
	if _, err := out.IDs(); err != nil {
		return nil, err
	}
	alone := filepath.Join(out.Path, "results.json")
	if _, err := os.Stat(alone); err != nil {
		return nil, tooFewRuns(out, 0, 1)
	}
	return out.Load(alone)
}

func tooFewRuns(out outdir.Dir, have, need int) error {
	return fmt.Errorf("%s holds %s, and this needs %d; start one with grid run or grid demo", out.Path, phrase.Plural(have, "run"), need)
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
			run, err := a.loadRun(args)
			if err != nil {
				return err
			}
			unlock, err := a.outDir().Lock(outdir.Publish)
			if err != nil {
				return err
			}
			defer unlock()
			path, err := a.outDir().Render(run)
			if err == nil {
				fmt.Fprintln(a.stdout, "Report: "+path)
			}
			return err
		},
	}
	a.outFlag(cmd)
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
good run and those after it always stay, and so does a baseline that they used.
No other command deletes anything.`,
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

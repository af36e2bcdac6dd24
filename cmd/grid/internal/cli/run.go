package cli

import (
	"context"
	"fmt"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/outdir"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/grid"
)

func (a *app) demoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run the grid on built-in generated matrices",
		Long:  "Run the whole grid on generated matrices. It needs no network and no files.",
		Example: `  grid demo
  grid demo --precond ilut,ilut:drop=0.01,none --trials 3`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return a.evaluate(cmd.Context(), grid.Runner{}, func(context.Context) []grid.Matrix { return source.Demo() })
		},
	}
	a.gridFlags(cmd)
	a.freshFlag(cmd)
	return cmd
}

func (a *app) runCommand() *cobra.Command {
	var shard string
	cmd := &cobra.Command{
		Use:   "run [MATRIX...]",
		Short: "Run the grid and write the report",
		Long: `Run the grid on the given matrices, or on a list, and write index.html,
results.csv and results.json. Work that an earlier run finished is reused.

` + matrixHelp,
		Example: `  grid run                                   # the paper's 48
  grid run my.mtx.gz sherman4 --precond ilu0,ilut:drop=0.01
  grid run --deadline 7h --fail-on-regression --quiet
  grid run --shard 2/8                       # then: grid collect`,
		ValidArgsFunction: completeMatrix,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var r grid.Runner
			if cmd.Flags().Changed("shard") {
				if r.Shard, r.Shards, err = parseShard(shard); err != nil {
					return err
				}
				if a.failOnRegression {
					return usagef("a shard makes no run to compare; give --fail-on-regression to grid collect")
				}
			}
			return a.evaluateNamed(cmd.Context(), r, args)
		},
	}
	a.gridFlags(cmd)
	a.freshFlag(cmd)
	cmd.Flags().StringVar(&shard, "shard", "", "do only share `I/N` of the work, counted from 1, and only fill the store")
	a.listFlag(cmd)
	a.sourceFlags(cmd)
	return cmd
}

func (a *app) collectCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "collect [MATRIX...]",
		Short: "Assemble a run from what shards have stored",
		Long: `Like run, but solve nothing: assemble the run from the store, and name what is
missing. Give it the shards' matrices and settings, and use the same executable.`,
		Example: `  grid run --shard 1/2 & grid run --shard 2/2; wait
  grid collect`,
		ValidArgsFunction: completeMatrix,
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.evaluateNamed(cmd.Context(), grid.Runner{Collect: true}, args)
		},
	}
	a.gridFlags(cmd)
	a.listFlag(cmd)
	a.sourceFlags(cmd)
	return cmd
}

func (a *app) gridFlags(cmd *cobra.Command) {
	a.outFlag(cmd)
	a.settingFlags(cmd)
	a.jobsFlag(cmd)
	a.limitFlags(cmd)
	a.regressionFlag(cmd)
}

func parseShard(text string) (shard, shards int, err error) {
	i, n, _ := strings.Cut(text, "/")
	shard, errI := strconv.Atoi(i)
	shards, errN := strconv.Atoi(n)
	if errI != nil || errN != nil || shard < 1 || shard > shards {
		return 0, 0, usagef("--shard must be I/N with I from 1 to N, such as 2/8, not %q", text)
	}
	return shard, shards, nil
}

func (a *app) evaluateNamed(ctx context.Context, r grid.Runner, args []string) error {
	find, err := a.selection(args)
	if err != nil {
		return err
	}
	return a.evaluate(ctx, r, func(ctx context.Context) []grid.Matrix { return source.Matrices(find(ctx)) })
}

// evaluate runs a grid in the output folder: all of it, a shard, or a collect.
func (a *app) evaluate(ctx context.Context, r grid.Runner, matrices func(context.Context) []grid.Matrix) error {
	settings, err := a.settings()
	if err != nil {
		return err
	}
	out, access := a.outDir(), outdir.Own
	if r.Shards > 0 {
		access = outdir.Fill
	} else if r.Collect {
		access = outdir.Publish
	}
	unlock, err := out.Lock(access)
	if err != nil {
		return err
	}
	defer unlock()
	var previous *grid.Run
	if access != outdir.Fill {
		if previous, err = out.Latest(); err != nil {
			return err
		}
		r.Refresh = func(snapshot *grid.Run) error { return out.Refresh(snapshot, previous) }
	}
	r.Store, r.Fresh = out.Cells(), a.fresh

	run, progress, err := a.execute(ctx, r, matrices, settings)
	if access == outdir.Fill {
		if err != nil {
			return err
		}
		return a.printShard(r, run, progress)
	}
	if err == nil {
		err = out.Publish(run, previous)
	}
	if err != nil {
		out.Restore()
		return err
	}
	return a.printRun(run, previous, progress, r.Collect)
}

// execute runs r under the flags that limit time and memory, and shows its progress.
func (a *app) execute(ctx context.Context, r grid.Runner, matrices func(context.Context) []grid.Matrix, s grid.Settings) (*grid.Run, grid.Progress, error) {
	if a.deadline > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, a.deadline)
		defer cancel()
	}
	m := &meter{app: a, lastLine: time.Now()}
	defer m.clear()
	r.Jobs, r.Memory, r.Progress, r.Warn = a.jobs, a.budget(), m.update, m.say
	// The collector then works harder as the heap nears the budget, instead of doubling it.
	const runtimeNeeds = 64 << 20
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(min(max(r.Memory, runtimeNeeds), debug.SetMemoryLimit(-1))))
	run, err := r.Run(ctx, matrices(ctx), s)
	if err == nil && ctx.Err() != nil && !run.Complete() {
		m.say(fmt.Sprintf("stopped early: %v", stopReason(ctx)))
	}
	return run, m.last, err
}

func stopReason(ctx context.Context) string {
	if ctx.Err() == context.DeadlineExceeded {
		return "the deadline passed"
	}
	return context.Cause(ctx).Error()
}

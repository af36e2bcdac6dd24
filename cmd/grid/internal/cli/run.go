package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/outdir"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/grace"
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
			// The executable and a matrix's Args decide all that it holds.
			r := grid.Runner{Fingerprint: func(grid.Matrix) string { return "built in" }}
			return a.evaluate(cmd.Context(), r, func(context.Context) []grid.Matrix { return source.Demo() })
		},
	}
	a.gridFlags(cmd)
	a.freshFlag(cmd)
	return cmd
}

func (a *app) runCommand() *cobra.Command {
	var shard, sizes string
	cmd := &cobra.Command{
		Use:   "run [MATRIX...]",
		Short: "Run the grid and write the report",
		Long: `Run the grid on the given matrices, or on a list, and write index.html,
results.csv and results.json. Work that an earlier run finished is reused.

` + matrixHelp,
		Example: `  grid run                                   # the paper's 48
  grid run my.mtx.gz sherman4 --precond ilu0,ilut:drop=0.01
  grid run my/ --precond ilu0 --petsc 'boomer=-pc_type hypre'
  grid run --precond paper --python mine.py:build
  grid run --deadline 7h --fail-on-regression --quiet
  grid run --shard 2/8                       # then: grid collect`,
		ValidArgsFunction: completeMatrix,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var r grid.Runner
			if cmd.Flags().Changed("shard") {
				if r.Shard, r.Shards, err = parseShard(shard); err != nil {
					return err
				}
				for _, name := range gateFlagNames {
					if f := cmd.Flags().Lookup(name); f.Value.String() != f.DefValue {
						return usagef("a shard makes no run to compare; give --%s to grid collect", name)
					}
				}
			}
			var pinned sizeList
			if sizes != "" {
				if pinned, err = readSizes(sizes); err != nil {
					return err
				}
			}
			return a.evaluateNamed(cmd.Context(), r, args, pinned)
		},
	}
	a.gridFlags(cmd)
	a.freshFlag(cmd)
	cmd.Flags().StringVar(&shard, "shard", "", "do only share `I/N` of the work, counted from 1, and only fill the store")
	cmd.Flags().StringVar(&sizes, sizesFlag, "", "share the work by the sizes in this `FILE`, which grid submit writes")
	_ = cmd.Flags().MarkHidden(sizesFlag)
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
			return a.evaluateNamed(cmd.Context(), grid.Runner{Collect: true}, args, nil)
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
	a.gateFlags(cmd)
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

// lateFinding is how long after its end a run goes on finding the matrices that are
// at hand, so that it can show their stored cells. Slurm allows 30 s by default.
const lateFinding = 20 * time.Second

func (a *app) evaluateNamed(ctx context.Context, r grid.Runner, args []string, pinned sizeList) error {
	items, resolver, err := a.selection(args)
	if err != nil {
		return err
	}
	var found []source.Found
	r.Fingerprint, r.SameSize = func(m grid.Matrix) string { return a.fingerprint(m, found) }, sizeFromName
	if pinned != nil {
		r.SameSize = pinned.has
	}
	return a.evaluate(ctx, r, func(ctx context.Context) []grid.Matrix {
		late, cancel := grace.After(ctx, lateFinding)
		defer cancel()
		resolver.Client.DownloadsUntil = ctx
		found = a.resolve(late, resolver, items)
		return pinned.impose(source.Matrices(found))
	})
}

// evaluate runs a grid in the output folder: all of it, a shard, or a collect.
func (a *app) evaluate(ctx context.Context, r grid.Runner, matrices func(context.Context) []grid.Matrix) error {
	a.start.SharedDir, a.start.DescribeOnly = a.sharedDir(), r.Collect
	settings, err := a.settings(ctx)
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
	// A write to a pipe whose reader has gone, as after a hang-up, must fail and not kill.
	pipe := make(chan os.Signal, 1)
	signal.Notify(pipe, syscall.SIGPIPE)
	defer signal.Stop(pipe)
	r.Store, r.Fresh = out.Cells(), a.fresh
	if access == outdir.Fill {
		return a.fill(ctx, r, matrices, settings)
	}
	return a.publish(ctx, r, matrices, settings)
}

// sharedDir is a folder that other nodes can see: the output folder, or before it exists, this one.
func (a *app) sharedDir() string {
	if info, err := os.Stat(a.outDir().Path); err == nil && info.IsDir() {
		return a.outDir().Path
	}
	return "."
}

// fill runs a shard.
func (a *app) fill(ctx context.Context, r grid.Runner, matrices func(context.Context) []grid.Matrix, s grid.Settings) error {
	r.Refresh = func(snapshot *grid.Run) error { return a.outDir().Hold(snapshot, r.Shard, r.Shards) }
	run, progress, err := a.execute(ctx, r, matrices, s)
	if err != nil {
		return err
	}
	if err := r.Refresh(run); err != nil {
		a.warn(fmt.Sprintf("%v, so collect this shard before the next grid prune", err))
	}
	return a.printShard(r, run, progress)
}

// publish makes a run, stores it and prints its outcome.
func (a *app) publish(ctx context.Context, r grid.Runner, matrices func(context.Context) []grid.Matrix, s grid.Settings) error {
	out := a.outDir()
	baseline, err := a.prepareGate()
	if err != nil {
		return err
	}
	past, err := out.Past(baseline)
	if err != nil {
		return err
	}
	r.Refresh = func(snapshot *grid.Run) error {
		return cmp.Or(out.Refresh(snapshot, past), out.Hold(snapshot, 0, 0))
	}
	run, progress, err := a.execute(ctx, r, matrices, s)
	var comparison *grid.Comparison
	if err == nil {
		if r.Collect {
			a.explainGaps(run)
		}
		comparison, err = out.Publish(run, past)
	}
	if _, stored := errors.AsType[*outdir.StaleError](err); err != nil && !stored {
		out.Restore()
		return err
	}
	// A stored run is what the next is compared with, so its regressions are told now or never.
	outcome := a.printRun(run, comparison, progress, r.Collect)
	err = errors.Join(err, a.writeJUnit(run, comparison))
	if err != nil && errors.Is(outcome, regressed) {
		a.printError(err)
		return outcome
	}
	return cmp.Or(err, outcome)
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
	if refresh := r.Refresh; refresh != nil {
		r.Refresh = m.tolerate(refresh)
	}
	if r.Shards > 0 && !a.quiet {
		fmt.Fprintf(a.stderr, "shard %d/%d: --jobs %d, and a memory budget of %s\n", r.Shard, r.Shards, r.Jobs, humanize.IBytes(uint64(r.Memory)))
	}
	run, err := r.Run(ctx, matrices(ctx), s)
	m.clear()
	a.sumUpWarnings()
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

package cli

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/outdir"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/slurm"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/outside"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/store"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
)

type slurmFlags struct {
	shards, cpus, throttle int
	partition, time, mem   string
	extra                  []string
	dryRun, wait           bool
}

func (a *app) submitCommand() *cobra.Command {
	var s slurmFlags
	cmd := &cobra.Command{
		Use:   "submit [MATRIX...]",
		Short: "Run the grid on a Slurm cluster",
		Long: `Fetch the matrices, then submit a job array of shards, and a collect job that
follows it however its shards end. Submitting again resumes from the store.
The output folder, the cache and the matrices must be visible to the nodes.

` + matrixHelp,
		Example: `  grid submit --shards 16 --cpus 4 --time 8:00:00 --mem 8G
  grid submit --list sweep.txt --sbatch=--account=numerics --wait
  grid submit --shards 2 --dry-run`,
		ValidArgsFunction: completeMatrix,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.submit(cmd, args, s) },
	}
	f := cmd.Flags()
	f.IntVar(&s.shards, "shards", 8, "split the work into `N` shards")
	f.IntVar(&s.throttle, "throttle", 0, "let at most `N` shards run at once (default no limit)")
	f.IntVar(&s.cpus, "cpus", 1, "ask for `N` CPUs a shard")
	f.StringVar(&s.partition, "partition", "", "the Slurm partition's `NAME`")
	f.StringVar(&s.time, "time", "", "a shard's time `LIMIT`, as sbatch writes it")
	f.StringVar(&s.mem, "mem", "", "a shard's memory `SIZE`, as sbatch writes it")
	f.StringArrayVar(&s.extra, "sbatch", nil, "pass this `OPTION` to sbatch, as in --sbatch=--qos=long; repeatable")
	f.BoolVar(&s.dryRun, "dry-run", false, "print the scripts, and neither fetch nor submit")
	f.BoolVar(&s.wait, "wait", false, "wait for the collect job, and exit as it does")
	a.gridFlags(cmd)
	f.Lookup("jobs").Usage, f.Lookup("jobs").DefValue = "run `N` tasks at once in a shard (default the CPUs that Slurm gives it)", "0"
	a.freshFlag(cmd)
	a.listFlag(cmd)
	a.sourceFlags(cmd)
	return cmd
}

func (a *app) submit(cmd *cobra.Command, args []string, s slurmFlags) error {
	settings, err := a.ownSettings()
	if err == nil && !s.dryRun {
		a.start.DescribeOnly = true
		settings, err = a.settings(cmd.Context())
	}
	if err != nil {
		return err
	}
	items, resolver, err := a.selection(args)
	if err != nil {
		return err
	}
	sub, err := a.submission(cmd.Flags(), args, s)
	if err != nil {
		return err
	}
	if s.dryRun {
		fmt.Fprintf(a.stdout, "%s\n%s", sub.Array(), sub.Collect(slurm.ID{Number: "ARRAY_ID"}))
		return nil
	}
	if err := sub.Check(); err != nil {
		return err
	}
	if _, err := a.prepareGate(); err != nil { // or the collect job would fail hours later
		return err
	}
	if err := outdir.Writable(sub.LogDir, a.outDir().Cells()); err != nil {
		return err
	}
	ctx, ready := cmd.Context(), 0
	found := a.resolve(ctx, resolver, items)
	for _, f := range found {
		if f.Err != nil {
			a.warnUnavailable(f.Name, f.Err.Error())
		} else {
			ready++
		}
	}
	if ready == 0 || ctx.Err() != nil {
		return errors.New("nothing was submitted: no matrix is available, or the download was interrupted")
	}
	if err := installSelf(sub.Binary); err != nil {
		return err
	}
	if err := (grid.Runner{Store: a.outDir().Cells(), Shards: s.shards}).Announce(settings); err != nil {
		return err
	}
	// Each submission has a file of its own, since the jobs of an earlier one may be waiting.
	sizes := filepath.Join(sub.LogDir, "sizes-"+strings.ToLower(rand.Text()[:10])+".json")
	if err := writeSizes(sizes, source.Matrices(found)); err != nil {
		return err
	}
	sub.RunArgs = append([]string{"--" + sizesFlag + "=" + sizes}, sub.RunArgs...)
	return a.launch(ctx, sub, s.wait)
}

func (a *app) launch(ctx context.Context, sub slurm.Submission, wait bool) error {
	arrayID, _, err := sub.Array().Submit(ctx, a.stderr)
	if err != nil {
		return err
	}
	fmt.Fprintf(a.stdout, "Submitted job array %s of %s, with logs in %s.\n", arrayID, phrase.Plural(sub.Shards, "shard"), sub.LogDir)
	collect := sub.Collect(arrayID)
	if wait {
		collect.Options = append(collect.Options, "--wait")
	}
	collectID, code, err := collect.Submit(ctx, a.stderr)
	switch {
	case ctx.Err() != nil:
		return fmt.Errorf("interrupted, but the jobs go on; %s ends the shards", arrayID.Cancel())
	case err != nil:
		return fmt.Errorf("%w; job array %s goes on, so run grid collect when it has ended", err, arrayID)
	case !wait:
		fmt.Fprintf(a.stdout, "Submitted collect job %s, which will write %s.\n", collectID, a.outDir().Report())
		return nil
	}
	// sbatch can exit with 0 for a job that was cancelled before it began.
	log, err := os.ReadFile(sub.CollectLog(arrayID))
	if err != nil {
		return fmt.Errorf("collect job %s ended without a log, so it probably never ran: %w", collectID, err)
	}
	if _, err := a.stdout.Write(log); err != nil || code == 0 {
		return err
	}
	return status(code)
}

func (a *app) submission(flags *pflag.FlagSet, args []string, s slurmFlags) (slurm.Submission, error) {
	if s.shards < 1 || s.cpus < 1 {
		return slurm.Submission{}, usagef("--shards and --cpus must be 1 or more")
	}
	if s.throttle < 0 {
		return slurm.Submission{}, usagef("--throttle must be 1 or more, or 0 for no limit, not %d", s.throttle)
	}
	workDir, err := os.Getwd()
	if err != nil {
		return slurm.Submission{}, err
	}
	logDir, err := filepath.Abs(filepath.Join(a.outDir().Path, "slurm"))
	sub := slurm.Submission{
		Binary: filepath.Join(logDir, "grid-"+store.BuildID()), WorkDir: workDir, LogDir: logDir, Shards: s.shards, Throttle: s.throttle, Fresh: a.fresh, Ranks: a.start.Ranks,
		RunArgs:     a.passOn(flags, runFlagNames(append([]string{"fresh"}, gateFlagNames...)...), args),
		CollectArgs: append([]string{"--quiet"}, a.passOn(flags, runFlagNames("fresh", "deadline"), args)...),
		Options:     []string{"--cpus-per-task=" + strconv.Itoa(s.cpus)},
		AnyCPUs:     !flags.Changed("cpus"),
	}
	for _, option := range [][2]string{{"--partition=", s.partition}, {"--time=", s.time}, {"--mem=", s.mem}} {
		if option[1] != "" {
			sub.Options = append(sub.Options, option[0]+option[1])
		}
	}
	for _, option := range s.extra {
		if !strings.HasPrefix(option, "-") {
			return sub, usagef("--sbatch takes a whole option, as in --sbatch=--qos=long, not %q", option)
		}
	}
	sub.Options = append(sub.Options, s.extra...)
	if err := sub.CheckOptions(); err != nil {
		return sub, usageError{err}
	}
	return sub, err
}

// runFlagNames lists the flags of grid run, less the given ones and those that passOn sets itself.
func runFlagNames(except ...string) (names []string) {
	except = append(except, "offline", "cache-dir", "matrix-dir", "mirror", sizesFlag, string(outside.PETSc), string(outside.Python), string(outside.Program))
	new(app).runCommand().Flags().VisitAll(func(f *pflag.Flag) {
		if !slices.Contains(except, f.Name) {
			names = append(names, f.Name)
		}
	})
	return names
}

// passOn spells out the given flags for a job. A node's environment may differ
// from this one, and it may have no network.
func (a *app) passOn(flags *pflag.FlagSet, names, args []string) []string {
	words := []string{"--offline", "--cache-dir=" + a.cache()}
	for _, dir := range a.dirs() {
		words = append(words, "--matrix-dir="+dir)
	}
	for _, c := range a.columns {
		words = append(words, "--"+string(c.Kind)+"="+c.Name+"="+c.Text)
	}
	if python := os.Getenv("GRID_PYTHON"); python != "" && len(a.columns) > 0 && !flags.Changed("interpreter") {
		words = append(words, "--interpreter="+python)
	}
	for _, name := range names {
		if !flags.Changed(name) {
			continue
		}
		value := flags.Lookup(name).Value
		text := value.String()
		if list, ok := value.(pflag.SliceValue); ok {
			text = strings.Join(list.GetSlice(), ",")
		}
		words = append(words, "--"+name+"="+text)
	}
	return append(append(words, "--"), args...)
}

// installSelf copies the running program. Under "go run" it is temporary, and a
// rebuild while jobs wait would split the store between two builds.
func installSelf(path string) error {
	if info, err := os.Stat(path); err == nil && info.Mode()&0o100 != 0 {
		return nil // its name holds its hash
	}
	self, err := store.Executable()
	if err != nil {
		return err
	}
	defer self.Close() //nolint:errcheck // only read
	if err := atomicfile.Write(path, func(w io.Writer) error { _, err := io.Copy(w, self); return err }); err != nil {
		return err
	}
	return os.Chmod(path, 0o755)
}

package cli

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"strconv"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/outdir"
)

// options are the flags that several commands share.
type options struct {
	out   string
	quiet bool

	sourceOptions
	settingOptions
	outsideOptions
	gateOptions

	jobs     int
	memory   int64
	deadline time.Duration
	fresh    bool
}

func (a *app) outDir() outdir.Dir { return outdir.Dir{Path: cmp.Or(a.out, "."), Warn: a.warn} }

func (o *options) outFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&o.out, "out", "out", "write to, and read runs from, this `DIR`")
	_ = cmd.MarkFlagDirname("out")
}

func (o *options) jobsFlag(cmd *cobra.Command) {
	cmd.Flags().IntVar(&o.jobs, "jobs", runtime.GOMAXPROCS(0), "run `N` tasks at once")
}

func (o *options) limitFlags(cmd *cobra.Command) {
	cmd.Flags().DurationVar(&o.deadline, "deadline", 0, "end after this `TIME` with what there is (default no limit)")
	cmd.Flags().Var((*size)(&o.memory), "memory", "a budget for the matrices and tasks in use, as a `SIZE` such as 4GB (default half of the memory)")
}

func (o *options) freshFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&o.fresh, "fresh", false, "solve again what the store already has")
}

func (o *options) checkJobs() error {
	if o.jobs < 1 {
		return usagef("--jobs must be 1 or more, not %d", o.jobs)
	}
	return nil
}

// size is a flag for bytes, such as 512MB or 4GiB.
type size int64

func (s *size) Type() string { return "size" }

// String is exact, because submit passes it on.
func (s *size) String() string {
	if *s > 0 && *s%(1<<30) == 0 {
		return fmt.Sprintf("%dGiB", *s>>30)
	}
	return strconv.FormatInt(int64(*s), 10)
}

func (s *size) Set(text string) error {
	n, err := humanize.ParseBytes(text)
	if err != nil || n > math.MaxInt64 {
		return fmt.Errorf("%q is not a size such as 512MB or 4GiB", text)
	}
	*s = size(n)
	return nil
}

package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/outdir"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/paper"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
)

func (a *app) paperCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "paper",
		Short: "Compute the paper's tables and figures beside its numbers",
		Long: `Compute the paper's Tables 3 to 5 and its convergence figures, and write them to
OUT/paper.html beside the published numbers. It needs eight of the 48 matrices;
the exit status is 3 if one is missing. An earlier page with more entries is kept.`,
		Example: `  grid paper
  grid paper --offline --matrix-dir ~/matrices`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return a.paper(cmd.Context()) },
	}
	a.outFlag(cmd)
	a.jobsFlag(cmd)
	a.sourceFlags(cmd)
	return cmd
}

func (a *app) paper(ctx context.Context) error {
	resolver, err := a.resolver()
	if err = cmp.Or(err, a.checkJobs()); err != nil {
		return err
	}
	out := a.outDir().Path
	if err := outdir.Writable(out); err != nil {
		return err
	}
	results, err := paper.Compute(ctx, a.jobs, source.Matrices(a.resolve(ctx, resolver, source.Named(paper.Matrices()...))))
	if err != nil {
		return err
	}
	path := filepath.Join(out, "paper.html")
	where := "Page: " + path
	earlier, _ := os.ReadFile(path) // a page that cannot be read has nothing to keep
	if had := paper.ComputedIn(earlier); had > results.Computed() {
		where = fmt.Sprintf("Kept %s, which has %d entries. Remove it, or give another --out, for a page with fewer.", path, had)
	} else if err := atomicfile.Write(path, func(w io.Writer) error { return results.Render(context.WithoutCancel(ctx), w) }); err != nil {
		return err
	}
	for _, m := range results.Missing() {
		if !a.repeats.holdsBack(m[0]) {
			a.warn(m[0] + " is missing: " + m[1])
		}
		err = incomplete
	}
	fmt.Fprintf(a.stdout, "%s\n%s\n", results.Summary(), where)
	return err
}

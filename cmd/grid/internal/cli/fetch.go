package cli

import (
	"context"
	"fmt"
	"text/tabwriter"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

func (a *app) fetchCommand() *cobra.Command {
	var dryRun bool
	cmd := &cobra.Command{
		Use:   "fetch [MATRIX...]",
		Short: "Download and check matrices, without solving",
		Long:  "Download the matrices that are not at hand, verify their checksums, and read\neach one through.\n\n" + matrixHelp,
		Example: `  grid fetch                       # the paper's 48
  grid fetch sherman4 HB/west0067 west0479
  grid fetch --dry-run ss:kind=circuit:n=1000..20000`,
		ValidArgsFunction: completeMatrix,
		RunE: func(cmd *cobra.Command, args []string) error {
			items, r, err := a.request(args)
			if err != nil {
				return err
			}
			if r.DryRun = dryRun; dryRun {
				return a.listSelection(a.resolve(cmd.Context(), r, items))
			}
			return a.readThrough(cmd.Context(), a.resolve(cmd.Context(), r, items))
		},
	}
	cmd.Flags().BoolVar(&dryRun, "dry-run", false, "list the matrices with their sizes, and download none")
	a.listFlag(cmd)
	a.sourceFlags(cmd)
	return cmd
}

func (a *app) readThrough(ctx context.Context, found []source.Found) error {
	ready := 0
	for _, f := range found {
		p, err := f.Load(ctx)
		if err == nil {
			err = system.CheckSide(p)
		}
		if err != nil {
			a.warnUnavailable(f.Name, err.Error())
			continue
		}
		ready++
		for _, note := range p.Notes {
			a.warn(f.Name + ": " + note)
		}
	}
	fmt.Fprintf(a.stdout, "Ready: %d of %d matrices.\n", ready, len(found))
	if ready < len(found) {
		return incomplete
	}
	return nil
}

func (a *app) listSelection(found []source.Found) (result error) {
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "matrix\t%11s\t%13s\twhere\tkind\n", "rows", "entries")
	var listed, wanted, unsized int
	var entries int64
	for _, f := range found {
		if f.Err != nil && !f.Pending {
			a.warnUnavailable(f.Name, f.Err.Error())
			result = incomplete
			continue
		}
		rows, stored, where, kind := humanize.Comma(int64(f.N)), humanize.Comma(f.Stored), "at hand", ""
		listed++
		if f.Pending {
			where, wanted, entries = "to download", wanted+1, entries+f.Stored
		}
		if !f.Counted {
			stored = "≤ " + stored
		}
		if f.N == 0 {
			rows, stored, unsized = "?", "?", unsized+1
		}
		if f.Record != nil {
			kind = f.Record.Kind
		}
		fmt.Fprintf(table, "%s\t%11s\t%13s\t%s\t%s\n", phrase.Printable(f.Name), rows, stored, where, phrase.Printable(kind))
	}
	if listed == 0 {
		return result
	}
	if err := table.Flush(); err != nil {
		return err
	}
	sum := ""
	if wanted > 0 && unsized == 0 {
		sum = fmt.Sprintf(", with %s entries in all", humanize.Comma(entries))
	}
	fmt.Fprintf(a.stdout, "%s; %d to download%s.\n", english.Plural(listed, "matrix", "matrices"), wanted, sum)
	return result
}

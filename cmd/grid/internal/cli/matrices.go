package cli

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/fetch"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/matlist"
	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
)

const defaultList = "matrices.txt"

const matrixHelp = `A MATRIX is a file, a folder, one of the paper's 48 names, a Group/Name of the
SuiteSparse collection, or a generated problem such as gen:convdiff2d:m=50.`

func paperNames() (names []string) {
	for _, e := range catalog.All() {
		names = append(names, e.Name)
	}
	return names
}

func completeMatrix(_ *cobra.Command, _ []string, typed string) (names []string, _ cobra.ShellCompDirective) {
	for _, name := range paperNames() {
		if typed != "" && strings.HasPrefix(name, typed) {
			names = append(names, name)
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}

// items returns what the arguments name, or else the list.
func (o *options) items(args []string) ([]matlist.Item, error) {
	switch {
	case len(args) > 0 && o.list != "":
		return nil, usagef("give either matrices or --list, not both")
	case o.list != "":
		return matlist.Read(o.list)
	case len(args) == 0:
		if _, err := os.Stat(defaultList); err == nil {
			return matlist.Read(defaultList)
		}
		return source.Named(paperNames()...), nil
	}
	items := source.Named(args...)
	for i, arg := range args {
		// The name of an existing file is never read as options or a comment.
		if _, err := os.Stat(arg); err != nil {
			if items[i], err = matlist.ParseLine(arg); err != nil {
				return nil, usagef("%q: %w", arg, err)
			}
		}
	}
	return items, nil
}

// resolver checks the flags that say where matrices come from.
func (a *app) resolver() (source.Resolver, error) {
	r := source.Resolver{Dirs: a.dirs(), Limits: a.limits, Warn: a.warn, Client: &fetch.Client{
		CacheDir: a.cache(), Mirror: a.mirror, Offline: a.offline, MaxBytes: a.limits.Bytes, Log: a.warn,
	}}
	if !a.quiet {
		r.Client.Progress = a.downloadProgress
	}
	if a.cacheDir != "" {
		r.DownloadFlags = []string{"--cache-dir", a.cacheDir}
	}
	if u, err := url.Parse(a.mirror); err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return r, usagef("--mirror must be an http or https URL, not %q", a.mirror)
	}
	if min(a.limits.Rows, a.limits.Entries, a.limits.Bytes) < 1 {
		return r, usagef("--max-rows, --max-entries and --max-bytes must be 1 or more")
	}
	for _, dir := range r.Dirs {
		if _, err := os.ReadDir(dir); err != nil {
			a.warn(fmt.Sprintf("cannot use a matrix folder: %v", err))
		}
	}
	return r, nil
}

// selection checks the flags and arguments at once, and returns the function
// that then finds the matrices, which may take long.
func (a *app) selection(args []string) (func(context.Context) []source.Found, error) {
	items, err := a.items(args)
	if err != nil {
		return nil, err
	}
	r, err := a.resolver()
	return func(ctx context.Context) []source.Found { return r.Resolve(ctx, items) }, err
}

func (a *app) fetchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fetch [MATRIX...]",
		Short: "Download and check matrices, without solving",
		Long:  "Download the matrices that are not at hand, verify their checksums, and read\neach one through.\n\n" + matrixHelp,
		Example: `  grid fetch                       # the paper's 48
  grid fetch sherman4 HB/west0067`,
		ValidArgsFunction: completeMatrix,
		RunE: func(cmd *cobra.Command, args []string) error {
			find, err := a.selection(args)
			if err != nil {
				return err
			}
			found, ready := find(cmd.Context()), 0
			for _, f := range found {
				p, err := f.Load(cmd.Context())
				if err != nil {
					a.warn(fmt.Sprintf("%s is unavailable: %v", f.Name, err))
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
		},
	}
	a.listFlag(cmd)
	a.sourceFlags(cmd)
	return cmd
}

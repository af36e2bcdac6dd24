package cli

import (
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

const matrixHelp = `A MATRIX is a file (Matrix Market, Harwell-Boeing, .mat, .npz, .npy, triplets, or
that of PETSc, hypre, Octave or Abaqus), a folder, a name or Group/Name of the
SuiteSparse collection, a query such as ss:kind=circuit:n=1000..20000, or a generated
problem such as gen:convdiff2d:m=50. These words may follow it:

  rhs=FILE       take b from a file
  rhs=included   take the b that comes with it: in its file, or NAME_b beside it
  column=K       take one of several right-hand sides, counted from 1
  var=NAME       take A from this variable of its file; rhsvar=NAME does so for b
  symmetric=yes  mirror a file that holds one triangle; or hermitian, or no
  block=K        each node has K unknowns, numbered next to each other
  coords=FILE    the coordinates, a row a node or a row an unknown
  modes=FILE     vectors that A takes nearly to zero, for multigrid
  fields=FILE    the field of each unknown; or their sizes, as in fields=5890,769
  null=FILE      the null space of a singular A
  pmat=FILE      build the preconditioner from this matrix in place of A

For the last five, FILE:NAME is one variable of a file, and "included" is what
comes with the matrix.`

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
	return parseArguments(args)
}

// resolver checks the flags that say where matrices come from.
func (a *app) resolver() (source.Resolver, error) {
	r := source.Resolver{Dirs: a.dirs(), Limits: a.limits, Warn: a.warn, RHS: a.rhs, Client: &fetch.Client{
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

// request checks the arguments, and the flags that say where matrices come from.
func (a *app) request(args []string) ([]matlist.Item, source.Resolver, error) {
	items, err := a.items(args)
	if err == nil {
		err = checkQueries(items)
	}
	if err != nil {
		return nil, source.Resolver{}, err
	}
	r, err := a.resolver()
	return items, r, err
}

// selection is request for the commands that share an output folder.
func (a *app) selection(args []string) ([]matlist.Item, source.Resolver, error) {
	items, r, err := a.request(args)
	r.Out = a.outDir().Path
	return items, r, err
}

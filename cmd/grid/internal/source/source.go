// Package source turns what a user names (files, folders, collection matrices and
// generated problems) into the rows of a grid.
package source

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/fetch"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/matlist"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
	"github.com/pcgsgrid/pcgsgrid/internal/generate"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
)

// A Resolver finds matrices, and downloads those that are not at hand.
type Resolver struct {
	Dirs   []string // looked in before the cache
	Client *fetch.Client
	Limits matfile.Limits
	// DownloadFlags are the flags with which grid solve finds a downloaded matrix again.
	DownloadFlags []string
	Warn          func(string)
}

// A Found matrix is a row of the grid. If Err is set, its Load returns that.
type Found struct {
	grid.Matrix
	Err error
	// identity is the matrix and the right-hand side, as canonical paths where they are files.
	identity [2]string
	// distinctions can tell this row from another of the same name.
	distinctions []string
}

// Files returns what the row is read from.
func (f Found) Files() []string { return f.identity[:] }

// Resolve returns a row for each item, and for each matrix file in an item that
// is a folder. An item that cannot be found is a row too, with its error.
func (r Resolver) Resolve(ctx context.Context, items []matlist.Item) []Found {
	var rows []Found
	seen, taken := map[[2]string]bool{}, map[string]bool{}
	for _, item := range items {
		for _, f := range r.find(ctx, item) {
			if item.RHS != "" {
				r.addRHS(&f, within(item.Dir, item.RHS))
			}
			if seen[f.identity] {
				r.Warn(fmt.Sprintf("%s is named twice, and gets one row", f.Name))
				continue
			}
			f.Name = freeName(f, taken)
			seen[f.identity], taken[f.Name] = true, true
			if f.Err != nil {
				f.Load = func(context.Context) (grid.Problem, error) { return grid.Problem{}, f.Err }
			}
			rows = append(rows, f)
		}
	}
	return rows
}

// Matrices returns the rows as the runner takes them.
func Matrices(found []Found) []grid.Matrix {
	matrices := make([]grid.Matrix, len(found))
	for i, f := range found {
		matrices[i] = f.Matrix
	}
	return matrices
}

// Named returns the items for names that need no options.
func Named(names ...string) []matlist.Item {
	items := make([]matlist.Item, len(names))
	for i, name := range names {
		items[i].Target = name
	}
	return items
}

func (r Resolver) find(ctx context.Context, item matlist.Item) []Found {
	if strings.HasPrefix(item.Target, generate.Prefix) {
		return []Found{r.generated(item.Target)}
	}
	path := within(item.Dir, item.Target)
	info, err := os.Stat(path)
	_, known := catalog.Find(item.Target)
	switch {
	case err == nil && !info.IsDir():
		return []Found{r.file(ctx, path, item.SHA256)}
	case err == nil && !known: // a folder named add32 does not hide that matrix
		return r.folder(ctx, path, item.SHA256)
	case err == nil: // but it may be the unpacked archive
		r.Dirs = append(slices.Clone(r.Dirs), cmp.Or(item.Dir, "."))
	}
	return []Found{r.named(ctx, item, err)}
}

// within resolves a path of a list. Unlike filepath.Join, it keeps "..", which
// must follow symbolic links.
func within(dir, path string) string {
	if filepath.IsAbs(path) || dir == "" || dir == "." {
		return path
	}
	return dir + string(filepath.Separator) + path
}

// freeName leaves the first row its name, and tells the later ones from it.
func freeName(f Found, taken map[string]bool) string {
	name := strings.ToValidUTF8(cmp.Or(f.Name, "unnamed"), "\ufffd")
	candidates := []string{name}
	for _, d := range f.distinctions {
		candidates = append(candidates, fmt.Sprintf("%s (%s)", name, strings.ToValidUTF8(d, "\ufffd")))
	}
	if i := slices.IndexFunc(candidates, func(c string) bool { return !taken[c] }); i >= 0 {
		return candidates[i]
	}
	for k := 2; ; k++ {
		if c := fmt.Sprintf("%s (%d)", name, k); !taken[c] {
			return c
		}
	}
}

func (r Resolver) addRHS(f *Found, path string) {
	f.identity[1] = canonical(path)
	f.distinctions = append([]string{matfile.BaseName(path)}, f.distinctions...)
	f.Source += "; b from " + path
	f.Args = append(f.Args, "--rhs", path)
	load := f.Load
	f.Load = func(ctx context.Context) (grid.Problem, error) {
		p, err := load(ctx)
		if err == nil {
			n, _ := p.A.Dims()
			p.B, err = matfile.ReadVector(ctx, path, n, r.Limits)
		}
		return p, err
	}
}

func (r Resolver) generated(spec string) Found {
	p, err := generate.Parse(spec)
	rows, entries := cmp.Or(r.Limits.Rows, matfile.DefaultLimits.Rows), cmp.Or(r.Limits.Entries, matfile.DefaultLimits.Entries)
	if err == nil && (int64(p.N) > rows || p.Entries > entries) {
		err = fmt.Errorf("%s has %d rows and up to %d entries, over the limits of %d and %d; raise --max-rows or --max-entries", spec, p.N, p.Entries, rows, entries)
		p.N, p.Entries = 0, 0
	}
	return Found{Err: err, identity: [2]string{spec}, Matrix: grid.Matrix{
		Name: spec, Source: strings.TrimSpace("generated as " + spec + " " + parenthesised(p.About)), Generated: true,
		Args: []string{spec}, N: p.N, Stored: p.Entries,
		Load: func(context.Context) (grid.Problem, error) {
			a, err := p.Build()
			return grid.Problem{A: a}, err
		},
	}}
}

func parenthesised(s string) string {
	if s == "" {
		return ""
	}
	return "(" + s + ")"
}

// Demo returns the generated problems of the demonstration.
func Demo() []grid.Matrix {
	var matrices []grid.Matrix
	for _, d := range generate.Demo() {
		m := Resolver{}.generated(d[1]).Matrix
		m.Name = d[0]
		matrices = append(matrices, m)
	}
	return matrices
}

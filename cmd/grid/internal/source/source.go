// Package source turns what a user names (files, folders, collection matrices,
// queries and generated problems) into the rows of a grid.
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
	"github.com/pcgsgrid/pcgsgrid/internal/allowance"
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
	// RHS is the right-hand side of the items that name none.
	RHS string
	// AllColumns takes a right-hand side with several columns, of which none is chosen, as so many right-hand sides.
	AllColumns bool
	// Out, unless empty, is an output folder. It keeps the index of the collection
	// that was first used there, so that all who share it resolve a query alike.
	Out string
	// Pipes, unless nil, lets a path be standard input or a pipe.
	Pipes *Pipes
	// DryRun downloads no matrix, and marks those that it would as [Found.Pending].
	DryRun bool

	index func() (*catalog.Index, error)
}

// A Found matrix is a row of the grid. If Err is set, its Load returns that.
type Found struct {
	grid.Matrix
	Err error
	// Record is what the collection's index says, if the row's size is from there.
	Record *catalog.Record
	// Pending marks what a dry run did not download.
	Pending bool
	// Counted is set if Stored is the collection's count. A file's header and a generator give only a bound.
	Counted bool

	identity  identity
	isComplex bool // the matrix is; a real one may yet get a complex b
	// distinctions can tell this row from another of the same name.
	distinctions []string
	file         matfile.File // that of the matrix, if it has one
	files        []string     // the others that are read
	load         func(context.Context) (loaded, error)
}

// An identity is equal for two rows that are the same system. Files have their canonical paths.
type identity struct {
	matrix, variable, rhs string
	symmetric             string
	which                 matfile.RHS
	side                  string // the words for side data
}

// Files returns what the row is read from: first the matrix, or the formula of a
// generated one, and then any right-hand side and side data, also what lies beside it.
func (f Found) Files() []string { return append([]string{f.identity.matrix}, f.files...) }

// qualify records an option that picks a part of a file.
func (f *Found) qualify(option string) {
	f.Source, f.Args = f.Source+", "+option, appendArgs(f.Args, option)
	f.distinctions = append([]string{option}, f.distinctions...)
}

// appendArgs leaves a row that cannot be repeated without arguments.
func appendArgs(args []string, more ...string) []string {
	if args == nil {
		return nil
	}
	return append(args, more...)
}

// Resolve returns a row for each item, and for each matrix in an item that is a
// folder or a query. An item that cannot be found is a row too, with its error.
func (r Resolver) Resolve(ctx context.Context, items []matlist.Item) []Found {
	var rows []Found
	seen, taken := map[identity]bool{}, map[string]bool{}
	r.index = r.lazyIndex(ctx)
	for _, item := range items {
		for _, f := range r.find(ctx, item) {
			if f.identity.variable = item.Variable; item.Variable != "" {
				f.qualify("var=" + item.Variable)
			}
			if item.Symmetric != "" {
				f.identity.symmetric = item.Symmetric
				f.qualify("symmetric=" + item.Symmetric)
			}
			f = r.withSide(ctx, r.withRHS(ctx, f, item), item)
			if seen[f.identity] {
				r.Warn(fmt.Sprintf("%s is named twice, and gets one row", f.Name))
				continue
			}
			f.Name = freeName(f, taken)
			seen[f.identity], taken[f.Name] = true, true
			rows = append(rows, f.finished(r.Limits))
		}
	}
	return rows
}

func (f Found) finished(limits matfile.Limits) Found {
	f.Load = func(ctx context.Context) (grid.Problem, error) {
		if f.Err != nil {
			return grid.Problem{}, f.Err
		}
		l, err := f.load(ctx)
		if err != nil {
			return grid.Problem{}, err
		}
		return l.problem(limits)
	}
	return f
}

// Matrices returns the rows as the runner takes them.
func Matrices(found []Found) []grid.Matrix {
	matrices := make([]grid.Matrix, len(found))
	for i, f := range found {
		matrices[i] = f.Matrix
		matrices[i].N, matrices[i].Stored = matfile.Header{N: f.N, Entries: f.Stored, Complex: f.isComplex}.RealForm()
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

// IsQuery reports whether an item selects from the collection.
func IsQuery(item matlist.Item) bool {
	_, absent := os.Stat(within(item.Dir, item.Target))
	return strings.HasPrefix(item.Target, catalog.QueryPrefix) && absent != nil
}

func (r Resolver) find(ctx context.Context, item matlist.Item) []Found {
	if strings.HasPrefix(item.Target, generate.Prefix) {
		f := r.generated(item.Target)
		if item.Variable != "" {
			f.Err = fmt.Errorf("%s has no named variables; leave out var=", item.Target)
		}
		if item.Symmetric != "" {
			f.Err = fmt.Errorf("%s is generated whole; leave out symmetric=", item.Target)
		}
		return []Found{f}
	}
	if IsQuery(item) {
		return r.query(ctx, item)
	}
	path := within(item.Dir, item.Target)
	if item.Target == Stdin && item.Where == "" {
		return []Found{r.file(ctx, Stdin, item)}
	}
	info, err := os.Stat(path)
	_, known := catalog.Find(item.Target)
	switch {
	case err == nil && !info.IsDir():
		return []Found{r.file(ctx, path, item)}
	case err == nil && !known: // a folder named add32 does not hide that matrix
		return r.folder(ctx, path, item)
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

func (r Resolver) generated(spec string) Found {
	p, err := generate.Parse(spec)
	rows, entries := cmp.Or(r.Limits.Rows, matfile.DefaultLimits.Rows), cmp.Or(r.Limits.Entries, matfile.DefaultLimits.Entries)
	if err == nil && (int64(p.N) > rows || p.Entries > entries) {
		err = fmt.Errorf("%s has %d rows and up to %d entries, over the limits of %d and %d; raise --max-rows or --max-entries", spec, p.N, p.Entries, rows, entries)
		p.N, p.Entries = 0, 0
	}
	if tooLarge := allowance.CheckMatrix(int64(p.N), p.Entries); err == nil && tooLarge != nil {
		err = fmt.Errorf("%s: %w", spec, tooLarge)
	}
	load := func(context.Context) (loaded, error) {
		s, err := p.System()
		return loaded{Problem: grid.Problem{A: s.A, B: s.B, Side: sideData(s.Side)}}, err
	}
	return Found{Err: err, identity: identity{matrix: spec}, load: load, Matrix: grid.Matrix{
		Name: spec, Source: strings.TrimSpace("generated as " + spec + " " + parenthesised(p.About)), Generated: true,
		Args: []string{spec}, N: p.N, Stored: p.Entries,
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
		m := Resolver{}.generated(d[1]).finished(matfile.Limits{}).Matrix
		m.Name = d[0]
		matrices = append(matrices, m)
	}
	return matrices
}

package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/fetch"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/matlist"
	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
)

// named finds a target that is no file, for the given reason: in the matrix
// folders, then in the cache or on the mirror. For a Group/Name that the index
// gave, there is no reason.
func (r Resolver) named(ctx context.Context, item matlist.Item, notAFile error) Found {
	name := item.Target
	entry, known := catalog.Find(name)
	id := entry.ID
	if !known && fetch.ValidID(name) {
		id = name
	}

	var f Found
	if dir, file := r.lookUp(name, entry.Name, id); file != "" {
		f = r.file(ctx, file, item)
		f.Args = []string{name, "--matrix-dir", dir}
	} else if id != "" {
		f = r.download(ctx, item, id, entry.SHA256)
	} else if record, err := r.groupOf(name); record != nil {
		f = r.listed(ctx, item, *record)
	} else {
		f = missing(name, cmp.Or(err, r.notFound(item, notAFile)))
	}
	if !matfile.HasMatrixExtension(name) {
		f.Name = name
	}
	if hint, ok := catalog.Nearest(name); ok && !known && id != "" && f.Err != nil && f.Args == nil && notAFile != nil {
		f.Err = fmt.Errorf("%w; did you mean %s?", f.Err, hint)
	}
	if known {
		// Every shard must plan with the same size, whether or not it has the file.
		f.N, f.Stored, f.Counted = entry.N, int64(entry.Stored), true
		f.Source = "SuiteSparse " + id + ", from " + f.Source
		f.load = checkedAgainst(entry, f.load)
	}
	return f
}

func (r Resolver) download(ctx context.Context, item matlist.Item, id, catalogued string) Found {
	sha256, target := cmp.Or(item.SHA256, catalogued), item.Target
	if item.SHA256 != "" {
		target += " sha256=" + item.SHA256
	}
	if sha256 == matlist.NoChecksum {
		sha256 = ""
	}
	f := missing(id, errors.New("not downloaded in a dry run"))
	archive, cached := r.Client.Cached(id)
	switch {
	case !r.DryRun:
		archive, f.Err = r.Client.Get(ctx, id, sha256)
	case !cached:
		return r.pending(f, id, catalogued != "")
	default:
		f.Err = nil
	}
	if f.Err == nil {
		f = r.file(ctx, archive, matlist.Item{Variable: item.Variable, Symmetric: item.Symmetric})
		f.Args = append([]string{target}, r.DownloadFlags...)
	}
	f.Source, f.distinctions = "the archive "+id+".tar.gz", []string{id}
	return f
}

func (r Resolver) notFound(item matlist.Item, notAFile error) error {
	where := ""
	if item.Where != "" {
		where = item.Where + ": "
	}
	if !errors.Is(notAFile, fs.ErrNotExist) {
		return fmt.Errorf("%s%w", where, notAFile)
	}
	places, name := "no such file", item.Target
	if len(r.Dirs) > 0 {
		places += ", not in --matrix-dir"
	}
	hint, hinted := catalog.Nearest(name)
	rest := "neither one of the paper's 48 nor a Group/Name of the collection"
	var noIndex error
	if mayBeInIndex(name) {
		if index, err := r.index(); err != nil {
			noIndex = err
		} else {
			rest = "no matrix of the collection has that name"
			hint, hinted = index.Nearest(name)
		}
	}
	if hinted {
		rest += "; did you mean " + hint + "?"
	}
	err := fmt.Errorf("%s%s: %s, and %s", where, within(item.Dir, name), places, rest)
	if noIndex != nil {
		return fmt.Errorf("%w (%w)", err, noIndex)
	}
	return err
}

// lookUp searches each matrix folder for a file of one of the names, with any
// matrix extension, also as an unpacked archive (NAME/NAME.mtx) and under its group.
func (r Resolver) lookUp(name, paperName, id string) (dir, file string) {
	for _, dir := range r.Dirs {
		for _, candidate := range []string{name, id, paperName, path.Base(id)} {
			if candidate == "" || candidate == "." || !filepath.IsLocal(candidate) {
				continue
			}
			stem := filepath.Base(candidate)
			for _, folder := range []string{filepath.Dir(candidate), candidate} {
				folder = within(dir, folder)
				entries, _ := os.ReadDir(folder) // most of these folders do not exist
				// A folder may hold a matrix in two formats. The text is taken.
				for _, binary := range []bool{false, true} {
					for _, e := range entries {
						isNamed := e.Name() == stem || matfile.HasMatrixExtension(e.Name()) && matfile.BaseName(e.Name()) == stem
						if isNamed && !e.IsDir() && matfile.HasBinaryExtension(e.Name()) == binary {
							return dir, filepath.Join(folder, e.Name())
						}
					}
				}
			}
		}
	}
	return "", ""
}

// checkedAgainst notes it when a file has a paper matrix's name but not its size.
// The paper's experiment has its own b, and no side data, so what comes with the matrix gets no note.
func checkedAgainst(entry catalog.Entry, load func(context.Context) (loaded, error)) func(context.Context) (loaded, error) {
	return func(ctx context.Context) (loaded, error) {
		p, err := load(ctx)
		if err != nil {
			return p, err
		}
		p.unusedRHS, p.sides = "", nil
		if n, _ := p.A.Dims(); n != entry.N || p.A.NNZ() != entry.NNZ || p.A.Stored() != entry.Stored {
			p.Notes = append(p.Notes, fmt.Sprintf("this is not the collection's %s, which has %d rows, %d nonzeros and %d stored entries", entry.ID, entry.N, entry.NNZ, entry.Stored))
		} else {
			p.warning = ""
		}
		return p, nil
	}
}

package source

import (
	"context"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/matlist"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
)

// folder returns the matrix files below a folder, in order of name.
func (r Resolver) folder(ctx context.Context, dir string, item matlist.Item) (rows []Found) {
	var paths []string
	root := strings.TrimSuffix(dir, string(filepath.Separator)) + string(filepath.Separator) // follows a link
	err := filepath.WalkDir(root, func(path string, d fs.DirEntry, err error) error {
		switch {
		case err != nil:
			rows = append(rows, missing(path, err))
		case path != root && strings.HasPrefix(d.Name(), "."):
			if d.IsDir() {
				return filepath.SkipDir
			}
		case !d.IsDir() && matfile.MayHoldMatrix(path):
			paths = append(paths, path)
		}
		return ctx.Err()
	})
	if err != nil {
		return []Found{missing(dir, err)}
	}
	for _, path := range paths {
		f := r.file(ctx, path, item)
		if why := whySkipped(ctx, f, paths); why != "" {
			r.Warn(fmt.Sprintf("%s is skipped: %s", path, why))
		} else {
			rows = append(rows, f)
		}
	}
	if len(rows) == 0 {
		return []Found{missing(dir, fmt.Errorf("the folder %s holds no matrix in a file with an extension such as .mtx, .rua, .mat, .npz or .tar.gz", dir))}
	}
	return rows
}

// whySkipped says why a file of a folder is no row, or returns "".
func whySkipped(ctx context.Context, f Found, all []string) string {
	path := f.file.Path
	name, owner := matfile.BaseName(path), ""
	for _, other := range all {
		if stem := matfile.BaseName(other); strings.HasPrefix(name, stem+"_") && len(stem) > len(owner) && filepath.Dir(other) == filepath.Dir(path) {
			owner = stem
		}
	}
	if f.Err == nil && owner == "" {
		return ""
	}
	// The collection's auxiliary files are NAME_something. A user's step_2 beside
	// step is a matrix of its own, and must be reported if it cannot be read.
	if why := f.file.WhyNoMatrix(ctx); why != "" {
		return why
	}
	if owner == "" {
		return ""
	}
	// G is hypre's name for the discrete gradient. Of all these, only a pmat is a square matrix.
	ending := name[len(owner)+1:]
	if ending == string(matfile.Pmat) || f.Err != nil && (slices.Contains([]string{"b", "x", "G"}, ending) || matfile.IsSideEnding(ending)) {
		return "it belongs to " + owner
	}
	return ""
}

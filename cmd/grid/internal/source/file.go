package source

import (
	"context"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/fetch"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/matlist"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
)

func (r Resolver) file(ctx context.Context, path, sha256 string) Found {
	f := Found{identity: [2]string{canonical(path)}, distinctions: []string{path}, Matrix: grid.Matrix{
		Name: matfile.BaseName(path), Source: path, Args: []string{argument(path)},
		Load: func(ctx context.Context) (grid.Problem, error) {
			m, err := matfile.Read(ctx, path, r.Limits)
			return grid.Problem{A: m.A, Notes: m.Notes}, err
		},
	}}
	if f.Err = verify(path, sha256); f.Err == nil {
		f.N, f.Stored, f.Err = matfile.ReadHeader(ctx, path, r.Limits)
	}
	return f
}

func verify(path, want string) error {
	if want == "" || want == matlist.NoChecksum {
		return nil
	}
	got, err := fetch.FileSHA256(path)
	if err == nil && got != want {
		err = fmt.Errorf("%s: its SHA-256 is %s, not the %s that was asked for; to accept the file, give sha256=%[2]s or sha256=none", path, got, want)
	}
	return err
}

// argument keeps a path from being taken for a flag.
func argument(path string) string {
	if strings.HasPrefix(path, "-") {
		return "./" + path
	}
	return path
}

func canonical(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

// folder returns the matrix files below a folder, in order of name.
func (r Resolver) folder(ctx context.Context, dir, sha256 string) (rows []Found) {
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
		case !d.IsDir() && matfile.HasMatrixExtension(d.Name()):
			paths = append(paths, path)
		}
		return ctx.Err()
	})
	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("the folder %s holds no file with a matrix extension such as .mtx, .rua or .tar.gz", dir)
	}
	if err != nil {
		return []Found{missing(dir, err)}
	}
	for _, path := range paths {
		if f := r.file(ctx, path, sha256); f.Err == nil || !isCompanion(path, paths) {
			rows = append(rows, f)
		}
	}
	return rows
}

// isCompanion recognises NAME_b and NAME_x beside NAME: the collection's vectors.
func isCompanion(path string, all []string) bool {
	name := matfile.BaseName(path)
	return slices.ContainsFunc(all, func(other string) bool {
		stem := matfile.BaseName(other)
		return filepath.Dir(other) == filepath.Dir(path) && (name == stem+"_b" || name == stem+"_x")
	})
}

func missing(target string, err error) Found {
	return Found{Err: err, identity: [2]string{target}, distinctions: []string{target}, Matrix: grid.Matrix{Name: matfile.BaseName(target), Source: target}}
}

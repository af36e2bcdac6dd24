package source

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/fetch"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/matlist"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
)

var symmetries = map[string]matfile.Symmetry{"yes": matfile.Symmetric, "no": matfile.General, "hermitian": matfile.Hermitian}

func (r Resolver) file(ctx context.Context, path string, item matlist.Item) Found {
	file, stored, err := r.open(ctx, path)
	file.Variable, file.Symmetry = item.Variable, symmetries[item.Symmetric]
	f := Found{Err: err, identity: identity{matrix: stored}, distinctions: []string{path}, file: file, files: file.Beside(), Matrix: grid.Matrix{
		Name: matfile.BaseName(file.Path), Source: file.Path, Args: []string{argument(path)},
	}}
	f.load = func(ctx context.Context) (loaded, error) {
		m, err := file.Matrix(ctx)
		return loaded{
			Problem: grid.Problem{A: m.A, Notes: m.Notes}, imaginary: system.Imaginary{A: m.Imag}, warning: m.Warning,
			unusedRHS: m.RHS, statedBlock: m.Block, sides: m.Sides, hasPmat: m.HasPmat, numbering: m.Numbering,
		}, err
	}
	if f.Err == nil {
		f.Err = verify(file, item.SHA256)
	}
	if f.Err == nil {
		var h matfile.Header
		h, f.Err = file.Header(ctx)
		f.N, f.Stored, f.isComplex = h.N, h.Entries, h.Complex
	}
	return f
}

func checksum(file matfile.File) (string, error) {
	if file.Data == nil {
		return fetch.FileSHA256(file.Path)
	}
	hash := sha256.New()
	_, err := io.Copy(hash, io.NewSectionReader(file.Data, 0, file.Data.Size()))
	return hex.EncodeToString(hash.Sum(nil)), err
}

func verify(file matfile.File, want string) error {
	if want == "" || want == matlist.NoChecksum {
		return nil
	}
	got, err := checksum(file)
	if err == nil && got != want {
		err = fmt.Errorf("%s: its SHA-256 is %s, not the %s that was asked for; to accept the file, give sha256=%[2]s or sha256=none", file.Path, got, want)
	}
	return err
}

// argument keeps a path from being taken for a flag.
func argument(path string) string {
	if strings.HasPrefix(path, "-") && path != Stdin {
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

func missing(target string, err error) Found {
	return Found{Err: err, identity: identity{matrix: target}, distinctions: []string{target}, Matrix: grid.Matrix{Name: matfile.BaseName(target), Source: target}}
}

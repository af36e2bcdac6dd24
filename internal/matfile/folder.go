package matfile

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/petsc"
)

// MayHoldMatrix reports whether a file in a folder may hold a matrix: by its
// extension, or by its first bytes if it is PETSc's, which has none of its own.
func MayHoldMatrix(path string) bool {
	if HasMatrixExtension(path) || strings.HasSuffix(strings.TrimSuffix(path, ".bin"), firstRank) {
		return true
	}
	return petsc.Is(readStart(path, 8))
}

// readStart returns up to so many bytes of a plain file, or nothing if it cannot be read.
func readStart(path string, most int64) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = f.Close() }() // it was only read
	head, _ := io.ReadAll(io.LimitReader(f, most))
	return head
}

// WhyNoMatrix says why an intact file is not meant as the matrix of a system, or
// returns "": it holds only vectors, or is one of the collection's auxiliary files.
func (f File) WhyNoMatrix(ctx context.Context) string {
	c, err := f.open(ctx, matrixMember, 0)
	if errors.Is(err, errNoMember) {
		return errNoMember.Error()
	}
	if err != nil {
		return ""
	}
	defer c.close()
	if len(c.arrays) == 1 && c.arrays[0].Role == array.Auxiliary {
		return "it is one of the collection's auxiliary files"
	}
	isMatrix := func(a array.Array) bool {
		if a.Rows == a.Cols {
			return a.Rows > 1 || len(c.arrays) == 1
		}
		return !a.Dense && min(a.Rows, a.Cols) > 1 || a.Refusal != nil && a.Format == "table"
	}
	switch {
	case slices.ContainsFunc(c.arrays, isMatrix):
		return ""
	case len(c.arrays) == 1 && min(c.arrays[0].Rows, c.arrays[0].Cols) == 1:
		return "it holds a vector"
	}
	return "it holds no square matrix"
}

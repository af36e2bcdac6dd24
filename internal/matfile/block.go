package matfile

import (
	"io"
	"os"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/petsc"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
)

// statedBlock returns [Matrix.Block] for the matrix a of the file.
func (f File) statedBlock(c *contents, a array.Array) int {
	block := a.Block
	if strings.HasPrefix(a.Format, petsc.Format) && f.Data == nil {
		matrices := filter(c.arrays, func(b array.Array) bool { return strings.HasPrefix(b.Name, "mat") })
		if k := slices.IndexFunc(matrices, func(b array.Array) bool { return b.Name == a.Name }); k >= 0 {
			block = petsc.InfoBlock(readInfo(f.infoPath()), k, len(matrices))
		}
	}
	if block < 2 || block > structure.Most || a.Rows%block != 0 {
		return 0
	}
	return int(block)
}

// infoPath is where PETSc writes the options for loading the file. It keeps that name
// when the file is compressed.
func (f File) infoPath() string {
	path, _ := cutExtension(f.Path, compressionExtensions)
	return path + ".info"
}

// readInfo returns the start of a file, or nothing if it cannot be read.
func readInfo(path string) []byte {
	const longest = 1 << 20
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }() // it was only read
	text, _ := io.ReadAll(io.LimitReader(file, longest))
	return text
}

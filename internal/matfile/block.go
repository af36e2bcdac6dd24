package matfile

import (
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/petsc"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
)

// longestInfo has room for the options of the most matrices that a file may hold.
const longestInfo = 1 << 20

// statedBlock returns [Matrix.Block] for the matrix a of the file.
func (f File) statedBlock(c *contents, a array.Array) int {
	block := a.Block
	if strings.HasPrefix(a.Format, petsc.Format) && f.Data == nil {
		matrices := filter(c.arrays, func(b array.Array) bool { return strings.HasPrefix(b.Name, "mat") })
		if k := slices.IndexFunc(matrices, func(b array.Array) bool { return b.Name == a.Name }); k >= 0 {
			block = petsc.InfoBlock(readStart(f.infoPath(), longestInfo), k, len(matrices))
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

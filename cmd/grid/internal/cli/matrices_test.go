package cli

import (
	"path/filepath"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

func TestTheSizeOfPmatIsKnownBeforeItIsRead(t *testing.T) {
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{"p.mtx": "%%MatrixMarket matrix coordinate real general\n4 4 7\n"})
	items := testenv.Must(parseArguments([]string{"gen:jump:m=2", "pmat=" + filepath.Join(dir, "p.mtx")}))
	if m := source.Matrices(source.Resolver{}.Resolve(t.Context(), items))[0]; m.PmatStored != 7 {
		t.Errorf("pmat= is taken to have %d entries", m.PmatStored)
	}
}

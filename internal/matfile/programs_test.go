package matfile

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// readFresh has a program write an unsymmetric system in all its ways, and reads each.
func readFresh(t *testing.T, module, script string, atLeast int) {
	t.Parallel()
	const n = 12
	rng, builder, dir := rand.New(rand.NewPCG(1, 1)), sparse.NewBuilder(n, n), t.TempDir()
	for _, e := range triples(testenv.Random(rng, n, 4)) {
		builder.Add(e.i, e.j, float64(1+rng.IntN(100)))
	}
	a := testenv.Must(builder.Build())
	b := testenv.RowSums(a)
	var text strings.Builder
	must(t, WriteVector(&text, b))
	testenv.WriteFiles(t, dir, map[string]string{"A.mtx": canonical(t, a), "b.txt": strings.SplitN(text.String(), "\n", 3)[2]})
	for _, folder := range []string{"matrix", "system", "vector"} {
		must(t, os.Mkdir(filepath.Join(dir, folder), 0o777))
	}
	testenv.RunPython(t, module, filepath.Join("testdata", script), dir)

	paths := testenv.Must(filepath.Glob(filepath.Join(dir, "*", "*")))
	if len(paths) < atLeast {
		t.Errorf("only %d files were written", len(paths))
	}
	for _, path := range paths {
		folder, name := filepath.Base(filepath.Dir(path)), filepath.Base(path)
		t.Run(folder+"/"+name, func(t *testing.T) {
			switch {
			case name == "blocks.npz": // which stores the zeros that fill its blocks
				if m := testenv.Must(Read(t.Context(), path, Limits{})); canonical(t, withoutZeros(m.A)) != canonical(t, a) {
					t.Error("the matrix differs")
				}
			case folder == "matrix":
				wantSystem(t, File{Path: path}, a, nil)
			case folder == "system":
				wantSystem(t, File{Path: path}, a, b)
			default:
				testenv.SameBits(t, "b", testenv.Must(File{Path: path}.Vector(t.Context(), n, RHS{})).B, b)
			}
		})
	}
}

func TestFilesFreshFromSciPy(t *testing.T) { readFresh(t, "scipy", "write_scipy.py", 33) }
func TestFilesFreshFromPETSc(t *testing.T) { readFresh(t, "numpy, petsc4py", "write_petsc.py", 8) }

// bsdtar is not needed for CI: TestPacking pads files as it does.
func TestArchivesThatBsdtarWritesToAPipe(t *testing.T) {
	bsdtar, err := exec.LookPath("bsdtar")
	if err != nil {
		t.Skip("needs bsdtar, which is not on PATH")
	}
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{"s/s.mtx": canonical(t, small), "s/s_rhs.txt": "1 2 3"})
	for _, packing := range []string{"--gzip", "--bzip2", "--xz", "--zstd", "--format=zip"} {
		if packed, err := exec.Command(bsdtar, "-C", dir, "-cf", "-", packing, "s").Output(); err == nil || packing == "--gzip" {
			t.Run(packing, func(t *testing.T) { wantSystem(t, inMemory(packed), small, []float64{1, 2, 3}) })
		}
	}
}

package matfile

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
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

// readComplex reads each file in a folder as the system of testdata/write_complex.py.
func readComplex(t *testing.T, dir string, count int) {
	paths := testenv.Must(filepath.Glob(filepath.Join(dir, "*")))
	if len(paths) != count {
		t.Errorf("%v were written", paths)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			m, err := Read(t.Context(), path, Limits{})
			must(t, err)
			if got := strings.ReplaceAll(complexText(t, m), " -0 ", " 0 "); got != market("coordinate complex general", "3 3 5|1 1 1 2|1 3 3 0|2 2 0 -4|3 1 5 -6|3 3 7 0") {
				t.Error(got)
			}
			v, err := File{Path: path}.Included(t.Context(), RHS{})
			if strings.Contains(filepath.Base(path), "with_b") && (!slices.Equal(v.B, []float64{1, 0, 4}) || !slices.Equal(v.Imag, []float64{2, -3, 0})) {
				t.Error(v, err)
			}
		})
	}
}

func TestComplexFilesFreshFromSciPy(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	testenv.RunPython(t, "scipy", filepath.Join("testdata", "write_complex.py"), dir, "scipy")
	readComplex(t, dir, 10)
}

func TestADumpFreshFromAComplexPETSc(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	cmd := exec.Command("/usr/bin/python3", filepath.Join("testdata", "write_complex.py"), dir, "petsc")
	cmd.Env = testenv.ComplexPETSc(t)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	readComplex(t, dir, 1)
	if pmat := testenv.Must(File{Path: filepath.Join(dir, "dump_with_b.bin")}.IncludedSide(t.Context(), Pmat)); pmat.Imag.At(1, 1) != -8 {
		t.Error("pmat is not 2A")
	}
}

// Octave is not needed for CI: the cases of tables have its forms.
func TestFilesFreshFromOctave(t *testing.T) {
	octave, err := exec.LookPath("octave-cli")
	if err != nil {
		t.Skip("needs octave-cli, which is not on PATH")
	}
	t.Parallel()
	const script = `A = sparse([1+2i 0 3; 0 -4i 0; 5-6i 0 7]); b = [1+2i; -3i; 4]; F = single(full(A)); title = "# a"; mask = A != 0;
		c = {eye(3), {1, ones(3)}}; k = 2; f = @(x) k*x; cube = ones(3, 3, 3); r = 1:5; m.cell = c; m.K = full(A); m.rhs = b.';
		save sparse_with_b title c f cube A mask b r; save single F; save -zip struct_with_b m k; save -v7 with_b.mat A b`
	cmd := exec.Command(octave, "--norc", "--no-history", "--eval", script)
	cmd.Dir = t.TempDir()
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	readComplex(t, cmd.Dir, 4)
}

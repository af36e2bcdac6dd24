package export

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

const runAll = `
import runpy, sys
for script in sys.argv[1:]:
    sys.argv = [script]
    try:
        runpy.run_path(script, run_name="__main__")
    except SystemExit as end:
        assert end.code == 0, open(script).read()
`

func TestEachSolverOfTheScriptSolves(t *testing.T) {
	dir, args := t.TempDir(), []string{"-c", runAll}
	testenv.WriteFiles(t, dir, map[string]string{
		"a.mtx": "%%MatrixMarket matrix coordinate real symmetric\n3 3 5\n1 1 4\n2 1 -1\n2 2 9\n3 2 -2\n3 3 30\n",
		"b.mtx": "%%MatrixMarket matrix array real general\n3 1\n1\n-2\n5\n",
	})
	for _, preconditioner := range []string{"none", "jacobi", "lu"} {
		for _, v := range []krylov.Variant{krylov.CG, krylov.BiCGStab, krylov.GMRES} {
			script, _ := SciPy(Solve{preconditioner, v, 1e-12, 50}, 1e-8, []string{filepath.Join(dir, "a.mtx"), filepath.Join(dir, "b.mtx")}, true)
			name := fmt.Sprintf("%s_%s.py", preconditioner, v)
			testenv.WriteFiles(t, dir, map[string]string{name: script})
			args = append(args, filepath.Join(dir, name))
		}
	}
	out, err := testenv.Python(t, "scipy", args...).CombinedOutput()
	if err != nil || strings.Count(string(out), "true residual") != 9 {
		t.Errorf("%v:\n%s", err, out)
	}
}

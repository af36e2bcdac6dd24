package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// RunPython runs a script, on one thread, with an interpreter that has the given modules,
// which are separated by commas.
func RunPython(tb testing.TB, modules string, args ...string) {
	tb.Helper()
	env := append(os.Environ(), "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1", "OMPI_MCA_ess_singleton_isolated=1", "OMPI_MCA_btl=self")
	// Debian keeps petsc4py beside each build of PETSc.
	if debian, _ := filepath.Glob("/usr/lib/petscdir/*/*-real"); len(debian) > 0 && os.Getenv("PETSC_DIR") == "" {
		env = append(env, "PETSC_DIR="+debian[0], "PYTHONPATH="+debian[0]+"/lib/python3/dist-packages")
	}
	for _, interpreter := range []string{"python3", "/usr/bin/python3"} {
		probe := exec.Command(interpreter, "-c", "import "+modules)
		probe.Dir = tb.TempDir() // a Go package's folder here could pass for a module
		if probe.Env = env; probe.Run() != nil {
			continue
		}
		cmd := exec.Command(interpreter, args...)
		cmd.Env = env
		if out, err := cmd.CombinedOutput(); err != nil {
			tb.Fatalf("%v: %v\n%s", args, err, out)
		}
		return
	}
	Missing(tb, "needs a python3 that can import "+modules)
}

package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

// CondaPython is where .ci/run installs conda-forge's Python, with the current PETSc and PyAMG.
const CondaPython = "/opt/pcgsgrid-ci/python/bin/python"

// interpreters has the one that was found for each list of modules.
var interpreters sync.Map

// Python returns the command that runs a script, on one thread, with an interpreter that
// has the given modules, which are separated by commas.
func Python(tb testing.TB, modules string, args ...string) *exec.Cmd {
	tb.Helper()
	env := append(os.Environ(), "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1", "OMPI_MCA_ess_singleton_isolated=1", "OMPI_MCA_btl=self")
	beforeDebian := len(env)
	// Debian keeps petsc4py beside each build of PETSc.
	if debian, _ := filepath.Glob("/usr/lib/petscdir/*/*-real"); len(debian) > 0 && os.Getenv("PETSC_DIR") == "" {
		env = append(env, "PETSC_DIR="+debian[0], "PYTHONPATH="+debian[0]+"/lib/python3/dist-packages")
	}
	known, _ := interpreters.Load(modules)
	for _, interpreter := range []string{"python3", "/usr/bin/python3", CondaPython} {
		probe := exec.Command(interpreter, "-c", "import "+modules)
		env := env
		if interpreter == CondaPython {
			env = env[:beforeDebian]
		}
		probe.Dir, probe.Env = tb.TempDir(), env // a Go package's folder here could pass for a module
		if known == interpreter || known == nil && probe.Run() == nil {
			interpreters.Store(modules, interpreter)
			cmd := exec.Command(interpreter, args...)
			cmd.Env = env
			return cmd
		}
	}
	Missing(tb, "needs a python3 that can import "+modules)
	return nil
}

// RunPython runs the command of [Python] to its end.
func RunPython(tb testing.TB, modules string, args ...string) {
	tb.Helper()
	if out, err := Python(tb, modules, args...).CombinedOutput(); err != nil {
		tb.Fatalf("%v: %v\n%s", args, err, out)
	}
}

// ComplexPETSc returns the environment in which /usr/bin/python3 has Debian's PETSc for complex numbers.
func ComplexPETSc(tb testing.TB) []string {
	builds, _ := filepath.Glob("/usr/lib/petscdir/*/*-complex")
	if len(builds) == 0 {
		Missing(tb, "needs Debian's python3-petsc4py-complex")
	}
	return append(os.Environ(), "PETSC_DIR="+builds[0], "PYTHONPATH="+builds[0]+"/lib/python3/dist-packages", "OMP_NUM_THREADS=1")
}

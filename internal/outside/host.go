package outside

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/outside/child"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// Options say how outside methods are started. The zero value finds a Python, and uses one process.
type Options struct {
	// Interpreter is a Python, or [NoInterpreter]. Empty means $GRID_PYTHON, and else the
	// first that is found to have the library.
	Interpreter string
	// Ranks is the number of processes in PETSc's own solve. Launcher is the command that
	// starts them, given -n and that number. Empty means mpiexec.
	Ranks    int
	Launcher string
	// SharedDir is a folder that every rank can see. It is used if they may be on other machines.
	SharedDir string
	// DescribeOnly is for a caller that will solve nothing, so that no ranks are started.
	DescribeOnly bool
}

// NoInterpreter forbids the use of any Python.
const NoInterpreter = "none"

// A MissingError says that an interpreter or a library is absent, and how to install it.
type MissingError struct{ error }

func (e MissingError) Unwrap() error { return e.error }

// A Host has the processes and the files of a run's outside methods. Goroutines may share it.
type Host struct {
	options  Options
	launcher []string
	group    *child.Group
	tempDir  string // for the children's own files; empty if they may be on other machines

	mu   sync.Mutex
	idle map[workerKind][]*worker
	// petsc is the PETSc that was found, which serves all its columns.
	petsc *found
	// complexPETSc serves them on complex systems. It is the same one if none is built for those.
	complexPETSc *found
}

// NewHost returns a host, which must be closed.
func NewHost(o Options) (*Host, error) {
	h := &Host{options: o, idle: map[workerKind][]*worker{}}
	var err error
	if o.Launcher != "" {
		h.launcher, err = splitCommand(o.Launcher)
		if err != nil {
			return nil, fmt.Errorf("--launcher: %w", err)
		}
	}
	parent := ""
	if o.Ranks > 1 && !o.DescribeOnly && (o.Launcher != "" || os.Getenv("SLURM_JOB_ID") != "") {
		parent = filepath.Clean(o.SharedDir)
	}
	h.group, err = child.NewGroup(parent)
	if err != nil {
		return nil, err
	}
	if parent == "" {
		h.tempDir = h.group.Dir
	}
	if err := os.CopyFS(h.group.Dir, workerSource); err != nil {
		h.Close()
		return nil, err
	}
	return h, nil
}

// Dir returns a folder that goes when the host is closed, or when this process is killed.
func (h *Host) Dir() string { return h.group.Dir }

// Close ends every process, and removes every file.
func (h *Host) Close() {
	h.mu.Lock()
	defer h.mu.Unlock()
	var closing sync.WaitGroup
	for _, workers := range h.idle {
		for _, w := range workers {
			closing.Go(w.process.Close)
		}
	}
	closing.Wait()
	clear(h.idle)
	h.group.Close()
}

// Method finds the code of a column, and returns it as a preconditioner that only the
// evaluator can build. Any error that can be known before the work starts is returned here.
func (h *Host) Method(ctx context.Context, c Column) (precond.Method, error) {
	o := method.Outside{Name: c.Name, Flag: string(c.Kind), Text: c.Text}
	find := h.findLibrary
	if c.Kind == Program {
		find = h.findProgram
	}
	open, err := find(ctx, c, &o)
	if err != nil {
		return precond.Method{}, fmt.Errorf("--%s %s: %w", c.Kind, c.Name, err)
	}
	d := method.Unknown()
	d.Outside, d.Open = &o, open
	d.Uses = structure.Uses{Blocks: c.Kind != Program, Fields: c.Kind != Program, Pmat: true}
	refuse := func(context.Context, method.Input) (*precond.Preconditioner, error) {
		return nil, errors.New(c.Name + " is an outside method, which has no scaling or ordering of ours")
	}
	m := precond.Method{Name: c.Name, Title: c.Name}
	method.Define(&m, &m.Build, d, refuse, refuse)
	return m, nil
}

// environment is ours, with one thread for each library. A process that is not launched
// must not take itself for a rank of the job step that we may be in.
func (h *Host) environment(ranks int) []string {
	env := os.Environ()
	var defaults []string
	if ranks > 1 {
		// Several launches may run at once, and each would bind to the first cores.
		defaults = []string{"OMPI_MCA_hwloc_base_binding_policy=none", "PRTE_MCA_hwloc_default_binding_policy=none"}
		if ranks <= runtime.NumCPU() { // Open MPI counts cores, and --jobs counts hardware threads
			defaults = append(defaults, "OMPI_MCA_rmaps_base_oversubscribe=1", "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe")
		}
	} else if ranks == 1 {
		env = slices.DeleteFunc(env, func(entry string) bool {
			return strings.HasPrefix(entry, "PMI_") || strings.HasPrefix(entry, "PMIX_") || strings.HasPrefix(entry, "SLURM_STEP")
		})
		defaults = []string{"OMPI_MCA_ess_singleton_isolated=1", "OMPI_MCA_btl=self", "OMPI_MCA_pml=ob1"}
	}
	if h.tempDir != "" { // in /dev/shm, Open MPI's shared memory would outlive a rank that is killed
		defaults = append(defaults, "OMPI_MCA_btl_vader_backing_directory="+h.tempDir, "OMPI_MCA_btl_sm_backing_directory="+h.tempDir)
	}
	env = append(defaults, env...) // of two entries, the later counts
	for _, library := range []string{"OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "BLIS_NUM", "VECLIB_MAXIMUM", "NUMEXPR_NUM", "NUMBA_NUM", "JULIA_NUM"} {
		env = append(env, library+"_THREADS=1")
	}
	if h.tempDir != "" {
		env = append(env, "TMPDIR="+h.tempDir)
	}
	return env
}

package outside

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/outside/child"
)

// found is an interpreter that has a column's library, and what it says of the column.
type found struct {
	kind workerKind
	reply
}

// Packages returns the optional packages of the PETSc that its columns use, such as "hypre" and "mumps".
func (h *Host) Packages(ctx context.Context) ([]string, error) {
	f, err := h.findPETSc(ctx)
	return f.Packages, err
}

// ComplexPackages is [Host.Packages] for the PETSc that gets complex systems. It is nil if there is no PETSc.
func (h *Host) ComplexPackages(ctx context.Context) []string {
	f, err := h.findPETSc(ctx)
	if err == nil && !f.Complex {
		f = h.findComplexPETSc(ctx, f)
	}
	return f.Packages
}

func (h *Host) findLibrary(ctx context.Context, c Column, o *method.Outside) (method.Opener, error) {
	var f found
	var err error
	if c.Kind == PETSc {
		f, err = h.findPETSc(ctx)
	} else {
		f, err = h.findFunction(ctx, c)
	}
	if err != nil {
		return nil, err
	}
	o.Library, o.Solves, o.Applies, o.Interpreter = f.Library, f.Solves, c.Kind == PETSc || !f.Solves, h.options.Interpreter
	ranks := 1
	if c.Kind == PETSc && h.options.Ranks > 1 {
		o.Ranks, o.Launcher, ranks = h.options.Ranks, h.options.Launcher, h.options.Ranks
	}
	return func(ctx context.Context, in method.Input, native bool) (method.Session, error) {
		chosen := f
		if _, isComplex := in.Side.Complex(); isComplex && !f.Complex {
			chosen = h.findComplexPETSc(ctx, f)
		}
		if native {
			chosen.kind.ranks = ranks
		}
		return h.openLibrary(ctx, chosen, request{Text: c.Text, Native: native}, in)
	}, nil
}

// findComplexPETSc returns a PETSc that is built for complex numbers, or else the real one that is given.
func (h *Host) findComplexPETSc(ctx context.Context, realPETSc found) found {
	h.mu.Lock()
	known := h.complexPETSc
	h.mu.Unlock()
	if known != nil {
		return *known
	}
	chosen, kind := realPETSc, workerKind{module: "petsc", ranks: 1, preferComplex: true}
	interpreters, _ := h.interpreters() // the real one is among them
	for _, interpreter := range interpreters {
		kind.interpreter = interpreter
		w, err := h.acquire(ctx, kind)
		if err != nil {
			continue
		}
		r, err := w.describe(ctx, "")
		if err == nil && r.Complex {
			h.release(w)
			chosen = found{kind, r}
			break
		}
		w.process.Close()
	}
	if ctx.Err() == nil {
		h.mu.Lock()
		h.complexPETSc = &chosen
		h.mu.Unlock()
	}
	return chosen
}

func (h *Host) findPETSc(ctx context.Context) (found, error) {
	h.mu.Lock()
	known := h.petsc
	h.mu.Unlock()
	if known != nil {
		return *known, nil
	}
	const install = "install it with `apt install python3-petsc4py` or `conda install -c conda-forge petsc4py`"
	f, err := h.findInterpreter(ctx, workerKind{module: "petsc", ranks: 1}, "", "petsc4py", install)
	if err == nil && h.options.Ranks > 1 && !h.options.DescribeOnly {
		err = h.checkRanks(ctx, f.kind)
	}
	if err == nil {
		h.mu.Lock()
		h.petsc = &f
		h.mu.Unlock()
	}
	return f, err
}

func (h *Host) findFunction(ctx context.Context, c Column) (found, error) {
	source, _ := c.function()
	needs, install := "SciPy and all that "+source+" imports", "install what is missing with pip or conda, or SciPy with `apt install python3-scipy`"
	if strings.HasSuffix(source, ".py") || strings.ContainsAny(source, `/\`) {
		if info, err := os.Stat(source); err != nil || info.IsDir() {
			return found{}, fmt.Errorf("there is no file %s", source)
		}
	} else if top, _, _ := strings.Cut(source, "."); top == "scipy" {
		needs, install = "SciPy", "install it with `apt install python3-scipy`, `pip install scipy` or `conda install -c conda-forge scipy`"
	} else {
		needs, install = "SciPy and "+top, "install it with pip or conda, as in `pip install scipy "+top+"`"
	}
	return h.findInterpreter(ctx, workerKind{module: "function", source: source, ranks: 1}, c.Text, needs, install)
}

// findInterpreter tries each Python in turn, until one can import all that a column needs.
func (h *Host) findInterpreter(ctx context.Context, kind workerKind, text, needs, install string) (found, error) {
	interpreters, err := h.interpreters()
	if err != nil {
		return found{}, MissingError{fmt.Errorf("%w; it needs a Python with %s, so %s, and name it with --interpreter", err, needs, install)}
	}
	var tried []string
	for _, interpreter := range interpreters {
		kind.interpreter = interpreter
		f, err := h.tryInterpreter(ctx, kind, text)
		if ctx.Err() != nil {
			return found{}, ctx.Err()
		}
		if _, missing := errors.AsType[MissingError](err); !missing {
			return f, err
		}
		tried = append(tried, fmt.Sprintf("%s: %v", interpreter, err))
	}
	return found{}, MissingError{fmt.Errorf("found no Python with %s (%s); %s, or name another Python with --interpreter", needs, strings.Join(tried, "; "), install)}
}

// tryInterpreter returns a [MissingError] if the interpreter does not start, or lacks a module.
func (h *Host) tryInterpreter(ctx context.Context, kind workerKind, text string) (found, error) {
	w, err := h.acquire(ctx, kind)
	if err != nil {
		return found{}, MissingError{err}
	}
	defer h.release(w)
	r, err := w.describe(ctx, text)
	return found{kind, r}, err
}

// interpreters lists the one that the user chose, or else all that are found.
func (h *Host) interpreters() (all []string, err error) {
	switch chosen := cmp.Or(h.options.Interpreter, os.Getenv("GRID_PYTHON")); chosen {
	case "":
	case NoInterpreter:
		return nil, errors.New("the interpreter is set to none")
	default:
		path, err := child.Find(chosen)
		return []string{path}, err
	}
	var seen []string
	for _, dir := range append(filepath.SplitList(os.Getenv("PATH")), "/usr/bin") {
		for _, name := range []string{"python3", "python"} {
			path, err := exec.LookPath(filepath.Join(dir, name))
			// The links of a virtual environment lead to the system's Python, and yet have other modules.
			if realDir, _ := filepath.EvalSymlinks(dir); err == nil && filepath.IsAbs(dir) && !slices.Contains(seen, realDir) {
				all, seen = append(all, path), append(seen, realDir)
			}
		}
	}
	if len(all) == 0 {
		return nil, errors.New("there is no python3 on PATH")
	}
	return all, nil
}

// launcherFor prefers the mpiexec beside an interpreter, which in a conda environment goes with its PETSc.
func (h *Host) launcherFor(interpreter string) ([]string, error) {
	words := slices.Clone(h.launcher)
	if words == nil {
		words = []string{"mpiexec"}
		if path, err := exec.LookPath(filepath.Join(filepath.Dir(interpreter), "mpiexec")); err == nil {
			words[0] = path
		}
	}
	if _, err := child.Find(words[0]); err != nil {
		return nil, MissingError{fmt.Errorf("%w; --ranks needs the launcher of PETSc's MPI, so install it (`apt install openmpi-bin`) or name it with --launcher", err)}
	}
	return words, nil
}

// checkRanks starts the ranks once, so that a launcher that refuses is one error and not one in each cell.
func (h *Host) checkRanks(ctx context.Context, kind workerKind) error {
	kind.ranks = h.options.Ranks
	w, err := h.acquire(ctx, kind)
	if err != nil && h.launcher == nil && os.Geteuid() == 0 {
		return fmt.Errorf("cannot start %d ranks, most likely because mpiexec refuses root; run grid as another user (%w)", kind.ranks, err)
	}
	if err != nil {
		return fmt.Errorf("cannot start %d ranks: %w", kind.ranks, err)
	}
	defer h.release(w)
	r, err := w.describe(ctx, "")
	if err == nil && r.Ranks != kind.ranks {
		return fmt.Errorf("PETSc sees %d of the %d ranks, so the launcher belongs to another MPI; name the right one with --launcher, as in 'srun --mpi=pmix'", r.Ranks, kind.ranks)
	}
	return err
}

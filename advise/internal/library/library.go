// Package library has the candidates of a search in PETSc or SciPy. What is run there is
// what the advice prints: the same options, or the same script.
package library

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/choices"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/export"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/outside"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

//go:embed python/*.py
var source embed.FS

// A Candidate is a solver with a preconditioner in a library.
type Candidate struct {
	// Title names the preconditioner, and Solver is the library's nearest to that one of ours.
	Title  string
	Solver krylov.Variant
	// Options are those of PETSc's preconditioner, and Parallel takes their place under MPI, if they need one process.
	Options, Parallel []string
	Needs             export.Needs
	Python            export.Python
	// Direct is set for a complete factorisation, and Identity for no preconditioner.
	Direct, Identity bool
	// Tunes is the Title of the candidate of which this is a variation. It is tried only if that one comes near to winning.
	Tunes string
	// LastResort is set if it is tried only while nothing holds, or on a small system.
	LastResort bool
}

var notInName = regexp.MustCompile(`[^a-z0-9]+`)

// Name is that of its column.
func (c Candidate) Name() string {
	solver, _, _ := strings.Cut(string(c.Solver), ":")
	return strings.Trim(notInName.ReplaceAllString(strings.ToLower(c.Title+"-"+solver), "-"), "-")
}

// Phrase calls it as a sentence does.
func (c Candidate) Phrase() string {
	if c.Direct {
		return c.Title
	}
	solver, _, _ := strings.Cut(string(c.Solver), ":")
	return solver + " with " + c.Title
}

// A System is what decides the candidates.
type System struct {
	choices.Properties
	Side structure.Facts
	// StoresDiagonal is set if each row stores its diagonal entry, be it a zero.
	StoresDiagonal, Singular bool
	Complex                  bool
}

// A Library is PETSc or SciPy, as it was found.
type Library struct {
	// Version names it, as in "PETSc 3.18.5".
	Version string
	Ranks   int

	host     *outside.Host
	packages []string
	// dir has the scripts, and module is the file there that runs them. Both are empty for PETSc.
	dir, module string
	scripts     int
}

// ErrMissing says that there is no such library, or no interpreter.
var ErrMissing = errors.New("it was not found")

// OpenPETSc finds PETSc. The result must be closed.
func OpenPETSc(ctx context.Context, o outside.Options) (*Library, error) {
	return open(o, func(l *Library) error {
		var err error
		l.packages, err = l.host.Packages(ctx)
		if err != nil {
			return err
		}
		return l.describe(ctx, outside.Column{Kind: outside.PETSc, Name: "petsc"})
	})
}

// OpenSciPy finds SciPy, in a Python that has PyAMG too if there is one. The result must be closed.
func OpenSciPy(ctx context.Context, o outside.Options) (*Library, error) {
	return open(o, func(l *Library) error {
		var err error
		l.dir, err = os.MkdirTemp(l.host.Dir(), "advice-")
		if err != nil {
			return err
		}
		python, _ := fs.Sub(source, "python") // the name is valid
		if err := os.CopyFS(l.dir, python); err != nil {
			return err
		}
		l.module, l.packages = "advice_with_pyamg.py", []string{"pyamg"}
		err = l.describe(ctx, l.column("pyamg", "probe"))
		if _, missing := errors.AsType[outside.MissingError](err); missing {
			l.module, l.packages = "advice_scripts.py", nil
			err = l.describe(ctx, l.column("scipy", "probe"))
		}
		return err
	})
}

func open(o outside.Options, find func(*Library) error) (*Library, error) {
	host, err := outside.NewHost(o)
	if err != nil {
		return nil, err
	}
	l := &Library{host: host, Ranks: max(o.Ranks, 1)}
	err = find(l)
	if err == nil {
		return l, nil
	}
	l.Close()
	if _, missing := errors.AsType[outside.MissingError](err); missing {
		return nil, fmt.Errorf("%w: %w", ErrMissing, err)
	}
	return nil, err
}

func (l *Library) column(name, function string) outside.Column {
	return outside.Column{Kind: outside.Python, Name: name, Text: filepath.Join(l.dir, l.module) + ":" + function}
}

func (l *Library) describe(ctx context.Context, c outside.Column) error {
	m, err := l.host.Method(ctx, c)
	if err == nil {
		l.Version = method.Describe(m).Outside.Library
	}
	return err
}

// Close ends its processes, and removes its files.
func (l *Library) Close() { l.host.Close() }

// Candidates returns those for a system, with the one first that an expert would try.
func (l *Library) Candidates(ctx context.Context, s System) []Candidate {
	switch {
	case l.module != "":
		return scipyCandidates(s, l.packages)
	case s.Complex:
		return petscCandidates(s, l.host.ComplexPackages(ctx), l.Ranks)
	}
	return petscCandidates(s, l.packages, l.Ranks)
}

// Method returns a candidate as the evaluator takes it, with the solver native.
func (l *Library) Method(ctx context.Context, c Candidate, maxIter int) (precond.Method, error) {
	if l.module == "" {
		return l.host.Method(ctx, outside.Column{Kind: outside.PETSc, Name: c.Name(), Text: export.PETScMethod(c.Solver, c.Options)})
	}
	l.scripts++
	name := fmt.Sprint("script", l.scripts)
	script := export.SciPy(export.Solver{Variant: c.Solver, MaxIter: maxIter}, c.Python, 0, export.Input{})
	if err := os.WriteFile(filepath.Join(l.dir, name+".py"), []byte(script), 0o600); err != nil {
		return precond.Method{}, err
	}
	return l.host.Method(ctx, l.column(c.Name(), name))
}

package export

import (
	"cmp"
	_ "embed"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"github.com/pcgsgrid/pcgsgrid/krylov"
)

//go:embed scipy.py.tmpl
var scipyText string

// Python reads Go's escapes alike, in valid UTF-8.
var scipyScript = template.Must(template.New("scipy").Funcs(template.FuncMap{"quote": strconv.Quote}).Parse(scipyText))

// A Python is a preconditioner in SciPy or PyAMG.
type Python struct {
	// Code has the statements that make M from A. It is empty for the identity.
	Code []string
	// Direct is set if M is a complete factorisation, with a method solve.
	Direct bool
	// PyAMG is set if the statements use pyamg, and Modes if they use B, the near-null space.
	PyAMG, Modes bool
	// MayFail is set if it was not run, and is only similar to what was.
	MayFail bool
}

// InSciPy reports whether a script can be written for a solver.
func InSciPy(v krylov.Variant) bool {
	name, _ := split(string(v))
	return slices.Contains([]krylov.Variant{krylov.CG, krylov.BiCGStab, krylov.GMRES}, krylov.Variant(name))
}

// SciPy returns a script that solves with a choice whose solver is [InSciPy]. It takes files as arguments, and those of the input are its defaults.
func SciPy(s Solver, p Python, trueTol float64, in Input) string {
	solver, params := split(string(s.Variant))
	restart, _ := strconv.Atoi(cmp.Or(params["restart"], "30"))
	var out strings.Builder
	err := scipyScript.Execute(&out, map[string]any{
		"M": p, "In": in, "Files": in.Defaults(p), "Tol": s.Tol, "TrueTol": trueTol, "MaxIter": s.MaxIter,
		"Solver": solver, "GMRES": solver == string(krylov.GMRES), "Restart": restart, "Cycles": (s.MaxIter + restart - 1) / restart,
	})
	if err != nil {
		panic(err) // a Builder does not fail, and the template is tested
	}
	return out.String()
}

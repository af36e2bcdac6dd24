package export

import (
	"cmp"
	_ "embed"
	"strconv"
	"strings"
	"text/template"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

//go:embed scipy.py.tmpl
var scipyText string

var scipyScript = template.Must(template.New("scipy").Parse(scipyText))

// SciPy returns a script that solves with a choice, and what a user should know of it, if
// anything. The script takes Matrix Market files as arguments, and files, if there
// are any, are its defaults: that of A, and then that of b.
func SciPy(c Solve, trueTol float64, files []string, needsB bool) (script, caveat string) {
	d := builtin.Describe(c.Preconditioner)
	if d.SciPy == nil {
		return "", "SciPy has nothing like " + c.Preconditioner + "."
	}
	solver, solverParams := split(string(c.Variant))
	restart, _ := strconv.Atoi(cmp.Or(solverParams["restart"], "30"))
	quoted := make([]string, len(files))
	for k, f := range files {
		quoted[k] = strconv.Quote(f) // Python reads Go's escapes alike, in valid UTF-8
	}
	var out strings.Builder
	err := scipyScript.Execute(&out, map[string]any{
		"Direct": d.Direct, "Identity": d.Identity, "Code": d.SciPy.Code, "MayFail": d.SciPy.MayFail,
		"Solver": solver, "GMRES": solver == string(krylov.GMRES), "Restart": restart, "Cycles": (c.MaxIter + restart - 1) / restart,
		"Tol": c.Tol, "TrueTol": trueTol, "MaxIter": c.MaxIter, "Files": strings.Join(quoted, ", "), "NeedsB": needsB,
	})
	if err != nil {
		panic(err) // a Builder does not fail, and the template is tested
	}
	return out.String(), d.SciPy.Caveat
}

package export

import (
	"cmp"
	_ "embed"
	"strconv"
	"strings"
	"text/template"

	"github.com/pcgsgrid/pcgsgrid/krylov"
)

//go:embed scipy.py.tmpl
var scipyText string

var scipyScript = template.Must(template.New("scipy").Parse(scipyText))

// SciPy returns a script that solves with a choice, and what a user should know of it, if
// anything. The script takes Matrix Market files as arguments, and files, if there
// are any, are its defaults: that of A, and then that of b.
func SciPy(c Choice, trueTol float64, files []string, needsB bool) (script, caveat string) {
	family, params := split(c.Preconditioner)
	solver, solverParams := split(string(c.Variant))
	restart, _ := strconv.Atoi(cmp.Or(solverParams["restart"], "30"))
	quoted := make([]string, len(files))
	for k, f := range files {
		quoted[k] = strconv.Quote(f) // Python reads Go's escapes alike, in valid UTF-8
	}
	var out strings.Builder
	err := scipyScript.Execute(&out, map[string]any{
		"Family": family, "Drop": cmp.Or(params["drop"], "1e-4"), "Fill": cmp.Or(params["fill"], "10"),
		"Solver": solver, "GMRES": solver == string(krylov.GMRES), "Restart": restart, "Cycles": (c.MaxIter + restart - 1) / restart,
		"Tol": c.Tol, "TrueTol": trueTol, "MaxIter": c.MaxIter, "Files": strings.Join(quoted, ", "), "NeedsB": needsB,
	})
	if err != nil {
		panic(err) // a Builder does not fail, and the template is tested
	}
	switch family {
	case "ilutp":
		caveat = "SciPy's spilu is only similar to ilutp: it scales, orders and drops in its own way, so its iterations and fill will differ. " +
			"If it fails, the script says so and factorises completely."
	case "lu":
		caveat = "SciPy's splu is SuperLU, which has its own ordering, and so another fill."
	}
	return out.String(), caveat
}

package precond

import (
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
)

// petscFactors returns one of PETSc's own factorisations.
func petscFactors(parallel []string, options ...string) *method.Counterpart {
	return &method.Counterpart{
		// PETSc takes any pivot below about 2e-14 for zero, whatever the units of A.
		Code:                append(options, "-pc_factor_zeropivot 0"),
		Parallel:            parallel,
		NeedsStoredDiagonal: true,
	}
}

func petscILU(level int) *method.Counterpart {
	levels := strconv.Itoa(level)
	return petscFactors(byBlocks("ilu", "-sub_pc_factor_levels "+levels), "-pc_type ilu", "-pc_factor_levels "+levels)
}

// byBlocks returns the options with which each process factors its own rows.
func byBlocks(factorisation string, more ...string) []string {
	return append([]string{"-pc_type bjacobi", "-sub_pc_type " + factorisation, "-sub_pc_factor_zeropivot 0"}, more...)
}

var petscMUMPS = []string{"-pc_type lu", "-pc_factor_mat_solver_type mumps"}

// similar returns a counterpart that does the same kind of thing in its own way.
func similar(name string, code ...string) func(param.Values) *method.Counterpart {
	return func(param.Values) *method.Counterpart {
		return &method.Counterpart{Name: name, Code: code, MayFail: true}
	}
}

// pythonTolerance writes a number below 0.001 with an exponent, as in 1e-4.
func pythonTolerance(x float64) string {
	if x >= 0.001 {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strings.Replace(strconv.FormatFloat(x, 'e', -1, 64), "e-0", "e-", 1)
}

package precond

import (
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/method"
)

// petscFactors returns one of PETSc's own factorisations.
func petscFactors(options ...string) *method.Counterpart {
	return &method.Counterpart{
		// PETSc takes any pivot below about 2e-14 for zero, whatever the units of A.
		Code:                append(options, "-pc_factor_zeropivot 0"),
		Caveat:              "This holds on one process: PETSc's own factorisations are sequential.",
		NeedsStoredDiagonal: true,
	}
}

func petscILU(level int) *method.Counterpart {
	return petscFactors("-pc_type ilu", "-pc_factor_levels "+strconv.Itoa(level))
}

// pythonTolerance writes a number below 0.001 with an exponent, as in 1e-4.
func pythonTolerance(x float64) string {
	if x >= 0.001 {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strings.Replace(strconv.FormatFloat(x, 'e', -1, 64), "e-0", "e-", 1)
}

package menu

import "github.com/pcgsgrid/pcgsgrid/krylov"

// A Menu is the choices of one search.
type Menu struct {
	Entries []Entry
	Solvers []krylov.Variant
}

// Unrestricted has all that is tried when no library is named.
func Unrestricted() Menu { return Menu{All, Solvers} }

// PETSc has what PETSc builds in the same way. Its own factorisations refuse a matrix
// that does not store its whole diagonal, and its orderings are not ours. Its own LU
// does not pivot, so the one that does stands for UMFPACK's.
func PETSc(storesDiagonal, zeroDiagonal bool) Menu {
	m := Menu{Solvers: []krylov.Variant{
		krylov.CG, krylov.BiCGStab, krylov.GMRES, krylov.Conventional, krylov.BiCGStabLeft, krylov.GMRESLeft, longGMRES,
	}}
	if storesDiagonal {
		m.Entries = []Entry{
			{"ilu0", Main | Scout | Light},
			{"jacobi", Main | Light},
			{"ssor", Main},
			{"iluk", Main | Strong},
			{"iluk:level=2", Main | Scout | Strong},
			{"iluk:level=3", Main | Strong},
			{"iluk:level=5", Main | Strong},
		}
	}
	if !zeroDiagonal {
		m.Entries = append(m.Entries, Entry{"lu:threshold=0:refine=0" + asGiven, Main | Strong})
	}
	m.Entries = append(m.Entries, Entry{"none", Main | Light}, Entry{"lu", Main | Scout | Direct})
	return m
}

// SciPy has what SciPy has, or has something like.
func SciPy() Menu {
	return Menu{
		Entries: []Entry{
			{"jacobi", Main | Scout | Light},
			{"none", Main | Light},
			{"ilutp:drop=0.01", Main},
			{"ilutp:drop=0.001", Main | Scout},
			{"ilutp", Main | Strong},
			{"lu", Main | Scout | Direct},
		},
		Solvers: []krylov.Variant{krylov.CG, krylov.BiCGStab, krylov.GMRES, longGMRES},
	}
}

// Package choices lists the candidates, and says which of them a matrix calls for. Each
// preconditioner's own file says what part it takes.
package choices

import (
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A Set is the choices of one search.
type Set struct {
	// Entries go roughly from cheap to dear.
	Entries []Entry
	Solvers []krylov.Variant
}

// An Entry is a preconditioner, as [precond.Parse] reads it.
type Entry struct {
	Spec  string
	Roles method.Role
	place int
	needs method.Structure
}

// entries gathers one list of candidates from every method.
func entries(list func(method.Advice) []method.Candidate) (all []Entry) {
	for _, d := range builtin.All() {
		for _, c := range list(d.Advice) {
			all = append(all, Entry{d.Family + c.Params, c.Roles, c.Place, c.For})
		}
	}
	slices.SortStableFunc(all, func(a, b Entry) int { return a.place - b.place })
	return all
}

// For returns the set without the preconditioners that are not worth building for such a matrix.
func (m Set) For(p Properties) Set {
	m.Entries = slices.DeleteFunc(slices.Clone(m.Entries), func(e Entry) bool { return e.needs&^p.structure() != 0 || !p.Wants(e.Spec) })
	return m
}

// Specs returns the preconditioners that have all the given roles.
func (m Set) Specs(roles method.Role) (specs []string) {
	for _, e := range m.Entries {
		if e.Roles&roles == roles && !slices.Contains(specs, e.Spec) {
			specs = append(specs, e.Spec)
		}
	}
	return specs
}

// Restart is the default of GMRES.
const Restart = 30

const longGMRES krylov.Variant = "gmres:restart=100"

// Unrestricted has all that is tried when no library is named.
func Unrestricted() Set {
	return Set{
		entries(func(a method.Advice) []method.Candidate { return a.Own }),
		[]krylov.Variant{krylov.CG, krylov.MINRES, krylov.BiCGStab, krylov.GMRES, krylov.Improved1, krylov.BiCGStabLeft, krylov.GMRESLeft, longGMRES},
	}
}

// PETSc has what PETSc builds in the same way, for a matrix with such a diagonal. Its orderings are not ours.
func PETSc(storesDiagonal, zeroDiagonal bool) Set {
	refused := func(e Entry) bool {
		c := builtin.Describe(e.Spec).PETSc
		return c.NeedsStoredDiagonal && !storesDiagonal || c.NeedsNonzeroDiagonal && zeroDiagonal
	}
	return Set{
		slices.DeleteFunc(entries(func(a method.Advice) []method.Candidate { return a.PETSc }), refused),
		[]krylov.Variant{krylov.CG, krylov.BiCGStab, krylov.GMRES, krylov.Conventional, krylov.BiCGStabLeft, krylov.GMRESLeft, longGMRES},
	}
}

// SciPy has what SciPy has, or has something like.
func SciPy() Set {
	return Set{
		entries(func(a method.Advice) []method.Candidate { return a.SciPy }),
		[]krylov.Variant{krylov.CG, krylov.BiCGStab, krylov.GMRES, longGMRES},
	}
}

// Neighbours reports whether two entries are one method with another scaling or ordering,
// or have the same of those and differ by at most 2 in strength.
func Neighbours(a, b string) bool {
	x, y := builtin.Split(a, ""), builtin.Split(b, "")
	i, ranksX := strength(x.Name)
	j, ranksY := strength(y.Name)
	return x.Name == y.Name || x.Plan == y.Plan && ranksX && ranksY && max(i-j, j-i) <= 2
}

func strength(spec string) (_ int, known bool) {
	d := builtin.Describe(spec)
	strength, known := d.Advice.Strength[strings.TrimPrefix(spec, d.Family)]
	return strength, known
}

// Package menu lists the candidates, and says which of them a matrix calls for.
package menu

import (
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A Role is a part of the search in which an entry takes part.
type Role int

// The roles. An entry may have several.
const (
	Main   Role = 1 << iota // it may be the cheapest
	Scout                   // it is tried first, to give the rest a cost to beat
	Far                     // it is tried only as a neighbour of the best, or if nothing else holds
	Light                   // it holds no more than a copy of A
	Strong                  // its solves may be cheap, whatever its set-up costs
	Direct                  // it is the complete factorisation that is set beside the choice
)

// An Entry is a preconditioner, as [precond.Parse] reads it.
type Entry struct {
	Spec  string
	Roles Role
}

// Family returns the name of a preconditioner without its parameters.
func Family(spec string) string {
	name, _, _ := strings.Cut(spec, ":")
	return name
}

const (
	rcm      = ":order=rcm"
	match    = ":scale=match"
	unscaled = ":scale=none"
	asGiven  = ":scale=none:order=natural"
)

// All has the preconditioners of the unrestricted search, roughly from cheap to dear.
var All = []Entry{
	{"ilu0", Main | Scout | Light},
	{"ilu0" + match, Main | Light},
	{"jacobi", Main | Light},
	{"ssor", Main | Far},
	{"none", Main | Far | Light},
	{"saamg", Main | Strong},
	{"iluk", Main},
	{"ilut", Main | Far},
	{"ilu0" + rcm, Main | Far},
	{"ilu0" + match + rcm, Main | Far},
	{"lu:refine=0" + asGiven, Main},
	{"lu:refine=0" + unscaled, Main | Strong},
	{"iluk:level=2", Main | Far},
	{"ilut:drop=0.01:rate=10", Main | Far},
	{"iluk" + rcm, Main | Far},
	{"iluk" + match + rcm, Main | Far},
	{"jacobi" + match, Main | Far | Light},
	{"ssor" + match, Main | Far},
	{"iluk" + match, Main | Far},
	{"ilut" + match, Main | Far},
	{"iluk:level=2" + rcm, Main | Far},
	{"iluk:level=2" + match + rcm, Main | Far},
	{"ilut:drop=0.01:rate=10" + match + rcm, Main | Far},
	{"saamg" + match, Main | Far},
	{"ilutp:drop=0.01" + asGiven, Main},
	{"ilutp:drop=0.001" + asGiven, Main | Far},
	{"ilutp" + asGiven, Main | Far},
	{"ilutp:drop=0.01" + rcm, Main},
	{"ilutp:drop=0.01", Main | Far},
	{"ilutp:drop=0.001" + rcm, Main | Far},
	{"ilutp:drop=0.001", Main | Scout},
	{"ilutp" + rcm, Main | Far},
	{"ilutp", Main | Far | Strong},
	{"ilutp:drop=1e-6", Main | Far},
	{"lu:refine=0" + unscaled + rcm, Main | Far},
	{"lu:refine=0", Main | Far},
	{"lu", Main | Scout | Direct},
}

// ladder has the methods of All from weak to strong.
var ladder = []string{
	"none", "jacobi", "ssor", "ilu0", "ilut", "iluk", "iluk:level=2", "ilut:drop=0.01:rate=10",
	"ilutp:drop=0.01", "ilutp:drop=0.001", "ilutp", "ilutp:drop=1e-6", "lu:refine=0", "lu",
}

// Neighbours reports whether two entries are one method with another scaling or ordering,
// or have the same of those and are at most two rungs apart.
func Neighbours(a, b string) bool {
	x, y := prepare.Split(a, ""), prepare.Split(b, "")
	i, j := slices.Index(ladder, x.Name), slices.Index(ladder, y.Name)
	return x.Name == y.Name || x.Choice == y.Choice && min(i, j) >= 0 && max(i-j, j-i) <= 2
}

// Solvers has every solver that is tried.
var Solvers = []krylov.Variant{
	krylov.CG, krylov.BiCGStab, krylov.GMRES, krylov.Improved1, krylov.BiCGStabLeft, krylov.GMRESLeft, longGMRES,
}

const longGMRES krylov.Variant = "gmres:restart=100"

// Signs are what is known of a matrix, from its facts and from the diagnoses so far.
type Signs struct {
	// Definite is set if A is symmetric and its diagonal has one sign.
	Definite bool
	// ZeroDiagonal is set if the diagonal has a zero, and Dominant if it dominates every row.
	ZeroDiagonal, Dominant bool
	// UnevenRows is set if ‖r‖ may be blind to some rows.
	UnevenRows bool
	// Stalls is set if a solve has stagnated.
	Stalls bool
	// Small is set if multigrid would have no coarse level.
	Small bool
	// Desperate is set when nothing else has worked. Only what cannot work is then left out.
	Desperate bool
}

// Wants reports whether a preconditioner is worth building.
func (s Signs) Wants(spec string) bool {
	matched := prepare.Split(spec, "").Scale == prepare.Match
	switch Family(spec) {
	case "saamg":
		if s.Small {
			return false
		}
		fallthrough
	case "jacobi", "ssor":
		if s.ZeroDiagonal && !matched {
			return false
		}
		fallthrough
	case "ilu0", "iluk":
		// The diagonal is already the best matching, and a scaling does little to these.
		return !matched || s.Desperate || !s.Dominant && !s.Definite
	}
	return true
}

// Pick returns those of the solvers that are worth running with a preconditioner, the likeliest first.
func (s Signs) Pick(solvers []krylov.Variant, spec string) []krylov.Variant {
	family := Family(spec)
	if family == "lu" {
		// It takes one step, and a second only if the factors were inexact.
		return []krylov.Variant{krylov.GMRES}
	}
	symmetric := slices.Contains([]string{"none", "jacobi", "ssor", "ilu0", "iluk", "saamg"}, family) && prepare.Split(spec, "").Scale != prepare.Match
	picked := slices.DeleteFunc(slices.Clone(solvers), func(v krylov.Variant) bool {
		switch {
		case v == krylov.CG:
			return !s.Definite || !symmetric
		case v.Traits().Left:
			return family == "none" || !s.UnevenRows && !s.Desperate
		case v == longGMRES:
			return !s.Stalls && !s.Desperate
		}
		return false
	})
	// GMRES suits an M that leaves few iterations, since its basis then stays small.
	likeliest := krylov.BiCGStab
	if family == "ilutp" {
		likeliest = krylov.GMRES
	}
	if s.UnevenRows {
		likeliest += "-left"
	}
	if k := slices.Index(picked, likeliest); k > 0 && picked[0] != krylov.CG {
		picked = slices.Insert(slices.Delete(picked, k, k+1), 0, likeliest)
	}
	return picked
}

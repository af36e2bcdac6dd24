package analysis

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// SolverNoun is "variant" for a run of CGS alone, and otherwise "solver".
func SolverNoun(s grid.Settings) string {
	if slices.ContainsFunc(s.Variants, func(v krylov.Variant) bool { return v.Family() != "CGS" }) {
		return "solver"
	}
	return "variant"
}

func titles(s grid.Settings) (all []string) {
	for _, m := range s.Preconditioners {
		all = append(all, phrase.Titles(s).Preconditioner(m.Name))
	}
	return all
}

// A Name pairs a method's title with what is typed for it.
type Name struct {
	Title string
	// Flags choose it in a command. They are empty for a library user's own method.
	Flags string
	// Note has what the title leaves unsaid, if anything.
	Note string
}

// PreconditionerName returns that of one of the run's preconditioners.
func PreconditionerName(s grid.Settings, m precond.Method) Name {
	flags, _ := phrase.CellFlags(s, m.Name, krylov.Native)
	name := Name{Title: phrase.Titles(s).Preconditioner(m.Name), Flags: phrase.Printable(phrase.Command(flags...))}
	if o := setting.OutsideOf(s, m.Name); o != nil {
		name.Note = o.Library
	} else if parts := builtin.Split(m.Name, m.Title); parts.Default != prepare.Plain {
		name.Note = "scale=" + parts.Scale + ", order=" + parts.Order
	}
	return name
}

// Names returns those of the run's preconditioners, and then of its solvers.
func Names(s grid.Settings) (all []Name) {
	for _, m := range s.Preconditioners {
		all = append(all, PreconditionerName(s, m))
	}
	for _, v := range s.Variants {
		_, flags := phrase.CellFlags(s, "", v)
		all = append(all, Name{Title: phrase.Titles(s).Solver(v), Flags: phrase.Command(flags...)})
	}
	return all
}

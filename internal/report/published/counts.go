// Package published holds the figures that Itoh and Sugihara print, and decides
// when a run may be set beside them.
package published

import (
	"fmt"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// Citation names the paper.
const Citation = "S. Itoh and M. Sugihara, “Structure of the preconditioned system in various preconditioned conjugate gradient squared algorithms”"

// Count is a variant's cases in Appendix A, on all 48 matrices.
type Count struct{ Superficial, Problems int }

// Counts has the three variants of the paper's grid.
var Counts = map[krylov.Variant]Count{krylov.Conventional: {24, 172}, krylov.Left: {52, 159}, krylov.Improved1: {18, 152}}

// IsPapers reports whether a row has the name of one of the 48 and, if it was
// read, that matrix's size and the paper's right-hand side.
func IsPapers(row grid.Row) bool {
	e, ok := catalog.Find(row.Name)
	f := row.Facts
	return ok && !row.Generated && (f == nil || f.N == e.N && f.NNZ == e.NNZ && f.RHSHash == "" && f.ExactHash == "" && !f.Side.ChangesEveryMethod())
}

// Coverage says how much of the paper's grid a run covers. It returns "" for a
// run on other matrices or settings, whose counts mean something else.
func Coverage(run *grid.Run) string {
	if !papersSettings(run.Settings) {
		return ""
	}
	seen, covered := map[string]bool{}, 0
	for _, row := range run.Rows {
		e, _ := catalog.Find(row.Name)
		if !IsPapers(row) || seen[e.ID] {
			return ""
		}
		seen[e.ID] = true
		if !slices.ContainsFunc(row.Cells, func(c grid.Cell) bool { return c.Status == score.Unavailable }) {
			covered++
		}
	}
	switch all := len(catalog.All()); covered {
	case 0:
		return ""
	case all:
		return fmt.Sprintf("This run covers all %d of the paper's matrices.", all)
	default:
		return fmt.Sprintf("This run covers %d of the paper's %d matrices; the paper's counts are for all %[2]d.", covered, all)
	}
}

func papersSettings(s grid.Settings) bool {
	paper := grid.DefaultSettings()
	inPaper := func(v krylov.Variant) bool { return slices.Contains(paper.Variants, v) }
	missing := func(m precond.Method) bool {
		return !slices.ContainsFunc(s.Preconditioners, func(own precond.Method) bool { return own.Name == m.Name })
	}
	return s.Tol == paper.Tol && s.TrueTol == paper.TrueTol && s.MaxIter == paper.MaxIter && s.Stop == paper.Stop && s.Exact != grid.ExactRandom && !s.GiveUp &&
		slices.ContainsFunc(s.Variants, inPaper) &&
		len(s.Preconditioners) == len(paper.Preconditioners) && !slices.ContainsFunc(paper.Preconditioners, missing)
}

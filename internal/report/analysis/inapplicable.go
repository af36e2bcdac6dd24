package analysis

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// Inapplicable reports whether a cell's solver or preconditioner is not for its matrix.
func Inapplicable(c grid.Cell) bool { return c.Inapplicable && cell.Formed(&c) }

// An exclusion is a method with the matrices that it is not for, and the reason on the first.
type exclusion struct {
	method, reason string
	matrices       []string
}

func exclusions(run *grid.Run, names phrase.Names) (all []exclusion) {
	for _, row := range run.Rows {
		for _, c := range row.Cells {
			if !Inapplicable(c) {
				continue
			}
			method := names.Preconditioner(c.Preconditioner)
			if c.Variant.Traits().Symmetric && row.Facts != nil && !row.Facts.Symmetric {
				method = names.Solver(c.Variant)
			}
			at := slices.IndexFunc(all, func(m exclusion) bool { return m.method == method })
			if at < 0 {
				at, all = len(all), append(all, exclusion{method: method, reason: c.Reason})
			}
			all[at].matrices = slices.Compact(append(all[at].matrices, row.Name))
		}
	}
	return all
}

// NotApplying has a sentence for each method that is not for some of the matrices, with the reason on the first.
func NotApplying(run *grid.Run, names phrase.Names) (sentences []string) {
	for _, m := range exclusions(run, names) {
		where := m.matrices[0]
		if len(m.matrices) > 1 {
			where = phrase.Plural(len(m.matrices), "matrix") + ", such as " + where
		}
		sentences = append(sentences, phrase.Printable(fmt.Sprintf("%s does not apply to %s: %s.", m.method, where, m.reason)))
	}
	return sentences
}

// inNoCount is [NotApplying] for the first screen, where more than two reasons would crowd out the results.
func inNoCount(run *grid.Run) string {
	names := phrase.Titles(run.Settings)
	all := exclusions(run, names)
	if len(all) <= 2 || len(EvaluatedRows(run)) == 0 {
		return strings.Join(NotApplying(run, names), " ")
	}
	parts := []string{all[0].method + " does not apply to " + phrase.Plural(len(all[0].matrices), "matrix")}
	for _, m := range all[1:] {
		parts = append(parts, m.method+" to "+phrase.Int(len(m.matrices)))
	}
	return phrase.List(parts) + ". Each hatched cell says why."
}

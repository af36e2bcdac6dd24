package analysis

import (
	"fmt"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// Inapplicable reports whether a cell's solver or preconditioner is not for its matrix.
func Inapplicable(c grid.Cell) bool { return c.Inapplicable && cell.Formed(&c) }

// NotApplying has a sentence for each method that is not for some of the matrices, with the reason on the first.
func NotApplying(run *grid.Run, names phrase.Names) (sentences []string) {
	var methods []string
	matrices, reasons := map[string][]string{}, map[string]string{}
	for _, row := range run.Rows {
		for _, c := range row.Cells {
			if !Inapplicable(c) {
				continue
			}
			method := names.Preconditioner(c.Preconditioner)
			if c.Variant.Traits().Symmetric && row.Facts != nil && !row.Facts.Symmetric {
				method = names.Solver(c.Variant)
			}
			if matrices[method] == nil {
				methods, reasons[method] = append(methods, method), c.Reason
			}
			matrices[method] = slices.Compact(append(matrices[method], row.Name))
		}
	}
	for _, method := range methods {
		where := matrices[method][0]
		if count := len(matrices[method]); count > 1 {
			where = phrase.Plural(count, "matrix") + ", such as " + where
		}
		sentences = append(sentences, phrase.Printable(fmt.Sprintf("%s does not apply to %s: %s.", method, where, reasons[method])))
	}
	return sentences
}

// Package sketch makes runs from a few lines of text, for tests that are worked out by hand.
package sketch

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// Run returns a run on the matrices m0, m1 and so on. Each row has a word for
// each cell, by preconditioner and then by variant:
//
//	40/3       solved at cost and work 40, with score 3 and a true error of 1e-10
//	40?        doubtful, with a true error of 0.5
//	40!        solved by a complete factorisation
//	uncounted  solved by a preconditioner that counts nothing
//	*  .  bd   superficial, the iteration limit, breakdown
//	t/o  _     a time-out, unavailable
//	n/a        inapplicable
func Run(preconditioners, variants string, rows ...string) *grid.Run {
	s := grid.DefaultSettings()
	s.Preconditioners, s.Variants = nil, nil
	for name := range strings.FieldsSeq(preconditioners) {
		s.Preconditioners = append(s.Preconditioners, testenv.Must(precond.Parse(name)))
	}
	for name := range strings.FieldsSeq(variants) {
		s.Variants = append(s.Variants, krylov.Variant(name))
	}
	run := &grid.Run{Settings: s}
	for i, text := range rows {
		row := grid.Row{Name: fmt.Sprint("m", i), Facts: &grid.Facts{N: 100}}
		for k, word := range strings.Fields(text) {
			c := cell(word)
			c.Preconditioner, c.Variant = s.Preconditioners[k/len(s.Variants)].Name, s.Variants[k%len(s.Variants)]
			row.Cells = append(row.Cells, c)
		}
		run.Rows = append(run.Rows, row)
	}
	return run
}

func cell(word string) grid.Cell {
	solve := &grid.Solve{Iterations: 1, TrueError: new(grid.Number(1e-10)), BackwardError: new(grid.Number(1e-14))}
	if status, ok := map[string]score.Status{"*": score.Superficial, ".": score.MaxIter, "bd": score.Breakdown, "t/o": score.Timeout}[word]; ok {
		return grid.Cell{Status: status, Solve: solve}
	}
	c := grid.Cell{Status: score.Converged, Solve: solve}
	if word, c.Doubtful = strings.CutSuffix(word, "?"); c.Doubtful {
		*solve.TrueError = 0.5
	}
	word, solve.Evidence.Direct = strings.CutSuffix(word, "!")
	switch word {
	case "_":
		return grid.Cell{Status: score.Unavailable}
	case "n/a":
		return grid.Cell{Status: score.Unavailable, Inapplicable: true, Reason: "it is not for such a matrix"}
	case "uncounted":
		solve.Uncounted = true
	default:
		cost, points, _ := strings.Cut(word, "/")
		solve.Cost = testenv.Must(strconv.ParseFloat(cost, 64))
		solve.SolveWork = solve.Cost
		c.Score, _ = strconv.Atoi(points)
	}
	return c
}

package templates

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A look is how a cell is drawn, in the page and in the exported grid.
type look struct{ class, mark, fill, ink, legend string }

// doubtMark follows the score of a doubtful cell.
const doubtMark = "?"

// ramp runs from light yellow to dark blue. Its lightness falls steadily, so it
// keeps its order with any colour deficiency and in grey print.
var ramp = [score.Best + 1]string{
	"#fbf2b5", "#e9eea6", "#d2e8a3", "#b4dfa8", "#93d3b0", "#70c5b9", "#52b4c0", "#3d9dc0", "#2979ae", "#2564a3", "#244f8e",
}

func scoreLook(points int) look {
	ink := "#10151b"
	if points >= 8 {
		ink = "#fff"
	}
	return look{class: "s" + strconv.Itoa(points), mark: strconv.Itoa(points), fill: ramp[points], ink: ink}
}

var (
	superficialLook = look{"superficial", "*", "#9a9a9a", "#000", "superficial"}
	maxIterLook     = look{"maxiter", ".", "", "", "iteration limit"}
	breakdownLook   = look{"breakdown", "bd", "", "", "breakdown"}
	abandonedLook   = look{"abandoned", "ab", "", "", "abandoned"}
	blankLook       = look{"blank", "", "", "", "diverged or no set-up"}
	crashedLook     = look{"crashed", "!", "", "", "crashed"}
	unscoredLook    = look{"unknown", "ok", "#d9def5", "#10151b", "converged, iterations not told"}
	timeoutLook     = look{"timeout", "t/o", "", "", "time-out"}
	unavailableLook = look{"unavailable", "", "url(#hatch)", "", "unavailable"}
)

// legend returns the looks other than a score's. The rarer ones appear only if the run has them.
func (v *view) legend() (looks []look) {
	if v.has(func(c grid.Cell) bool { return c.Doubtful }) {
		l := lookOf(&grid.Cell{Status: score.Converged, Score: 9, Doubtful: true})
		l.legend = "doubtful"
		looks = append(looks, l)
	}
	if v.has(unscored) {
		looks = append(looks, unscoredLook)
	}
	looks = append(looks, superficialLook, maxIterLook)
	if v.settings.GiveUp {
		looks = append(looks, abandonedLook)
	}
	if v.has(func(c grid.Cell) bool { return c.Status == score.Crashed }) {
		looks = append(looks, crashedLook)
	}
	looks = append(looks, breakdownLook, blankLook)
	if v.has(func(c grid.Cell) bool { return c.Status == score.Timeout }) {
		looks = append(looks, timeoutLook)
	}
	var hatched []string
	if v.has(func(c grid.Cell) bool { return c.Status == score.Unavailable && !c.Inapplicable }) {
		hatched = append(hatched, unavailableLook.legend)
	}
	if v.has(analysis.Inapplicable) {
		hatched = append(hatched, "does not apply")
	}
	if hatched != nil {
		l := unavailableLook
		l.legend = strings.Join(hatched, ", or ")
		looks = append(looks, l)
	}
	return looks
}

func unscored(c grid.Cell) bool {
	return c.Status == score.Converged && c.Solve != nil && !cell.HasIterations(c.Solve)
}

func lookOf(c *grid.Cell) look {
	switch c.Status {
	case score.Converged:
		l := scoreLook(c.Score)
		if unscored(*c) {
			l = unscoredLook
		}
		if c.Doubtful {
			l.class, l.mark = l.class+" doubtful", l.mark+doubtMark
		}
		return l
	case score.Superficial:
		return superficialLook
	case score.MaxIter:
		return maxIterLook
	case score.Breakdown:
		return breakdownLook
	case score.Abandoned:
		return abandonedLook
	case score.Crashed:
		return crashedLook
	case score.Timeout:
		return timeoutLook
	case score.Unavailable:
		return unavailableLook
	}
	return blankLook
}

func paletteCSS() string {
	var css strings.Builder
	rule := func(l look) { fmt.Fprintf(&css, ".cell.%s{background-color:%s;color:%s}\n", l.class, l.fill, l.ink) }
	for points := range ramp {
		rule(scoreLook(points))
	}
	rule(superficialLook)
	rule(unscoredLook)
	return css.String()
}

func (v *view) cellClass(row grid.Row, c *grid.Cell, edge string) string {
	classes := []string{"cell", lookOf(c).class, v.changeOf(row, c).class, edge}
	if cell.Differing(c) > 0 {
		classes = append(classes, "fragile")
	}
	return strings.Join(strings.Fields(strings.Join(classes, " ")), " ")
}

// hint is a cell's tooltip, which works without JavaScript.
func hint(c *grid.Cell) string {
	if !cell.HasIterations(c.Solve) {
		return phrase.Verdict(c)
	}
	return fmt.Sprintf("%s, %s", phrase.Verdict(c), phrase.Plural(c.Solve.Iterations, "iteration"))
}

// sizeOf returns a row's N and NNZ as text.
func sizeOf(row grid.Row) (n, nnz string) {
	if row.Facts == nil {
		return "–", "–"
	}
	return phrase.Int(row.Facts.N), phrase.Int(row.Facts.NNZ)
}

// shownOf returns a cell's value in the column of that name.
func shownOf(c *grid.Cell, name string) string {
	k := slices.IndexFunc(cell.Columns, func(column cell.Column) bool { return column.Name == name })
	return phrase.Full(cell.Columns[k].Value(c))
}

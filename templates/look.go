package templates

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A look is how a cell is drawn, in the page and in the exported grid.
type look struct{ class, mark, fill, ink, legend string }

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
	blankLook       = look{"blank", "", "", "", "diverged or no set-up"}
	timeoutLook     = look{"timeout", "t/o", "", "", "time-out"}
	unavailableLook = look{"unavailable", "", "url(#hatch)", "", "unavailable"}

	failureLooks = []look{superficialLook, maxIterLook, breakdownLook, blankLook, timeoutLook, unavailableLook}
)

func lookOf(c *grid.Cell) look {
	switch c.Status {
	case score.Converged:
		return scoreLook(c.Score)
	case score.Superficial:
		return superficialLook
	case score.MaxIter:
		return maxIterLook
	case score.Breakdown:
		return breakdownLook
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
	return css.String()
}

// cellClass also marks a cell that begins a group of columns.
func (v *view) cellClass(row grid.Row, c *grid.Cell, first bool) string {
	classes := []string{"cell", lookOf(c).class, v.changeOf(row, c).class}
	if c.Changed() > 0 {
		classes = append(classes, "fragile")
	}
	if first {
		classes = append(classes, "first")
	}
	return strings.Join(strings.Fields(strings.Join(classes, " ")), " ")
}

// hint is a cell's tooltip, which works without JavaScript.
func hint(c *grid.Cell) string {
	if c.Solve == nil {
		return string(c.Status)
	}
	return fmt.Sprintf("%s, %s", c.Status, phrase.Plural(c.Solve.Iterations, "iteration"))
}

// sizeOf returns a row's N and NNZ as text.
func sizeOf(row grid.Row) (n, nnz string) {
	if row.Facts == nil {
		return "–", "–"
	}
	return phrase.Int(row.Facts.N), phrase.Int(row.Facts.NNZ)
}

package analysis

import (
	"fmt"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// Gaps counts what a run lacks.
type Gaps struct {
	// Unread counts the unavailable matrices. On the others, Cells have no verdict,
	// and Trials have theirs but lack a trial.
	Unread, Cells, Trials int
}

// GapsOf counts them.
func GapsOf(run *grid.Run) (g Gaps) {
	for _, row := range run.Rows {
		if row.Error != "" {
			g.Unread++
			continue
		}
		for k := range row.Cells {
			if c := &row.Cells[k]; missing(c) {
				g.Cells++
			} else if !c.Complete() {
				g.Trials++
			}
		}
	}
	return g
}

// Incomplete says what a run lacks, or returns "".
func Incomplete(run *grid.Run) string {
	g := GapsOf(run)
	var parts []string
	if g.Unread > 0 {
		parts = append(parts, fmt.Sprintf("%d of %s unavailable", g.Unread, phrase.Plural(len(run.Rows), "matrix")))
	}
	if g.Cells > 0 {
		parts = append(parts, phrase.Plural(g.Cells, "cell")+" not finished")
	}
	if g.Trials > 0 {
		parts = append(parts, "trials not finished in "+phrase.Plural(g.Trials, "cell"))
	}
	if parts == nil {
		return ""
	}
	return "Incomplete: " + phrase.List(parts) + "."
}

// NothingApplies says so if no cell of a run has a method that is for its matrix, or returns "".
func NothingApplies(run *grid.Run) string {
	applies := func(row grid.Row) bool {
		return slices.ContainsFunc(row.Cells, func(c grid.Cell) bool { return !c.Inapplicable })
	}
	if len(run.Rows) == 0 || slices.ContainsFunc(run.Rows, applies) {
		return ""
	}
	return "No cell was evaluated: none of the run's methods applies to its matrices."
}

// Banners say what a reader must know before trusting the counts.
func Banners(run *grid.Run) (banners []string) {
	g, perRow := GapsOf(run), setting.AllPairs(run.Settings)
	switch incomplete := Incomplete(run); {
	case run.InProgress:
		banners = append(banners, fmt.Sprintf("Run in progress: %s of %s done at %s. Reload for newer results.",
			phrase.Int((len(run.Rows)-g.Unread)*perRow-g.Cells-g.Trials), phrase.Plural(len(run.Rows)*perRow, "cell"), run.Finished.UTC().Format("15:04:05 UTC")))
	case g.Unread+g.Cells > 0:
		banners = append(banners, incomplete+" Hatched cells are in no count.")
	case incomplete != "":
		banners = append(banners, incomplete)
	}
	banners = append(banners, inputBanners(run)...)
	if none := NothingApplies(run); none != "" {
		banners = append(banners, none)
	}
	if len(run.Rows) > 0 && !slices.ContainsFunc(run.Rows, func(row grid.Row) bool { return !row.Generated }) {
		banners = append(banners, "The matrices of this run are generated from formulas; they do not come from a collection.")
	}
	if caveat := phrase.Caveat(run.Settings); caveat != "" {
		banners = append(banners, caveat)
	}
	return append(banners, OutsideWarnings(run)...)
}

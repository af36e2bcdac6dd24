// Package templates renders a run as one static HTML file, which loads nothing
// from outside and shows its grid and counts without JavaScript.
package templates

import (
	"context"
	_ "embed"
	"fmt"
	"io"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/report/published"
)

// A Report is the page for a run.
type Report struct {
	Run *grid.Run
	// Previous, if not nil, is the run against which changes are shown.
	Previous *grid.Run
	// HistoryURL, if not empty, is the link to the list of all runs.
	HistoryURL string
}

// Render writes the page.
func (r Report) Render(ctx context.Context, w io.Writer) error {
	v := newView(r)
	var err error
	if v.downloads, err = v.makeDownloads(ctx); err != nil {
		return err
	}
	return v.page().Render(ctx, w)
}

var (
	//go:embed assets/report.css
	reportCSS string
	//go:embed assets/plot.js
	plotJS string
	//go:embed assets/detail.js
	detailJS string
	//go:embed assets/table.js
	tableJS string
	//go:embed assets/view.js
	viewJS string
)

// A view is a run with everything that the page derives from it.
type view struct {
	Report
	grid.Settings
	counts     []grid.Counts
	coverage   string // empty unless the paper's counts belong beside ours
	rankings   map[analysis.Cost][]analysis.Table
	comparison *grid.Comparison
	changes    map[grid.CellName]change
	downloads  []download
}

type change struct{ class, text string }

func newView(r Report) *view {
	v := &view{
		Report: r, Settings: r.Run.Settings, counts: r.Run.Counts(), coverage: published.Coverage(r.Run),
		rankings: map[analysis.Cost][]analysis.Table{}, changes: map[grid.CellName]change{},
	}
	for _, cost := range analysis.Costs() {
		for k := range v.Variants {
			v.rankings[cost] = append(v.rankings[cost], analysis.New(r.Run, k, cost))
		}
	}
	if r.Previous != nil {
		c := grid.Compare(r.Previous, r.Run)
		v.comparison = &c
		for class, list := range map[string][]grid.Change{"worse": c.Worse, "better": c.Better, "": slices.Concat(c.Other, c.Apart)} {
			for _, c := range list {
				v.changes[c.Name()] = change{class, phrase.Change(c)}
			}
		}
	}
	return v
}

func (v *view) changeOf(row grid.Row, c *grid.Cell) change {
	return v.changes[row.NameOf(c)]
}

func (v *view) title(preconditioner int) string {
	return phrase.Printable(v.Preconditioners[preconditioner].Title)
}

func (v *view) shape() string {
	return fmt.Sprintf("%s × %s × %s", phrase.Plural(len(v.Run.Rows), "matrix"),
		phrase.Plural(len(v.Preconditioners), "preconditioner"), phrase.Plural(len(v.Variants), "variant"))
}

const timeLayout = "2006-01-02 15:04 UTC"

func (v *view) unreadRows() []grid.Row {
	return slices.DeleteFunc(slices.Clone(v.Run.Rows), func(row grid.Row) bool { return row.Error == "" })
}

// banners say what a reader must know before trusting the counts.
func (v *view) banners() (banners []string) {
	var total, missing, generated int
	unread := len(v.unreadRows())
	for _, row := range v.Run.Rows {
		for _, c := range row.Cells {
			total++
			if !c.Complete() {
				missing++
			}
		}
		if row.Generated {
			generated++
		}
	}
	switch {
	case v.Run.InProgress:
		banners = append(banners, fmt.Sprintf("Run in progress: %s of %s done at %s. Reload for newer results.",
			phrase.Int(total-missing), phrase.Plural(total, "cell"), v.Run.Finished.UTC().Format("15:04:05 UTC")))
	case missing > 0 && missing == unread*total/len(v.Run.Rows):
		banners = append(banners, fmt.Sprintf("Incomplete: %d of %s unavailable. Hatched cells are in no count.", unread, phrase.Plural(len(v.Run.Rows), "matrix")))
	case missing > 0:
		banners = append(banners, fmt.Sprintf("Incomplete: %s of %s not finished. Hatched cells are in no count.", phrase.Int(missing), phrase.Plural(total, "cell")))
	}
	if generated > 0 && generated == len(v.Run.Rows) {
		banners = append(banners, "The matrices of this run are generated from formulas; they do not come from a collection.")
	}
	if caveat := phrase.Caveat(v.Settings); caveat != "" {
		banners = append(banners, caveat)
	}
	return banners
}

// facts lists the settings and origin of the run.
func (v *view) facts() [][2]string {
	r, limit, timeout := v.Run, "n, the size of the matrix", "none"
	if v.MaxIter > 0 {
		limit = phrase.Int(v.MaxIter)
	}
	if v.CellTimeout > 0 {
		timeout = v.CellTimeout.String()
	}
	return [][2]string{
		{"Problem", "b = A·(1, …, 1) unless a row has its own, x₀ = 0, float64"},
		{"Stopping test", fmt.Sprintf("%s, ε = %g; iteration limit %s; time limit %s", v.Stop, v.Tol, limit, timeout)},
		{"True residual", fmt.Sprintf("‖b − Ax‖/‖b‖ ≤ ε̂ = %g, computed afresh from the final x", v.TrueTol)},
		{"Score", fmt.Sprintf("10 − ⌊(iterations − 1)·%d/n⌋, never below 0, and 0 beyond n/5 iterations", v.Div)},
		{"Trials", fmt.Sprintf("%d with b moved by one unit in the last place", v.Trials)},
		{"Time", fmt.Sprintf("started %s, took %s", r.Started.UTC().Format(timeLayout), phrase.Seconds(r.Finished.Sub(r.Started).Seconds()))},
		{"Build", fmt.Sprintf("%s (%s, %s)", r.Build.ID, r.Build.Version, r.Build.Go)},
		{"Machine", fmt.Sprintf("%s/%s, %s, %s", r.Machine.OS, r.Machine.Arch, phrase.Plural(r.Machine.CPUs, "CPU"), phrase.Plural(r.Machine.Jobs, "job"))},
	}
}

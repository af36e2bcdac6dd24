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
	"github.com/pcgsgrid/pcgsgrid/internal/report/diagnosis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A Report is the page for a run.
type Report struct {
	Run *grid.Run
	// Previous, if not nil, is the run against which changes are shown.
	Previous *grid.Run
	// Comparison, if not nil, is shown in place of the one with Previous.
	Comparison *grid.Comparison
	// Timeline, if not nil, lets a cell's details plot it over the runs.
	Timeline *grid.Timeline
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
	//go:embed assets/timeline.js
	timelineJS string
	//go:embed assets/detail.js
	detailJS string
	//go:embed assets/table.js
	tableJS string
	//go:embed assets/frame.js
	frameJS string
	//go:embed assets/view.js
	viewJS string
)

// A view is a run with what several parts of the page derive from it.
type view struct {
	Report
	names     phrase.Names
	settings  grid.Settings
	measures  []analysis.Measure
	headings  []analysis.Heading
	counts    analysis.CountsTable
	summaries [][]string // the commonest causes, by row
	drifts    map[grid.CellName]string
	changes   map[grid.CellName]change
	downloads []download
}

type change struct{ class, text string }

func newView(r Report) *view {
	v := &view{
		Report: r, names: phrase.Titles(r.Run.Settings), settings: r.Run.Settings, measures: analysis.Measures(r.Run), headings: analysis.Headings(r.Run.Settings),
		counts: analysis.Counts(r.Run), changes: map[grid.CellName]change{}, drifts: map[grid.CellName]string{},
	}
	for _, row := range r.Run.Rows {
		v.summaries = append(v.summaries, diagnosis.Summarise(v.settings, row))
	}
	if r.Timeline == nil {
		v.Timeline = new(grid.Timeline)
	}
	if r.Comparison == nil && r.Previous != nil {
		v.Comparison = new(grid.Compare(r.Previous, r.Run))
	}
	if c := v.Comparison; c != nil {
		for class, list := range map[string][]grid.Change{"worse": c.Worse, "better": c.Better, "": slices.Concat(c.Other, c.Apart)} {
			for _, one := range list {
				v.changes[one.Name()] = change{class, phrase.Change(one)}
			}
		}
		for _, one := range c.Drifted {
			v.drifts[one.Name()] = phrase.Change(one)
		}
	}
	return v
}

// since heads what the comparison found.
func (v *view) since() string {
	if v.Comparison.Baseline {
		return "Since the baseline"
	}
	return "Since the last run"
}

func (v *view) changeOf(row grid.Row, c *grid.Cell) change {
	return v.changes[row.NameOf(c)]
}

func (v *view) shape() string {
	return fmt.Sprintf("%s × %s × %s", phrase.Plural(len(v.Run.Rows), "matrix"),
		phrase.Plural(len(v.settings.Preconditioners), "preconditioner"), phrase.Plural(len(v.settings.Variants), analysis.SolverNoun(v.settings)))
}

const timeLayout = "2006-01-02 15:04 UTC"

func (v *view) unreadRows() []grid.Row {
	return slices.DeleteFunc(slices.Clone(v.Run.Rows), func(row grid.Row) bool { return row.Error == "" })
}

// has reports whether any cell is of a kind.
func (v *view) has(kind func(grid.Cell) bool) bool {
	return slices.ContainsFunc(v.Run.Rows, func(row grid.Row) bool { return slices.ContainsFunc(row.Cells, kind) })
}

// facts lists the settings and origin of the run.
func (v *view) facts() [][2]string {
	r, s := v.Run, v.settings
	exact, limit, timeout, trials := "b = A·(1, …, 1)", "n, the size of the matrix", "none", "none"
	if s.Exact == grid.ExactRandom {
		exact = "b = Ax for a seeded random x in (−1, 1)"
	}
	formula := fmt.Sprintf("10 − ⌊(iterations − 1)·%d/n⌋, never below 0, and 0 beyond n/5 iterations", s.Div)
	if slices.ContainsFunc(s.Variants, func(v krylov.Variant) bool { return v.Traits().Products != 2 }) {
		const unit = ", where two products by A count as one iteration"
		limit, formula = limit+unit, formula+unit
	}
	if s.MaxIter > 0 {
		limit = phrase.Int(s.MaxIter)
	}
	if s.CellTimeout > 0 {
		timeout = s.CellTimeout.String()
	}
	if s.Trials > 0 {
		trials = fmt.Sprintf("%d asked for each cell, with b moved by one unit in the last place", s.Trials)
	}
	backward, truth := s.DoubtLimits()
	doubtful := fmt.Sprintf("converged, with a true error above %s or a backward error above %s", phrase.Rough(truth), phrase.Rough(backward))
	if v.measures[0] == analysis.Work {
		doubtful = fmt.Sprintf("converged, with a true error above %s; this run has no backward errors and no costs", phrase.Rough(truth))
	}
	return [][2]string{
		{"Problem", exact + " unless a row has its own, x₀ = 0, float64"},
		{"Stopping test", fmt.Sprintf("%s, ε = %g; iteration limit %s; time limit %s", s.Stop, s.Tol, limit, timeout)},
		{"True residual", fmt.Sprintf("‖b − Ax‖/‖b‖ ≤ ε̂ = %g, computed afresh from the final x", s.TrueTol)},
		{"Doubtful", doubtful},
		{"Score", formula},
		{"Trials", trials},
		{"Time", fmt.Sprintf("started %s, took %s", r.Started.UTC().Format(timeLayout), phrase.Seconds(r.Finished.Sub(r.Started).Seconds()))},
		{"Build", fmt.Sprintf("%s (%s, %s)", r.Build.ID, r.Build.Version, r.Build.Go)},
		{"Machine", fmt.Sprintf("%s/%s, %s, %s", r.Machine.OS, r.Machine.Arch, phrase.Plural(r.Machine.CPUs, "CPU"), phrase.Plural(r.Machine.Jobs, "job"))},
	}
}

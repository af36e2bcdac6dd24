package templates

import (
	"net/url"
	"slices"

	"github.com/a-h/templ"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/diagnosis"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// resultData is what the run found on a matrix, under one variant or under all.
type resultData struct {
	// Best has the position of the best cell, or −1, and Headlines the sentence about it, by each measure.
	Best      []int    `json:"best"`
	Headlines []string `json:"headlines"`
	Causes    []string `json:"causes,omitempty"`
}

// results returns a row's under all the variants, and then under each if there are several.
func (v *view) results(i int) []resultData {
	all := []resultData{v.result(i, analysis.AnyVariant, v.summaries[i])}
	if len(v.settings.Variants) == 1 {
		return all
	}
	for k, variant := range v.settings.Variants {
		row := v.Run.Rows[i]
		row.Cells = slices.DeleteFunc(slices.Clone(row.Cells), func(c grid.Cell) bool { return c.Variant != variant })
		all = append(all, v.result(i, k, diagnosis.Summarise(v.settings, row)))
	}
	return all
}

func (v *view) result(i, variant int, causes []string) resultData {
	d := resultData{Causes: causes}
	for _, m := range v.measures {
		o := analysis.ResultOf(v.Run, i, variant, m)
		best, headline := -1, o.Headline(v.names, m)
		if o.Solved > 0 {
			best = o.Best.Position
		}
		if variant != analysis.AnyVariant {
			headline = "Under " + v.names.Solver(v.settings.Variants[variant]) + " alone. " + o.Sentence(v.names, m)
		}
		d.Best, d.Headlines = append(d.Best, best), append(d.Headlines, headline)
	}
	return d
}

// bestOf returns the best cell of a row as the page comes, or nil.
func (v *view) bestOf(i int) *grid.Cell {
	return analysis.ResultOf(v.Run, i, analysis.AnyVariant, v.measures[0]).Best.Cell
}

// The links hold changes to the view: see view.js.

// columnLink shows a solver's columns, sorted by one of them.
func columnLink(preconditioner string, v krylov.Variant) templ.SafeURL {
	return link(url.Values{"variant": {string(v)}, "sort": {preconditioner + "/" + string(v)}})
}

// cellLink opens a cell.
func cellLink(matrix, preconditioner string, v krylov.Variant) templ.SafeURL {
	return link(url.Values{"matrix": {matrix}, "cell": {preconditioner + "/" + string(v)}})
}

// matrixLink opens a matrix's summary.
func matrixLink(matrix string) templ.SafeURL { return link(url.Values{"matrix": {matrix}}) }

func link(view url.Values) templ.SafeURL { return templ.SafeURL("#" + view.Encode()) }

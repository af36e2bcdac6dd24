package templates

import (
	"fmt"
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/page"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// shown is the most contenders that a profile or a table of wins can hold and be read.
const shown = 10

// A contest is a ranking with its heading.
type contest struct {
	title string
	analysis.Ranking
}

// contests returns the rankings that the page has for a measure.
func (v *view) contests(m analysis.Measure) []contest {
	all := []contest{v.overall(m)}
	if analysis.ComparesSolvers(v.settings) {
		all = append(all, v.solvers(m)...)
	}
	if len(v.settings.Variants) > 1 {
		for k := range v.settings.Variants {
			all = append(all, v.under(k, m))
		}
	}
	return all
}

func (v *view) overall(m analysis.Measure) contest {
	if len(v.settings.Variants) == 1 {
		return v.under(0, m)
	}
	return contest{"All " + analysis.SolverNoun(v.settings) + "s", analysis.Preconditioners(v.Run, m)}
}

func (v *view) under(variant int, m analysis.Measure) contest {
	return contest{v.names.Solver(v.settings.Variants[variant]), analysis.Under(v.Run, variant, m)}
}

func (v *view) solvers(m analysis.Measure) []contest {
	all := []contest{{"Solvers", analysis.Solvers(v.Run, m)}}
	if len(v.settings.Preconditioners) > 1 {
		all = append(all, contest{"Best pairs", analysis.Pairs(v.Run, m).Best(shown)})
	}
	return all
}

// profile draws the performance profiles over log₂ τ.
func (c contest) profile() page.Chart {
	best := c.Best(shown + 1)
	if len(c.All()) > len(best.All()) {
		best = c.Best(shown)
		c.title += fmt.Sprintf(", the first %d", shown)
	}
	curves, span := best.Profiles()
	chart := page.Chart{
		Title: fmt.Sprintf("Performance profiles by %s: %s", c.Measure, c.title),
		X:     page.Axis{Label: fmt.Sprintf("τ: %s, as a multiple of the least", c.Measure), Max: span},
		Y:     page.Axis{Label: "share of " + phrase.Plural(c.Cases, c.Case) + " solved within τ", Max: 1},
	}
	for at := 0.0; at <= span; at += math.Ceil(span / 9) {
		chart.X.Ticks = append(chart.X.Ticks, page.Tick{At: at, Label: phrase.Int(int(math.Exp2(at)))})
	}
	for k := range 6 {
		chart.Y.Ticks = append(chart.Y.Ticks, page.Tick{At: float64(k) / 5, Label: fmt.Sprint(float64(k) / 5)})
	}
	for k, e := range best.All() {
		// A contender keeps its stroke from chart to chart, unless that could repeat one.
		style := e.Position
		if c.Contender == "pair" || len(c.All()) > len(best.All()) {
			style = k
		}
		label := e.Title
		if e.Cases < c.Cases {
			label += " (of its " + phrase.Plural(e.Cases, c.Case) + ")"
		}
		chart.Lines = append(chart.Lines, page.Line{Label: label, Style: style, Points: curves[k]})
	}
	return chart
}

// ratio shows a mean ratio, if there is one.
func ratio(mean float64) string {
	if math.IsNaN(mean) || math.IsInf(mean, 0) {
		return "–"
	}
	return phrase.Amount(mean)
}

func meanScore(e analysis.Entry) string {
	if math.IsNaN(e.MeanScore) || e.Cases == 0 {
		return "–"
	}
	return fmt.Sprintf("%.1f", e.MeanScore)
}

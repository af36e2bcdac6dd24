package templates

import (
	"fmt"
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/page"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// profile draws the Dolan-Moré performance profiles of one variant, over log₂ τ.
func (v *view) profile(variant int, cost analysis.Cost) page.Chart {
	table, span := v.rankings[cost][variant], 2.0
	for _, e := range table.Entries {
		if e.Solved > 0 {
			span = max(span, math.Floor(math.Log2(e.Ratios[e.Solved-1]))+1)
		}
	}
	chart := page.Chart{
		Title: fmt.Sprintf("Performance profiles: %s, by %s", v.Variants[variant].Title(), cost),
		X:     page.Axis{Label: fmt.Sprintf("τ: %s, as a multiple of the least on the matrix", cost), Max: span},
		Y:     page.Axis{Label: "share of " + phrase.Plural(table.Matrices, "matrix") + " solved within τ", Max: 1},
	}
	for at := 0.0; at <= span; at += math.Ceil(span / 9) {
		chart.X.Ticks = append(chart.X.Ticks, page.Tick{At: at, Label: phrase.Int(int(math.Exp2(at)))})
	}
	for k := range 6 {
		chart.Y.Ticks = append(chart.Y.Ticks, page.Tick{At: float64(k) / 5, Label: fmt.Sprint(float64(k) / 5)})
	}
	share := func(count int) float64 { return float64(count) / float64(max(table.Matrices, 1)) }
	for _, e := range table.Entries {
		line := page.Line{Label: v.title(e.Preconditioner), Style: e.Preconditioner, Points: [][2]float64{{0, share(e.Within(1))}}}
		for k := e.Within(1); k < e.Solved; k++ {
			at := math.Log2(e.Ratios[k])
			line.Points = append(line.Points, [2]float64{at, share(k)}, [2]float64{at, share(k + 1)})
		}
		line.Points = append(line.Points, [2]float64{span, share(e.Solved)})
		chart.Lines = append(chart.Lines, line)
	}
	return chart
}

func meanRatio(e analysis.Entry) string {
	if e.Solved == 0 {
		return "–"
	}
	return phrase.Amount(e.MeanRatio)
}

// A choice is the cheapest preconditioner for a matrix under one variant.
type choice struct {
	title, cost string
	overall     bool // no other variant is cheaper
}

func (v *view) choices(row int, cost analysis.Cost) []choice {
	all, costs, least := make([]choice, len(v.Variants)), make([]float64, len(v.Variants)), math.Inf(1)
	for k := range all {
		all[k] = choice{title: "nothing converged"}
		if p := analysis.Best(v.Run, row, k, cost); p >= 0 {
			costs[k] = cost.Of(v.Run.Cell(row, p, k))
			all[k], least = choice{title: v.title(p), cost: costText(cost, costs[k])}, min(least, costs[k])
		}
	}
	for k := range all {
		all[k].overall = costs[k] == least
	}
	return all
}

func costText(cost analysis.Cost, value float64) string {
	switch cost {
	case analysis.Time:
		return phrase.Seconds(value)
	case analysis.Iterations:
		return phrase.Int(int(value))
	}
	return phrase.Amount(value)
}

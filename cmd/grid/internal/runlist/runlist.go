// Package runlist is the page that lists the runs of an output folder, with their counts over time.
package runlist

import (
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/page"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A List is the runs, oldest first.
type List []Entry

// An Entry is a run's line in the list.
type Entry struct {
	ID       string        `json:"id"`
	Started  time.Time     `json:"started"`
	Build    string        `json:"build"`
	Matrices int           `json:"matrices"`
	Complete bool          `json:"complete"`
	Counts   []grid.Counts `json:"counts"`
}

// Summarise returns the entry of a run.
func Summarise(run *grid.Run) Entry {
	return Entry{run.ID, run.Started, run.Build.ID, len(run.Rows), run.Complete(), run.Counts()}
}

func (s Entry) of(v krylov.Variant) (grid.Counts, bool) {
	if i := slices.IndexFunc(s.Counts, func(c grid.Counts) bool { return c.Variant == v }); i >= 0 {
		return s.Counts[i], true
	}
	return grid.Counts{}, false
}

// variants returns each solver that a run has, in the order in which they first appear.
func (l List) variants() (all []krylov.Variant) {
	for _, s := range l {
		for _, c := range s.Counts {
			if !slices.Contains(all, c.Variant) {
				all = append(all, c.Variant)
			}
		}
	}
	return all
}

func (l List) chart(title string, count func(grid.Counts) int) page.Chart {
	c := page.Chart{Title: title, X: page.Axis{Label: "run", Min: -0.5, Max: float64(max(len(l), 1)) - 0.5}, Y: page.Axis{Label: "cells"}}
	most := 1
	for style, v := range l.variants() {
		line := page.Line{Label: v.Title(), Style: style, Dots: len(l) <= 60}
		for k, s := range l {
			if counts, ok := s.of(v); ok && counts.Cells > 0 { // a night that evaluated nothing is no night without problems
				line.Points, most = append(line.Points, [2]float64{float64(k), float64(count(counts))}), max(most, count(counts))
			}
		}
		c.Lines = append(c.Lines, line)
	}
	step := int(math.Ceil(float64(most) / 5))
	if step > 5 {
		step = (step + 4) / 5 * 5
	}
	c.Y.Max = float64(5 * step)
	for k := range 6 {
		c.Y.Ticks = append(c.Y.Ticks, page.Tick{At: float64(k * step), Label: strconv.Itoa(k * step)})
	}
	layout := "2 Jan"
	if len(l) > 1 && l[len(l)-1].Started.Sub(l[0].Started) < 12*time.Hour {
		layout = "15:04"
	}
	for k := len(l) - 1; k >= 0; k -= (len(l) + 5) / 6 {
		c.X.Ticks = append(c.X.Ticks, page.Tick{At: float64(k), Label: l[k].Started.UTC().Format(layout)})
	}
	return c
}

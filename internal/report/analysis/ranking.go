// Package ranking compares the preconditioners of a run. Only a converged cell
// counts as solved: a superficial one is a failure like any other.
package analysis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// Cost is a way to measure what a cell took.
type Cost string

// The costs. Work and Time include the set-up.
const (
	Work       Cost = "work"
	Iterations Cost = "iterations"
	Time       Cost = "time"
)

// Costs lists them, the default first.
func Costs() []Cost { return []Cost{Work, Iterations, Time} }

// Of returns the cost of a cell, or +Inf unless it converged. It is never 0, so ratios exist.
func (c Cost) Of(cell *grid.Cell) float64 {
	switch {
	case cell.Status != score.Converged:
		return math.Inf(1)
	case c == Iterations:
		return float64(max(cell.Solve.Iterations, 1))
	case c == Time:
		return max(cell.SetupSeconds+cell.Solve.Seconds, 1e-6)
	}
	return max(cell.Solve.SetupWork+cell.Solve.SolveWork, 1)
}

// A Table compares the preconditioners under one variant and one cost.
type Table struct {
	// Matrices counts those on which every preconditioner was evaluated. One that
	// nothing solves is among them.
	Matrices int
	// Entries are ordered by matrices solved, then by fewest superficial, then by cost.
	Entries []Entry
}

// An Entry is one preconditioner's record.
type Entry struct {
	Preconditioner      int // its position in the settings
	Solved, Superficial int
	// MeanScore is over all the matrices, with 0 for a failure.
	MeanScore float64
	// Ratios are its cost over the least on each matrix that it solved, in rising order.
	Ratios []float64
	// MeanRatio is their geometric mean, or +Inf if there are none.
	MeanRatio float64
	// Beats counts, for each preconditioner by position, the matrices that this
	// one solved at a lower cost or that only this one solved.
	Beats []int
}

// Within returns the number of matrices solved within tau times the least cost.
// Over Table.Matrices, it is the performance profile of Dolan and Moré.
func (e Entry) Within(tau float64) int {
	count, _ := slices.BinarySearch(e.Ratios, math.Nextafter(tau, math.Inf(1)))
	return count
}

// New ranks the preconditioners for the variant at the given position.
func New(run *grid.Run, variant int, cost Cost) Table {
	count := len(run.Settings.Preconditioners)
	t := Table{Entries: make([]Entry, count)}
	for p := range t.Entries {
		t.Entries[p] = Entry{Preconditioner: p, Beats: make([]int, count)}
	}
	for i := range run.Rows {
		cells := cellsOf(run, i, variant)
		if !slices.ContainsFunc(cells, func(c *grid.Cell) bool { return c.Status == score.Unavailable }) {
			t.add(cells, cost)
		}
	}
	for p := range t.Entries {
		e := &t.Entries[p]
		slices.Sort(e.Ratios)
		e.Solved, e.MeanScore, e.MeanRatio = len(e.Ratios), e.MeanScore/float64(max(t.Matrices, 1)), math.Inf(1)
		if e.Solved > 0 {
			e.MeanRatio = stat.GeometricMean(e.Ratios, nil)
		}
	}
	slices.SortStableFunc(t.Entries, func(a, b Entry) int {
		return cmp.Or(b.Solved-a.Solved, a.Superficial-b.Superficial, cmp.Compare(a.MeanRatio, b.MeanRatio))
	})
	return t
}

func (t *Table) add(cells []*grid.Cell, cost Cost) {
	t.Matrices++
	least := cost.Of(cheapest(cells, cost))
	for p, c := range cells {
		e := &t.Entries[p]
		switch c.Status {
		case score.Superficial:
			e.Superficial++
		case score.Converged:
			e.MeanScore += float64(c.Score)
			e.Ratios = append(e.Ratios, cost.Of(c)/least)
		}
		for q, other := range cells {
			if cost.Of(c) < cost.Of(other) {
				e.Beats[q]++
			}
		}
	}
}

// Best returns the position of the cheapest preconditioner that solves a row
// under a variant, or −1 if none does.
func Best(run *grid.Run, row, variant int, cost Cost) int {
	cells := cellsOf(run, row, variant)
	if best := cheapest(cells, cost); best.Status == score.Converged {
		return slices.Index(cells, best)
	}
	return -1
}

func cheapest(cells []*grid.Cell, cost Cost) *grid.Cell {
	return slices.MinFunc(cells, func(a, b *grid.Cell) int { return cmp.Compare(cost.Of(a), cost.Of(b)) })
}

func cellsOf(run *grid.Run, row, variant int) []*grid.Cell {
	cells := make([]*grid.Cell, len(run.Settings.Preconditioners))
	for p := range cells {
		cells[p] = run.Cell(row, p, variant)
	}
	return cells
}

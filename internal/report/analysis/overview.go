package analysis

import "github.com/pcgsgrid/pcgsgrid/grid"

// A Share is the matrices that a cell solves, among those on which it was evaluated.
type Share struct{ Solved, Evaluated int }

// Overview returns the share of each cell of a row, by its position.
func Overview(run *grid.Run) []Share {
	shares := make([]Share, len(run.Settings.Preconditioners)*len(run.Settings.Variants))
	for _, row := range run.Rows {
		for k := range row.Cells {
			if c := &row.Cells[k]; Evaluated(c) {
				shares[k].Evaluated++
				if c.Solved() {
					shares[k].Solved++
				}
			}
		}
	}
	return shares
}

// Tenths returns the share from 0 to 10. Only none gives 0, and only all give 10.
func (s Share) Tenths() int {
	if s.Solved == 0 {
		return 0
	}
	return max(1, 10*s.Solved/s.Evaluated)
}

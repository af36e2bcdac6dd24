package diagnosis

import (
	"cmp"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// The remedies were chosen by following them: see BenchmarkRemedies in internal/dev/bench.

// A Remedy is another cell to try on the same matrix.
type Remedy struct {
	Preconditioner string
	Variant        krylov.Variant
	Settings       grid.Settings
}

// Command returns the command that tries the remedy, or "" if the row has none.
func (r Remedy) Command(row grid.Row) string {
	return phrase.SolveCommand(row.Args, r.Preconditioner, r.Variant, r.Settings)
}

// Steps are what to do about a failure. The zero value has none.
type Steps struct {
	// Remedies has the likeliest first.
	Remedies []Remedy
	// Search runs grid advise. It is set if no cell of the run solves the matrix.
	Search string
}

// Tries returns the commands of the remedies.
func (s Steps) Tries(row grid.Row) (commands []string) {
	for _, r := range s.Remedies {
		if command := r.Command(row); command != "" && !slices.Contains(commands, command) {
			commands = append(commands, command)
		}
	}
	return commands
}

// Commands returns those of the remedies, and then the search.
func (s Steps) Commands(row grid.Row) []string {
	if s.Search == "" {
		return s.Tries(row)
	}
	return append(s.Tries(row), s.Search)
}

// ForCell returns the steps for a cell that does not solve its matrix. best is the row's best
// solved cell, or nil if there is none.
func ForCell(s grid.Settings, row grid.Row, c, best *grid.Cell) Steps {
	if row.Facts == nil || c.Solved() || !concluded(*c) {
		return Steps{}
	}
	var sure, unsure []Remedy
	for _, d := range Of(s, row, c) {
		if d.Cause == LooseTolerance || d.Cause == Unsymmetric || d.Cause == OutsideRange {
			sure = append(sure, d.Remedies...)
		} else {
			unsure = append(unsure, d.Remedies...)
		}
	}
	if best != nil {
		return Steps{Remedies: slices.Concat([]Remedy{{best.Preconditioner, best.Variant, s}}, sure, unsure)}
	}
	steps := Steps{Search: phrase.AdviseCommand(row.Args, s)}
	if solvable(s, row.Facts) {
		steps.Remedies = slices.Concat(sure, pivoting(s, row), unsure)
	}
	return steps
}

// ForRow returns the steps for a matrix that no cell solves: one remedy at most, and the search.
func ForRow(s grid.Settings, row grid.Row) (steps Steps) {
	if row.Facts == nil || solved(row) {
		return Steps{}
	}
	for k := range row.Cells {
		if len(steps.Remedies) == 0 && concluded(row.Cells[k]) {
			own := ForCell(s, row, &row.Cells[k], nil)
			steps = Steps{own.Remedies[:min(len(own.Remedies), 1)], own.Search}
		}
	}
	return steps
}

// concluded reports whether a cell has a verdict, or does not apply.
func concluded(c grid.Cell) bool {
	return cell.Formed(&c) && (c.Status != score.Unavailable || c.Inapplicable)
}

// solvable reports whether nothing is known that rules out every method.
func solvable(s grid.Settings, f *grid.Facts) bool {
	return f.RankDeficit == 0 && f.Side.LeastResidual <= s.TrueTol
}

// pivoting returns the remedy for any cause: the incomplete factorisation that exchanges columns, or
// the complete one if the run has seen that fail. There is none if the complete one failed too, or
// if no x meets ε.
func pivoting(s grid.Settings, row grid.Row) []Remedy {
	fair := unhindered(s)
	if row.Facts.Side.LeastResidual > fair.Tol {
		return nil
	}
	if slices.ContainsFunc(row.Cells, func(c grid.Cell) bool { return c.Status == score.Timeout }) {
		fair.CellTimeout = max(fair.CellTimeout, grid.DefaultSettings().CellTimeout)
	}
	var incomplete, complete string
	for _, d := range builtin.All() {
		if d.Exchanges && d.Direct {
			complete = d.Family
		} else if d.Exchanges {
			incomplete = d.Family
		}
	}
	// With a full diagonal the trouble is no missing pivot, and the default bound on fill may bind. A small matrix can afford more.
	const small = 1_000_000
	chosen := incomplete
	if row.Facts.ZeroDiagonal == 0 && row.Facts.NNZ <= small {
		chosen += ":fill=30"
	}
	first, last := cmp.Or(failureOf(s, row, chosen), failureOf(s, row, incomplete)), failureOf(s, row, complete)
	switch {
	case last != nil && !tooLarge(last):
		return nil
	case first == nil:
		return []Remedy{{chosen, krylov.Improved1, fair}}
	case last == nil && !tooLarge(first) && row.Facts.Side.Null == 0:
		return []Remedy{{complete, krylov.Improved1, fair}}
	}
	return nil
}

// failureOf returns a cell in which the built-in preconditioner failed under settings that gave it its chance, or nil.
func failureOf(s grid.Settings, row grid.Row, preconditioner string) *grid.Cell {
	if setting.OutsideOf(s, preconditioner) != nil {
		return nil
	}
	for k := range row.Cells {
		c := &row.Cells[k]
		if c.Preconditioner != preconditioner || c.Status == score.Unavailable || c.Solved() {
			continue
		}
		if c.Solve == nil || sameFlags(s, unhindered(s)) {
			return c
		}
	}
	return nil
}

func tooLarge(c *grid.Cell) bool {
	return c.Status == score.Timeout || c.Cause == score.CauseFillLimit || c.Cause == score.CauseMemory
}

// unhindered returns the settings for a built-in remedy, without those that would make any method
// fail. The limits on the answer stay the user's.
func unhindered(s grid.Settings) grid.Settings {
	const fewIterations = 100
	standard := grid.DefaultSettings()
	s.Outside, s.Stop = nil, standard.Stop
	if s.Tol > s.TrueTol {
		s.Tol = min(standard.Tol, s.TrueTol/10)
	}
	if s.MaxIter < fewIterations {
		s.MaxIter = standard.MaxIter
	}
	return s
}

func sameFlags(a, b grid.Settings) bool {
	return slices.Equal(phrase.SettingFlags(a), phrase.SettingFlags(b))
}

package analysis

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// Timing says what a run's times mean.
func Timing(s grid.Settings) string {
	if setting.Alone(s) {
		return "Each solve was timed by itself, on one thread a rank, without starting an interpreter or moving the matrix."
	}
	return "Several solves share each pass over A and M, so their times overlap and do not add up."
}

// Libraries names the library of each outside column, or returns "".
func Libraries(s grid.Settings) string {
	var libraries []string
	names := map[string][]string{}
	for _, o := range s.Outside {
		library := o.Library
		if o.Ranks > 1 {
			library += fmt.Sprintf(", native on %d ranks", o.Ranks)
		}
		if names[library] == nil {
			libraries = append(libraries, library)
		}
		names[library] = append(names[library], o.Name)
	}
	for k, library := range libraries {
		libraries[k] = phrase.List(names[library]) + " (" + library + ")"
	}
	if libraries == nil {
		return ""
	}
	return "Outside methods: " + strings.Join(libraries, "; ") + "."
}

// outsideFinding says what changes when a run has outside methods.
func outsideFinding(s grid.Settings) string {
	return strings.TrimPrefix(Libraries(s), "Outside methods: ") +
		" They have no counts, so the run is ranked by measured time. Their results may differ from run to run."
}

// OutsideWarnings name the options that were not used, and the times that are a whole program's.
func OutsideWarnings(run *grid.Run) (warnings []string) {
	var whole []string
	for _, o := range run.Settings.Outside {
		var options []string
		unused, solves := map[string]int{}, 0
		for _, c := range cellsOf(run, o.Name) {
			if c.Solve == nil {
				continue
			}
			solves++
			for _, option := range c.Solve.Unused {
				if unused[option] == 0 {
					options = append(options, option)
				}
				unused[option]++
			}
			if n := c.Solve.Native; n != nil && n.WholeTime && !slices.Contains(whole, o.Name) {
				whole = append(whole, o.Name)
			}
		}
		for _, option := range options {
			where := "in any solve"
			if unused[option] < solves {
				where = fmt.Sprintf("in %s of %s", phrase.Int(unused[option]), phrase.Plural(solves, "solve"))
			}
			warnings = append(warnings, fmt.Sprintf("PETSc did not use the option %s of %s %s.", option, o.Name, where))
		}
	}
	if whole != nil {
		warnings = append(warnings, "The times of "+phrase.List(whole)+" are those of the whole program, with its start and its reading and writing of files.")
	}
	return warnings
}

func cellsOf(run *grid.Run, preconditioner string) (cells []*grid.Cell) {
	for _, row := range run.Rows {
		for k := range row.Cells {
			if row.Cells[k].Preconditioner == preconditioner {
				cells = append(cells, &row.Cells[k])
			}
		}
	}
	return cells
}

// Crashed counts the crashes of each outside column, or returns "".
func Crashed(run *grid.Run) string {
	var parts []string
	for _, o := range run.Settings.Outside {
		if cells := slices.DeleteFunc(cellsOf(run, o.Name), func(c *grid.Cell) bool { return c.Status != score.Crashed }); len(cells) > 0 {
			parts = append(parts, o.Name+" in "+phrase.Plural(len(cells), "cell"))
		}
	}
	if parts == nil {
		return ""
	}
	return phrase.List(parts) + "."
}

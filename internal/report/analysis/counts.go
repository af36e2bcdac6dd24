package analysis

import (
	"fmt"
	"strconv"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/report/published"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A CountsTable has a line of counts for each variant, for the terminal, the page and LaTeX alike.
type CountsTable struct {
	// Corner heads the variants' names, and Columns the values. They are in lower case.
	Corner  string
	Columns []Column
	Lines   []CountsLine
	// Coverage says how much of the paper's grid the run has, if its counts are in the table.
	Coverage string
	// Ranges says what the ranges span, if there are any.
	Ranges string
}

// A Column is a kind of count.
type Column struct {
	Heading string
	Role    Role
}

// A Role says how much a column matters.
type Role string

// The roles.
const (
	Minor  Role = "minor"
	Plain  Role = "plain"
	Major  Role = "major"
	Papers Role = "paper" // the paper's own figures
)

// A CountsLine is one variant's counts.
type CountsLine struct {
	Variant krylov.Variant
	Values  []Value
}

// A Value is a count, with its range over the trials if any were done.
type Value struct{ Count, Range string }

func (v Value) String() string { return v.Count + v.Range }

// Counts builds the table.
func Counts(run *grid.Run) CountsTable {
	trials := trialsOf(run)
	t := CountsTable{Corner: SolverNoun(run.Settings), Coverage: published.Coverage(run), Columns: []Column{
		{"cells", Minor}, {"converged", Plain}, {"superficial", Major}, {"problem cases", Major}, {"time-outs", Minor}, {"doubtful", Major},
	}}
	if t.Coverage != "" {
		t.Columns = append(t.Columns, Column{"paper's superficial / problem cases", Papers})
	}
	if trials.tried > 0 {
		t.Ranges = fmt.Sprintf("Ranges span %s, in which the outcome of %s changes.", trials.extent(), phrase.Plural(trials.fragile, "cell"))
	}
	plain := func(n int) Value { return Value{Count: strconv.Itoa(n)} }
	for _, c := range run.Counts() {
		ranged := func(count grid.Count) Value {
			v := plain(count.N)
			if trials.variants[c.Variant] {
				v.Range = fmt.Sprintf(" (%d–%d)", count.Min, count.Max)
			}
			return v
		}
		line := CountsLine{c.Variant, []Value{plain(c.Cells), ranged(c.Converged), ranged(c.Superficial), ranged(c.Problems), plain(c.Timeouts), plain(c.Doubtful)}}
		if t.Coverage != "" {
			line.Values = append(line.Values, Value{})
			if paper, ok := published.Counts[c.Variant]; ok {
				line.Values[len(line.Values)-1].Count = fmt.Sprintf("%d / %d", paper.Superficial, paper.Problems)
			}
		}
		t.Lines = append(t.Lines, line)
	}
	return t
}

// trials describes the trials that were really done.
type trials struct {
	asked          int // for each cell
	fewest, most   int // that a tried cell had
	tried, fragile int // cells
	untried        int // evaluated cells without a trial
	variants       map[krylov.Variant]bool
}

func trialsOf(run *grid.Run) trials {
	t := trials{asked: run.Settings.Trials, fewest: run.Settings.Trials, variants: map[krylov.Variant]bool{}}
	for _, row := range run.Rows {
		for k := range row.Cells {
			if c := &row.Cells[k]; c.Tried() > 0 {
				t.fewest, t.most = min(t.fewest, c.Tried()), max(t.most, c.Tried())
				t.tried, t.fragile, t.variants[c.Variant] = t.tried+1, t.fragile+min(cell.Differing(c), 1), true
			} else if Evaluated(c) {
				t.untried++
			}
		}
	}
	return t
}

func (t trials) extent() string {
	if t.fewest < t.most {
		return fmt.Sprintf("%d to %s", t.fewest, phrase.Plural(t.most, "trial"))
	}
	return phrase.Plural(t.most, "trial")
}

// sentence says what the trials showed.
func (t trials) sentence() string {
	switch {
	case t.asked == 0:
		return "Not tested: --trials K marks the cells whose outcome depends on it."
	case t.tried == 0:
		return "Not tested: no trial has a verdict."
	}
	text := fmt.Sprintf("The outcome of %s of %s changes in %s with b moved in its last place.", phrase.Int(t.fragile), phrase.Plural(t.tried, "cell"), t.extent())
	if t.untried > 0 {
		text += fmt.Sprintf(" %s not tested.", phrase.Were(t.untried, "other cell"))
	}
	return text
}

// Tried reports whether any trial of the run has a verdict.
func Tried(run *grid.Run) bool { return trialsOf(run).tried > 0 }

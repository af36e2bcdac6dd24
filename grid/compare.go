package grid

import (
	"iter"
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Comparison lists the cells that changed between two runs, or between a run and its [Past].
type Comparison struct {
	Old        string    `json:"old"`
	New        string    `json:"new"`
	OldStarted time.Time `json:"old_started,omitzero"`
	// Baseline is set if Old is a run that the user chose as the standard.
	Baseline bool `json:"baseline,omitempty"`
	// Differences say, in words, how the builds, settings and matrices differ.
	Differences []string `json:"differences"`
	// Earlier are the runs before Old that stood in for it, in cells on which it has no verdict.
	Earlier []Reference `json:"earlier,omitempty"`
	// Compared is the number of cells that both runs have, and at least one evaluated.
	Compared int `json:"compared"`
	// Worse are the regressions. From best to worst: converged, by iterations and score;
	// doubtful, by its error; any failure that the solver admits, or a method that does
	// not apply; superficial; crashed. A cell is also worse if it timed out after more than
	// [Settings.IterationFactor] times the iterations in which it had converged, or, with an
	// outside method, after 100 times the time.
	// A change is worse exactly if the way back is better.
	Worse  []Change `json:"worse"`
	Better []Change `json:"better"`
	// Other cells went from one admitted failure to another, or gained in one respect and lost in another.
	Other []Change `json:"other"`
	// Apart are the cells that otherwise timed out or were unavailable in one of the runs.
	Apart []Change `json:"apart"`
	// Drifted cells take more than the factor times the iterations of their best earlier run,
	// but not of their last verdict. That is no regression, though such a cell may be Worse by its score.
	Drifted []Change `json:"drifted,omitempty"`
	// Added are the evaluated cells that no earlier run has, and Removed those that only Old has.
	Added   Unmatched `json:"added,omitzero"`
	Removed Unmatched `json:"removed,omitzero"`
}

// A Reference is a further run with which some cells were compared.
type Reference struct {
	Old         string   `json:"old"`
	Differences []string `json:"differences"`
	Compared    int      `json:"compared"`
}

// Unmatched cells were not compared, since only one side has them.
type Unmatched struct {
	// Names are those of the matrices, preconditioners and solvers that the other side lacks.
	Names []string `json:"names"`
	// Cells have an empty status on the other side.
	Cells []Change `json:"cells"`
}

// A Change is a cell in two runs.
type Change struct {
	Matrix         string         `json:"matrix"`
	Preconditioner string         `json:"preconditioner"`
	Variant        krylov.Variant `json:"variant"`
	OldStatus      score.Status   `json:"old_status"`
	NewStatus      score.Status   `json:"new_status"`
	// A score is 0 unless its status is converged.
	OldScore    int  `json:"old_score"`
	NewScore    int  `json:"new_score"`
	OldDoubtful bool `json:"old_doubtful,omitempty"`
	NewDoubtful bool `json:"new_doubtful,omitempty"`
	// The iterations are 0 if no solve took place, or if they are not known.
	OldIterations int `json:"old_iterations"`
	NewIterations int `json:"new_iterations"`
	// An inapplicable cell is unavailable because its method is not for its matrix.
	OldInapplicable bool `json:"old_inapplicable,omitempty"`
	NewInapplicable bool `json:"new_inapplicable,omitempty"`
	// The errors are set if both answers are doubtful. Each is the larger of the true
	// and the backward error, as far as both runs measured them.
	OldError Number `json:"old_error,omitempty"`
	NewError Number `json:"new_error,omitempty"`
	// Since is the run of the old values, if that is not the comparison's Old. A drifted cell always has it.
	Since string `json:"since,omitempty"`
}

// Name returns the cell's name in the newer run.
func (c Change) Name() CellName { return CellName{c.Matrix, c.Preconditioner, c.Variant} }

// Compare sets a run against one other. It pairs the rows by their sources, and a matrix
// that has moved by its content. Cells that a run in progress has yet to reach are left out.
func Compare(old, latest *Run) Comparison {
	return NewPast(slices.Values([]*Run{old})).Compare(latest)
}

// Regressions is [Past.Compare], with a comparison for each earlier run since which a
// cell got worse. It takes the earlier runs newest first, for as long as it needs them.
func Regressions(latest *Run, earlier iter.Seq[*Run]) []Comparison {
	past, read := new(Past), 0
	for old := range earlier {
		past.add(old)
		read++
		// Asking only at each power of two keeps the work linear.
		if read&(read-1) == 0 && past.follow(latest).settled() {
			break
		}
	}
	found := slices.DeleteFunc(past.follow(latest).comparisons(), func(c Comparison) bool { return len(c.Worse) == 0 })
	if len(found) == 0 {
		return nil
	}
	return found
}

// Compare sets each cell of a run against its last verdict, so that an incomplete night
// can neither hide a change nor have it reported twice. Old is the newest run that
// has any verdict or time-out.
func (p *Past) Compare(latest *Run) Comparison {
	l := p.follow(latest)
	all := l.comparisons()
	c := all[0]
	for _, earlier := range all[1:] {
		if earlier.Compared == 0 {
			continue
		}
		c.Compared += earlier.Compared
		c.Earlier = append(c.Earlier, Reference{earlier.Old, earlier.Differences, earlier.Compared})
		for _, t := range []trend{worse, better, other, apart} {
			for _, change := range *earlier.list(t) {
				change.Since = earlier.Old
				*c.list(t) = append(*c.list(t), change)
			}
		}
	}
	c.Drifted = l.drifted()
	return c
}

func (c *Comparison) list(t trend) *[]Change {
	return [...]*[]Change{worse: &c.Worse, better: &c.Better, other: &c.Other, apart: &c.Apart}[t]
}

// comparisons has one for each earlier run, and at least one. A cell is in that of its reference.
func (l lineage) comparisons() []Comparison {
	all := make([]Comparison, max(len(l.earlier), 1))
	for k := range all {
		all[k] = Comparison{New: l.latest.id, Differences: []string{}, Worse: []Change{}, Better: []Change{}, Other: []Change{}, Apart: []Change{}}
	}
	for c := range l.courses() {
		was, found := c.reference(l.latest.settings)
		switch {
		case found:
			all[was.age].add(c.change(was.outcome, c.is), trendOf(was.outcome, c.is, l.latest.settings))
		case c.is.status != score.Unavailable:
			all[0].Added.add(c.change(outcome{}, c.is), l.lackedBefore(c))
		}
	}
	for k, old := range l.earlier {
		if k == 0 || all[k].Compared > 0 {
			all[k].Old, all[k].OldStarted, all[k].Differences = old.id, old.started, differences(old, l.latest, l.rows[k])
		}
	}
	all[0].Removed = l.removed()
	return all
}

func (c *Comparison) add(change Change, t trend) {
	c.Compared++
	if t != unchanged {
		*c.list(t) = append(*c.list(t), change)
	}
}

func (u *Unmatched) add(change Change, name string) {
	u.Cells = append(u.Cells, change)
	if !slices.Contains(u.Names, name) {
		u.Names = append(u.Names, name)
	}
}

// lackedBefore names what the previous run lacks to have a cell.
func (l lineage) lackedBefore(c course) string {
	switch {
	case len(l.earlier) == 0:
		return c.matrix
	case l.rows[0][c.row] == unpaired:
		return l.latest.rows[c.row].labelBeside(l.earlier[0])
	}
	return l.earlier[0].lacks(c.is.column)
}

// removed returns the cells that the previous run evaluated and the latest does not have.
func (l lineage) removed() (u Unmatched) {
	if len(l.earlier) == 0 {
		return u
	}
	inLatest := inverse(l.rows[0], len(l.earlier[0].rows))
	for j, row := range l.earlier[0].rows {
		for k, was := range row.outcomes {
			if was.status == score.Unavailable {
				continue
			}
			gone := newChange(row.name, was.column, was, outcome{})
			if inLatest[j] == unpaired {
				u.add(gone, row.labelBeside(l.latest))
			} else if _, stays := l.latest.rows[inLatest[j]].find(was.column, k); !stays {
				u.add(gone, l.latest.lacks(was.column))
			}
		}
	}
	return u
}

package grid

import (
	"iter"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/score"
)

// A course is one cell through the runs.
type course struct {
	row     int // in the latest run
	matrix  string
	is      outcome
	before  []pastOutcome // newest first, from the runs that have the cell
	pending bool          // the run goes on, and has yet to reach it
}

// A pastOutcome is from the earlier run of that age. The previous run has the age 0.
type pastOutcome struct {
	outcome
	age int
}

// courses yields each cell of the latest run.
func (l lineage) courses() iter.Seq[course] {
	return func(yield func(course) bool) {
		for i, row := range l.latest.rows {
			for k, is := range row.outcomes {
				c := course{row: i, matrix: row.name, is: is, pending: l.latest.inProgress && is.missing()}
				for age, old := range l.earlier {
					if l.rows[age][i] == unpaired {
						continue
					}
					if was, found := old.rows[l.rows[age][i]].find(is.column, k); found {
						c.before = append(c.before, pastOutcome{was, age})
					}
				}
				if !yield(c) {
					return
				}
			}
		}
	}
}

// settled reports whether no further run could change the reference of a cell.
func (l lineage) settled() bool {
	for c := range l.courses() {
		if !c.is.missing() && !slices.ContainsFunc(c.before, pastOutcome.decided) {
			return false
		}
	}
	return !l.guessed
}

func (c course) change(was, is outcome) Change { return newChange(c.matrix, c.is.column, was, is) }

// reference returns the outcome with which the cell is compared, if there is one.
func (c course) reference(s Settings) (was pastOutcome, found bool) {
	if len(c.before) == 0 || c.pending {
		return was, false
	}
	attempts := slices.DeleteFunc(slices.Clone(c.before), pastOutcome.missing)
	last := slices.IndexFunc(attempts, pastOutcome.decided)
	switch {
	case c.is.missing(): // it is listed on the first night only
		was, found = c.before[0], c.before[0].age == 0
	case len(attempts) == 0:
		was, found = c.before[0], true
	case last < 0:
		was, found = attempts[0], true
	default:
		was, found = pastTimeouts(attempts[last], attempts[:last], c.is, s), true
	}
	return was, found && (was.status != score.Unavailable || c.is.status != score.Unavailable)
}

// pastTimeouts chooses between a cell's last verdict and the time-outs since. One that was
// itself a regression is not reported again, and the recovery from it is.
func pastTimeouts(verdict pastOutcome, timeouts []pastOutcome, is outcome, s Settings) pastOutcome {
	reported := slices.IndexFunc(timeouts, func(t pastOutcome) bool { return trendOf(verdict.outcome, t.outcome, s) == worse })
	t := trendOf(verdict.outcome, is, s)
	switch {
	case is.status == score.Timeout && len(timeouts) > 0 && (reported >= 0 || t != worse):
		return timeouts[0]
	case reported >= 0 && t == unchanged:
		return timeouts[reported]
	}
	return verdict
}

// drifted returns the cells that went past the factor in steps too small to be regressions,
// or in one that an earlier night reported.
func (l lineage) drifted() (changes []Change) {
	s := l.latest.settings
	for c := range l.courses() {
		best, found := c.fastest()
		if !found || c.is.status != score.Converged || !rose(best.iterations, c.is.iterations, s) {
			continue
		}
		// A step past the factor from the reference itself is a regression, and is listed as that.
		was, _ := c.reference(s)
		if was.age == best.age || was.status == score.Converged && !was.uncounted && rose(was.iterations, c.is.iterations, s) {
			continue
		}
		change := c.change(best.outcome, c.is)
		change.Since = l.earlier[best.age].id
		changes = append(changes, change)
	}
	return changes
}

// fastest returns the newest of the earlier outcomes that solved the cell in the fewest iterations.
func (c course) fastest() (best pastOutcome, found bool) {
	for _, was := range c.before {
		if was.grade() == gradeSolved && was.iterations > 0 && (!found || was.iterations < best.iterations) {
			best, found = was, true
		}
	}
	return best, found
}

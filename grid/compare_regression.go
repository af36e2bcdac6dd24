package grid

import (
	"cmp"
	"iter"

	"github.com/pcgsgrid/pcgsgrid/score"
)

// A trend is the list of a [Comparison] in which a cell belongs.
type trend int

const (
	unchanged trend = iota
	worse
	better
	other
	apart
)

// leastRise keeps a step such as from 2 to 5 iterations from being a regression.
const leastRise = 5

// trend is the one place that decides what is a regression.
func (c Change) trend(s Settings) trend {
	rose := func(from, to int) bool {
		return to >= from+leastRise && float64(to) > cmp.Or(s.IterationFactor, 2)*float64(from)
	}
	was, is := c.OldStatus, c.NewStatus
	switch {
	// A time-out says something only if it came long after the other run had converged.
	case was == score.Converged && is == score.Timeout && rose(c.OldIterations, c.NewIterations):
		return worse
	case was == score.Timeout && is == score.Converged && !c.NewDoubtful && rose(c.NewIterations, c.OldIterations):
		return better
	case was != is && (!was.Numerical() || !is.Numerical()):
		return apart

	case c.NewDoubtful && was == score.Superficial:
		return other
	case c.NewDoubtful && !c.OldDoubtful:
		return worse
	case c.OldDoubtful && !c.NewDoubtful && is == score.Converged:
		return better

	// Before the scores, which another div or size could have raised all the same.
	case was == score.Converged && is == score.Converged && rose(c.OldIterations, c.NewIterations):
		return worse
	case merit(is, c.NewScore) < merit(was, c.OldScore):
		return worse
	case merit(is, c.NewScore) > merit(was, c.OldScore):
		return better
	case was != is:
		return other
	case is == score.Converged && rose(c.NewIterations, c.OldIterations):
		return better
	}
	return unchanged
}

func merit(s score.Status, points int) int {
	switch s {
	case score.Converged:
		return 1 + points
	case score.Superficial:
		return -1
	}
	return 0
}

// Regressions compares each cell of a run with the last earlier run that has a
// numerical verdict on it, so that one interrupted night cannot hide a change for
// good. It takes the earlier runs newest first, for as long as it needs them, and
// returns the comparisons in which a cell got worse.
func Regressions(latest *Run, earlier iter.Seq[*Run]) (found []Comparison) {
	// An open cell has yet to meet a verdict. Its number is the most iterations
	// after which it timed out in the runs between.
	open, previous := map[CellName]int{}, true
	for name, c := range latest.cells() {
		if c.Status != score.Unavailable {
			open[name] = 0
		}
	}
	for old := range earlier {
		c, changes := match(old, latest)
		for _, change := range changes {
			between, isOpen := open[change.Name()]
			// A time-out that was a regression on an earlier night is not one again.
			then := change
			then.NewIterations = between
			reported := change.NewStatus == score.Timeout && then.trend(latest.Settings) == worse
			if previous || isOpen && !reported {
				c.add(change, latest.Settings)
			}
			if change.OldStatus.Numerical() {
				delete(open, change.Name())
			} else if isOpen {
				open[change.Name()] = max(between, change.OldIterations)
			}
		}
		if len(c.Worse) > 0 {
			found = append(found, c)
		}
		previous = false
		if len(open) == 0 {
			break
		}
	}
	return found
}

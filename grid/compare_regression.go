package grid

import (
	"cmp"
	"math"
	"time"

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

// trendOf is the one place that decides what is a regression. Better is worse the other way round.
func trendOf(was, is outcome, s Settings) trend {
	was, is = onEqualTerms(was, is)
	switch {
	case isWorse(was, is, s):
		return worse
	case isWorse(is, was, s):
		return better
	case was.decided() != is.decided() || !is.decided() && was.status != is.status:
		return apart
	case was.status != is.status || was.score != is.score:
		return other
	case is.status == score.Converged && (rose(was.iterations, is.iterations, s) || rose(is.iterations, was.iterations, s)):
		return other
	}
	return unchanged
}

// A grade is a kind of verdict. The higher is the better.
type grade int

// A superficial answer is a failure passed off as success, which does more harm than one that is
// admitted. A crash is lower still, so that a new one never passes. A doubtful answer has a small
// residual, and on some matrices is the best to be had.
const (
	gradeCrashed grade = iota
	gradeSuperficial
	gradeFailed
	gradeDoubtful
	gradeSolved
)

func (o outcome) grade() grade {
	switch {
	case o.status == score.Crashed:
		return gradeCrashed
	case o.status == score.Superficial:
		return gradeSuperficial
	case o.status != score.Converged:
		return gradeFailed
	case o.doubtful:
		return gradeDoubtful
	}
	return gradeSolved
}

// errorFactor is the rise in the error of a doubtful answer that is more than rounding's luck.
const errorFactor = 10

// isWorse has no cycles: each step that it accepts lowers the grade, or else lowers
// neither the error nor, at the same error, the iterations.
func isWorse(was, is outcome, s Settings) bool {
	switch {
	// A time-out says something only if it came long after the other run had converged.
	case was.status == score.Converged && is.status == score.Timeout:
		return !was.uncounted && rose(was.iterations, is.iterations, s) || hung(was, is)
	case !was.decided() || !is.decided():
		return false
	case was.grade() != is.grade():
		return is.grade() < was.grade()
	case is.grade() == gradeDoubtful:
		return is.error() > errorFactor*was.error() || is.error() >= was.error() && slower(was, is, s)
	}
	return is.grade() == gradeSolved && slower(was, is, s)
}

// slower goes by the iterations before the scores, which another div or size moves too.
func slower(was, is outcome, s Settings) bool {
	return rose(was.iterations, is.iterations, s) || is.score < was.score && is.iterations >= was.iterations
}

// hung reports whether an outside method timed out under a limit that no slow night explains.
// Its iterations cannot tell, since it is ended before it reports them.
func hung(was, is outcome) bool {
	const slowest, leastLimit = 100, time.Second
	return is.library != "" && is.limit >= leastLimit && is.limit.Seconds() > slowest*was.seconds
}

// leastRise keeps a step such as from 2 to 5 iterations from being a regression.
const leastRise = 5

func rose(from, to int, s Settings) bool {
	return to >= from+leastRise && float64(to) > cmp.Or(s.IterationFactor, 2)*float64(from)
}

// onEqualTerms leaves out a figure that only one run measured, since measuring it is no change.
func onEqualTerms(was, is outcome) (_, _ outcome) {
	if was.status != score.Converged || is.status != score.Converged {
		return was, is
	}
	if (was.backwardError == nil) != (is.backwardError == nil) {
		was.doubtful, is.doubtful = was.doubtedByTrueError, is.doubtedByTrueError
		was.backwardError, is.backwardError = nil, nil
	}
	if was.uncounted || is.uncounted {
		was.iterations, was.score, is.iterations, is.score = 0, 0, 0, 0
	}
	if was.trueError == nil || is.trueError == nil {
		was.trueError, is.trueError = nil, nil
	}
	return was, is
}

// error is the larger of the errors that were measured. NaN counts as infinite.
func (o outcome) error() (largest float64) {
	for _, e := range []*Number{o.trueError, o.backwardError} {
		if e != nil {
			largest = max(largest, float64(*e))
		}
	}
	if math.IsNaN(largest) {
		return math.Inf(1)
	}
	return largest
}

func newChange(matrix string, c column, was, is outcome) Change {
	was, is = onEqualTerms(was, is)
	change := Change{
		Matrix: matrix, Preconditioner: c.preconditioner, Variant: c.variant,
		OldStatus: was.status, OldScore: was.score, OldDoubtful: was.doubtful, OldIterations: was.iterations, OldInapplicable: was.inapplicable,
		NewStatus: is.status, NewScore: is.score, NewDoubtful: is.doubtful, NewIterations: is.iterations, NewInapplicable: is.inapplicable,
	}
	if was.doubtful && is.doubtful {
		change.OldError, change.NewError = Number(was.error()), Number(is.error())
	}
	return change
}

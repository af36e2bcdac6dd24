package grid

import (
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// upgrade fills in what the release that stored a run did not record.
func (r *Run) upgrade() {
	for _, row := range r.Rows {
		for k := range row.Cells {
			c := &row.Cells[k]
			if c.Status == score.Converged && c.Solve.BackwardError == nil {
				c.Doubtful = setting.Doubts(r.Settings, nil, c.Solve.TrueError)
			}
			if c.Cause == "" && c.Reason != "" && c.Library == "" {
				c.Cause = releasedCause(row, c)
			}
		}
	}
}

// releasedReasons has the words of the releases that stored no causes. The first that
// fits counts. These texts are part of the stored format, so they never follow a message.
var releasedReasons = []struct {
	status score.Status // empty for any
	words  string
	cause  score.Cause
}{
	{score.Unavailable, "not in the store; shard ", score.CauseNoMatrix},
	{score.Unavailable, "not in the store", score.CauseNotStored},
	{score.Unavailable, "the run reached its deadline", score.CauseDeadline},
	{score.Unavailable, "in another shard", score.CauseOtherShard},
	{score.Unavailable, "the run has not finished", score.CausePending},
	{score.Unavailable, "", score.CauseInterrupted},
	{score.Timeout, "during the set-up", score.CauseSetupTimeout},
	{score.Timeout, "", score.CauseSolveTimeout},
	{score.SetupFailed, "singular to working precision", score.CauseSingular},
	{score.SetupFailed, "structurally singular", score.CauseStructurallySingular},
	{score.SetupFailed, "zero pivot", score.CauseZeroPivot},
	{score.SetupFailed, "missing pivot", score.CauseZeroPivot},
	{score.SetupFailed, "fill limit", score.CauseFillLimit},
	{score.SetupFailed, "non-finite factor", score.CauseNonFinite},
	{score.SetupFailed, "not finite, so it cannot be scaled", score.CauseNonFinite},
	{score.SetupFailed, "and the machine has", score.CauseMemory},
	{score.SetupFailed, "", score.CauseError},
	{score.Abandoned, "the residual rose", score.CauseResidualRose},
	{score.Abandoned, "", score.CauseTooSlow},
	{"", " is not symmetric: ", score.CauseUnsymmetric},
	{"", " is indefinite or numerically singular: ", score.CauseIndefinite},
	{score.Breakdown, "", score.CauseZeroDenominator},
	{score.Diverged, "", score.CauseNonFinite},
}

func releasedCause(row Row, c *Cell) score.Cause {
	switch {
	case c.Inapplicable:
		return score.CauseInapplicable
	case c.Status == score.Unavailable && row.Error != "":
		return score.CauseNoMatrix
	}
	for _, r := range releasedReasons {
		if (r.status == "" || r.status == c.Status) && strings.Contains(c.Reason, r.words) {
			return r.cause
		}
	}
	return score.CauseError
}

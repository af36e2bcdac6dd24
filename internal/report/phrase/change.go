package phrase

import (
	"fmt"

	"github.com/dustin/go-humanize/english"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// Change shows a cell's two verdicts, and the iterations where they decide.
func Change(c grid.Change) string {
	// Where the score does not move with the iterations, it does not explain the change.
	unexplained := c.OldScore == c.NewScore || c.OldScore < c.NewScore && c.OldIterations < c.NewIterations
	byIterations := c.OldStatus == c.NewStatus && c.OldDoubtful == c.NewDoubtful && unexplained ||
		c.OldStatus == score.Timeout || c.NewStatus == score.Timeout
	verdict := func(s score.Status, points int, doubtful bool, iterations int) string {
		text := string(s)
		if s == score.Converged {
			text = fmt.Sprintf("converged, score %d", points)
		}
		if doubtful {
			text += ", doubtful"
		}
		if byIterations && iterations > 0 {
			text += " (" + Plural(iterations, "iteration") + ")"
		}
		return text
	}
	return verdict(c.OldStatus, c.OldScore, c.OldDoubtful, c.OldIterations) + " → " + verdict(c.NewStatus, c.NewScore, c.NewDoubtful, c.NewIterations)
}

// A ChangeGroup is one list of a comparison, with its heading.
type ChangeGroup struct {
	Heading string
	Changes []grid.Change
}

// ChangeGroups returns the lists of a comparison that are not empty, regressions first.
func ChangeGroups(c grid.Comparison) (groups []ChangeGroup) {
	for _, g := range []ChangeGroup{
		{"Worse", c.Worse}, {"Better", c.Better}, {"Another kind of failure", c.Other},
		{"Timed out or unavailable in one run (no regression)", c.Apart},
	} {
		if len(g.Changes) > 0 {
			groups = append(groups, g)
		}
	}
	return groups
}

// Changes sums up a comparison.
func Changes(c grid.Comparison) string {
	apart := " timed out or " + english.PluralWord(len(c.Apart), "was", "were") + " unavailable in one run"
	switch {
	case c.Compared == 0:
		return "nothing can be compared: no cell was evaluated in both runs"
	case c.Compared == len(c.Apart):
		return "nothing can be compared: " + Plural(len(c.Apart), "cell") + apart
	}
	var parts []string
	switch worse, better := len(c.Worse), len(c.Better); {
	case worse+better+len(c.Other) == 0:
		parts = []string{"no verdict or score changed in " + Plural(c.Compared-len(c.Apart), "cell")}
	case worse+better == 0:
		parts = []string{"no cell got worse or better"}
	case worse == 0:
		parts = []string{"no cell got worse", Int(better) + " got better"}
	case better == 0:
		parts = []string{Plural(worse, "cell") + " got worse", "none better"}
	default:
		parts = []string{Plural(worse, "cell") + " got worse", Int(better) + " better"}
	}
	if len(c.Other) > 0 {
		parts = append(parts, Int(len(c.Other))+english.PluralWord(len(c.Other), " fails", " fail")+" in another way")
	}
	if len(c.Apart) > 0 {
		parts = append(parts, Int(len(c.Apart))+apart)
	}
	return List(parts)
}

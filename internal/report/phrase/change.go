package phrase

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// Change shows a cell's two verdicts, with the iterations or errors where they decide.
func Change(c grid.Change) string {
	was := side{grid.Cell{Status: c.OldStatus, Score: c.OldScore, Doubtful: c.OldDoubtful, Inapplicable: c.OldInapplicable}, c.OldIterations, c.OldError}
	is := side{grid.Cell{Status: c.NewStatus, Score: c.NewScore, Doubtful: c.NewDoubtful, Inapplicable: c.NewInapplicable}, c.NewIterations, c.NewError}
	since := ""
	if c.Since != "" {
		since = " in run " + c.Since
	}
	return was.text(c) + since + " → " + is.text(c)
}

// A side is the old or the new half of a change.
type side struct {
	grid.Cell
	iterations int
	error      grid.Number
}

func (s side) text(c grid.Change) string {
	text := Status(s.Status)
	switch {
	case s.Status == "":
		return "absent"
	case s.Inapplicable:
		text = Verdict(&s.Cell)
	case s.Status == score.Converged && (s.Score > 0 || s.iterations > 0): // else it has no score
		text = fmt.Sprintf("converged, score %d", s.Score)
	}
	if s.Doubtful {
		text += ", doubtful"
	}
	if c.OldError != c.NewError {
		text += ", error " + Rough(float64(s.error))
	}
	if s.iterations > 0 && needsIterations(c) {
		text += " (" + Plural(s.iterations, "iteration") + ")"
	}
	return text
}

// needsIterations reports whether the verdicts and scores alone would not explain a change.
func needsIterations(c grid.Change) bool {
	switch {
	case c.OldStatus == score.Timeout || c.NewStatus == score.Timeout:
		return true
	case c.OldStatus != c.NewStatus || c.OldDoubtful != c.NewDoubtful:
		return false
	case c.OldScore == c.NewScore || c.Since != "":
		return true
	}
	// A score that moves the same way as the iterations has another div or size.
	return c.OldIterations != c.NewIterations && (c.OldScore < c.NewScore) == (c.OldIterations < c.NewIterations)
}

// OldRun names the run with which a comparison is made.
func OldRun(c grid.Comparison) string {
	if c.Baseline {
		return "the baseline " + c.Old
	}
	return "run " + c.Old
}

// Since is the sentence that sums up a comparison.
func Since(c grid.Comparison) string { return "Since " + OldRun(c) + ", " + Changes(c) + "." }

// A ChangeGroup is one list of a comparison, with its heading.
type ChangeGroup struct {
	Heading string
	Changes []grid.Change
}

// ChangeGroups returns the lists of a comparison that are not empty, regressions first.
func ChangeGroups(c grid.Comparison) (groups []ChangeGroup) {
	other := "Neither worse nor better"
	if onlyFailures(c.Other) {
		other = "Another kind of failure"
	}
	for _, g := range []ChangeGroup{
		{"Worse", c.Worse}, {"Better", c.Better}, {other, c.Other},
		{"Timed out or unavailable in one run (no regression)", c.Apart},
		{"Drifted past the iteration factor (no regression)", c.Drifted},
	} {
		if len(g.Changes) > 0 {
			groups = append(groups, g)
		}
	}
	return groups
}

func onlyFailures(changes []grid.Change) bool {
	return !slices.ContainsFunc(changes, func(c grid.Change) bool { return c.NewStatus == score.Converged })
}

// StandIn introduces the differences from a run that stood in for the previous one.
func StandIn(r grid.Reference) string {
	return fmt.Sprintf("From run %s, which has the last verdict on %s", r.Old, Plural(r.Compared, "cell"))
}

// Drift names the cell that has drifted furthest, or returns "" if none has.
func Drift(c grid.Comparison, names Names) string {
	if len(c.Drifted) == 0 {
		return ""
	}
	most := slices.MaxFunc(c.Drifted, func(a, b grid.Change) int {
		return cmp.Compare(float64(a.NewIterations)/float64(a.OldIterations), float64(b.NewIterations)/float64(b.OldIterations))
	})
	subject := "1 cell has drifted past the iteration factor since its best run:"
	if len(c.Drifted) > 1 {
		subject = Plural(len(c.Drifted), "cell") + " have drifted past the iteration factor since their best runs, most of all"
	}
	return fmt.Sprintf("%s %s, %s, from %s in run %s to %s.",
		subject, most.Matrix, names.Cell(most.Preconditioner, most.Variant), Plural(most.OldIterations, "iteration"), most.Since, Int(most.NewIterations))
}

// Changes sums up a comparison, and says what it leaves out.
func Changes(c grid.Comparison) string {
	clauses, standIns := []string{verdicts(c)}, 0
	for _, r := range c.Earlier {
		standIns += r.Compared
	}
	if standIns > 0 {
		clauses = append(clauses, Plural(standIns, "cell")+" had no verdict in that run and "+english.PluralWord(standIns, "was", "were")+" compared with an earlier one")
	}
	var unmatched []string
	if n := len(c.Added.Cells); n > 0 {
		unmatched = append(unmatched, Plural(n, "new cell")+" ("+some(c.Added.Names)+")")
	}
	if n := len(c.Removed.Cells); n > 0 {
		unmatched = append(unmatched, Plural(n, "removed cell")+" ("+some(c.Removed.Names)+")")
	}
	if unmatched != nil {
		verb := english.PluralWord(len(c.Added.Cells)+len(c.Removed.Cells), " was", " were")
		clauses = append(clauses, List(unmatched)+verb+" not compared")
	}
	return strings.Join(clauses, "; ")
}

// some lists a few names, and counts the rest.
func some(names []string) string {
	const few = 3
	if len(names) <= few+1 {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %s more", strings.Join(names[:few], ", "), Int(len(names)-few))
}

// verdicts sums up the cells that were compared.
func verdicts(c grid.Comparison) string {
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
	if !onlyFailures(c.Other) {
		parts = append(parts, Int(len(c.Other))+" changed in another way")
	} else if len(c.Other) > 0 {
		parts = append(parts, Int(len(c.Other))+english.PluralWord(len(c.Other), " fails", " fail")+" in another way")
	}
	if len(c.Apart) > 0 {
		parts = append(parts, Int(len(c.Apart))+apart)
	}
	return List(parts)
}

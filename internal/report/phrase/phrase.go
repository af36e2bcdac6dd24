// Package phrase puts numbers and results into words, alike for the terminal and the pages.
package phrase

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/dustin/go-humanize"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// Int groups the digits of n.
func Int(n int) string { return humanize.Comma(int64(n)) }

// Plural returns "1 cell" or "2 cells", and knows "matrix".
func Plural(n int, noun string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(noun, "matrix"):
		noun = strings.TrimSuffix(noun, "x") + "ces"
	default:
		noun += "s"
	}
	return Int(n) + " " + noun
}

// List returns "a, b and c".
func List(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " and " + items[len(items)-1]
}

// Norm shows a norm to three digits, or "–" for none.
func Norm(x *grid.Number) string {
	if x == nil {
		return "–"
	}
	return strings.TrimPrefix(strconv.FormatFloat(float64(*x), 'e', 2, 64), "+")
}

// Amount shows at least three digits of a quantity, without an exponent.
func Amount(x float64) string {
	switch {
	case x >= 99.95:
		return Int(int(math.Round(x)))
	case x >= 9.995:
		return strconv.FormatFloat(x, 'f', 1, 64)
	}
	return strconv.FormatFloat(x, 'f', 2, 64)
}

// Seconds shows a time to three digits.
func Seconds(s float64) string {
	switch {
	case s < 1e-3:
		return Amount(s*1e6) + " µs"
	case s < 1:
		return Amount(s*1e3) + " ms"
	case s < 100:
		return Amount(s) + " s"
	}
	return (time.Duration(s) * time.Second).String()
}

// Range shows how far a count moves in the trials, or "" if there were none.
func Range(c grid.Count, trials int) string {
	if trials == 0 {
		return ""
	}
	return fmt.Sprintf(" (%d–%d)", c.Min, c.Max)
}

// Count shows a count with its range.
func Count(c grid.Count, trials int) string { return strconv.Itoa(c.N) + Range(c, trials) }

// Verdict shows a status, with the score where there is one.
func Verdict(s score.Status, points int) string {
	if s == score.Converged {
		return fmt.Sprintf("converged, score %d", points)
	}
	return string(s)
}

// Change shows a cell's two verdicts.
func Change(c grid.Change) string {
	return Verdict(c.OldStatus, c.OldScore) + " → " + Verdict(c.NewStatus, c.NewScore)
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
	if c.Compared == 0 {
		return "the two runs have no cell in common"
	}
	if len(ChangeGroups(c)) == 0 {
		return "no verdict or score changed in " + Plural(c.Compared, "cell")
	}
	parts := []string{Plural(len(c.Worse), "cell") + " got worse", Int(len(c.Better)) + " better"}
	if len(c.Other) > 0 {
		parts = append(parts, Int(len(c.Other))+" fail in another way")
	}
	if len(c.Apart) > 0 {
		parts = append(parts, Int(len(c.Apart))+" timed out or were unavailable in one run")
	}
	return List(parts)
}

// Caveat warns of settings under which the counts mislead. It is "" for others.
func Caveat(s grid.Settings) string {
	var caveats []string
	if s.Tol > s.TrueTol {
		caveats = append(caveats, fmt.Sprintf("--tol %g is looser than --true-tol %g, so a solve that meets its own tolerance can count as superficial.", s.Tol, s.TrueTol))
	}
	if slices.Contains(s.Variants, krylov.Improved1ISRV2) {
		caveats = append(caveats, "Improved1-ISRV2 needs Mᵀ, so a preconditioner with no explicit M is a problem case for it.")
	}
	return strings.Join(caveats, " ")
}

// Printable replaces control characters, so that a name cannot steer a terminal
// or break an XML file.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// Package phrase puts numbers and results into words, alike for the terminal and the pages.
package phrase

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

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

// Were returns "1 cell was" or "2 cells were".
func Were(n int, noun string) string { return Plural(n, noun) + english.PluralWord(n, " was", " were") }

// firstWord matches a text that begins with a word of English. A letter alone, other than "a", is a symbol.
var firstWord = regexp.MustCompile(`^(a|[a-z][a-z'-]+)([,:;]?(\s|$))`)

// Capital begins a text with a capital letter, unless it begins with a symbol, a parameter or
// a file's name. A capital would make another of those: of α, one that reads as A.
func Capital(text string) string {
	if !firstWord.MatchString(text) {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// List returns "a, b and c".
func List(items []string) string { return english.WordSeries(items, "and") }

// Norm shows a norm to three digits, or "–" for none.
func Norm(x *grid.Number) string {
	if x == nil {
		return "–"
	}
	return strings.TrimPrefix(strconv.FormatFloat(float64(*x), 'e', 2, 64), "+")
}

// Rough shows a number to two digits, as in 0.64, 330 or 1.9e-13.
func Rough(x float64) string {
	if size := math.Abs(x); size >= 0.001 && size < 1e4 || size == 0 {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 1, 64), 64)
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return strings.NewReplacer(".0e+0", "e", ".0e+", "e", ".0e-0", "e-", ".0e", "e", "e+0", "e", "e-0", "e-", "+", "").Replace(strconv.FormatFloat(x, 'e', 1, 64))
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

// Caveat warns of settings under which the counts mislead. It is "" for others.
func Caveat(s grid.Settings) string {
	var caveats []string
	if s.Tol > s.TrueTol {
		caveats = append(caveats, fmt.Sprintf("--tol %g is looser than --true-tol %g, so a solve that meets its own tolerance can count as superficial.", s.Tol, s.TrueTol))
	}
	if s.GiveUp {
		caveats = append(caveats, "--give-up abandons many solves that would have ended as superficial, so that count is too low.")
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

// Doubt says what makes a cell doubtful.
func Doubt(c *grid.Cell, s grid.Settings) string {
	backwardLimit, errorLimit := s.DoubtLimits()
	var reasons []string
	over := func(what string, e *grid.Number, limit float64) {
		if e != nil && !(float64(*e) <= limit) {
			reasons = append(reasons, fmt.Sprintf("a %s of %s (the limit is %s)", what, Rough(float64(*e)), Rough(limit)))
		}
	}
	over("true error", c.Solve.TrueError, errorLimit)
	over("backward error", c.Solve.BackwardError, backwardLimit)
	return List(reasons)
}

// Accuracy shows the error of an answer: the true one, or else the backward one.
func Accuracy(s *grid.Solve) string {
	switch {
	case s.TrueError != nil:
		return "true error " + Rough(float64(*s.TrueError))
	case s.BackwardError != nil:
		return "backward error " + Rough(float64(*s.BackwardError))
	}
	return "true residual " + Rough(float64(s.TrueResidual))
}

// Verdict is a cell's status in a word or two.
func Verdict(c *grid.Cell) string {
	switch {
	case c.Doubtful:
		return "converged, doubtful"
	case c.Inapplicable:
		return "does not apply"
	}
	return Status(c.Status)
}

// Meaning puts a cell's verdict in words, where those of its status would claim more than is
// known, as of a library's own solve. It is "" for any other cell.
func Meaning(c *grid.Cell) string {
	switch {
	case c.Inapplicable:
		return "does not apply to this matrix, and is in no count"
	case c.Variant != krylov.Native:
		return ""
	case c.Status == score.Superficial:
		return "superficial convergence: the solver claims it, but the true residual does not confirm it"
	case c.Status == score.MaxIter, c.Status == score.Breakdown, c.Status == score.Diverged && c.Cause != score.CauseNonFinite:
		return Status(c.Status) + ": the solver itself says that it did not converge"
	}
	return ""
}

package reuse

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
)

// A Rule says when M is built anew.
type Rule struct {
	// Every is the number of steps that one M serves. Zero means until the extra cost of the
	// solves, over that of the first with this M, adds up to a set-up.
	Every int
}

// Rules returns those to measure on so many steps, the most telling first.
func Rules(steps int) []Rule {
	rules := []Rule{{1}, {steps}}
	if steps > 2 {
		rules = append(rules, Rule{0})
	}
	factor := 2
	if steps > 32 {
		factor = 4
	}
	for every := factor; every < steps; every *= factor {
		rules = append(rules, Rule{every})
	}
	return rules
}

// Phrase follows "build M".
func (r Rule) Phrase(steps int) string {
	switch {
	case r.Every == 0:
		return "when the solves have slowed"
	case r.Every == 1:
		return "at every step"
	case r.Every >= steps:
		return "only once"
	}
	return fmt.Sprintf("every %d steps", r.Every)
}

// KeepsInC returns the expression that is true at a step that keeps M.
func (r Rule) KeepsInC(steps int) string {
	switch {
	case r.Every == 0:
		return "(PetscBool)(extra_solve_time < setup_time)"
	case r.Every >= steps:
		return "PETSC_TRUE"
	}
	return fmt.Sprintf("(PetscBool)(step %% %d != 0)", r.Every)
}

var runs = regexp.MustCompile(`\d+\.\d+|\d+|\D`)

// NaturalOrder compares names with their numbers by value, so that step2 comes before step10, and t0.25 before t0.5.
func NaturalOrder(a, b string) int {
	x, y := runs.FindAllString(a, -1), runs.FindAllString(b, -1)
	for k := range min(len(x), len(y)) {
		if order := compareRuns(x[k], y[k]); order != 0 {
			return order
		}
	}
	return len(x) - len(y)
}

func compareRuns(a, b string) int {
	isNumber := func(s string) bool { return s[0] >= '0' && s[0] <= '9' }
	if !isNumber(a) || !isNumber(b) {
		return strings.Compare(a, b)
	}
	wholeA, fractionA, _ := strings.Cut(strings.TrimLeft(a, "0"), ".")
	wholeB, fractionB, _ := strings.Cut(strings.TrimLeft(b, "0"), ".")
	return cmp.Or(len(wholeA)-len(wholeB), strings.Compare(wholeA, wholeB), strings.Compare(fractionA, fractionB))
}

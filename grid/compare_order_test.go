package grid

import (
	"fmt"
	"slices"
	"testing"
)

// grades has cells of each kind of verdict, from worst to best, with scores that need not follow the iterations.
func grades() [][]string {
	var doubtful, solved []string
	for _, iterations := range []int{2, 10, 18, 25, 60} {
		for _, points := range []int{0, 5, 10} {
			solved = append(solved, fmt.Sprint("converged ", iterations, points))
			for _, e := range []float64{1e-3, 4e-3, 2e-2} {
				doubtful = append(doubtful, fmt.Sprint("doubtful ", iterations, points, e))
			}
		}
	}
	return [][]string{{"crashed"}, {"superficial 9"}, {"maxiter 100", "breakdown 3", "diverged 7", "abandoned 50", "setup_failed", "inapplicable"}, doubtful, solved}
}

func TestTheOrderOfAComparisonIsTotalOverGradesAndHasNoCycle(t *testing.T) {
	kinds := grades()
	cells := append(slices.Concat(kinds...), "timeout 0", "timeout 30", "timeout 7000", "unavailable")
	gradeOf := func(cell string) int {
		return slices.IndexFunc(kinds, func(kind []string) bool { return slices.Contains(kind, cell) })
	}
	trends := map[[2]string]string{}
	for _, a := range cells {
		for _, b := range cells {
			trends[[2]string{a, b}] = trendBetween(a, b, 0)
		}
	}
	opposite := map[string]string{"worse": "better", "better": "worse", "same": "same", "other": "other", "apart": "apart", "not compared": "not compared"}
	for pair, trend := range trends {
		was, is := pair[0], pair[1]
		if back := trends[[2]string{is, was}]; back != opposite[trend] {
			t.Errorf("%s → %s is %s, and the way back %s", was, is, trend, back)
		}
		if gradeOf(is) >= 0 && gradeOf(is) < gradeOf(was) && trend != "worse" {
			t.Errorf("%s → %s is %s, though the grade fell", was, is, trend)
		}
		if a, b := ended(was), ended(is); a.Doubtful && b.Doubtful && *b.Solve.BackwardError > *a.Solve.BackwardError && trend == "better" {
			t.Errorf("%s → %s is better, though the error rose", was, is)
		}
	}
	// Without a cycle, some cell that is left is always worse than none of the rest.
	for len(cells) > 0 {
		best := slices.IndexFunc(cells, func(is string) bool {
			return !slices.ContainsFunc(cells, func(was string) bool { return trends[[2]string{was, is}] == "worse" })
		})
		if best < 0 {
			t.Fatalf("each of these is worse than another of them: %q", cells)
		}
		cells = slices.Delete(cells, best, best+1)
	}
}

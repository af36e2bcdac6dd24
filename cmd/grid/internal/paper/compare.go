package paper

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/report/published"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// logTolerance is how far a logarithm may lie from the published one.
const logTolerance = 0.1

// A Value is one number of a table, here and in the paper.
type Value struct {
	Here, Paper string
	Differs     bool
}

// A Pair is an entry: its iterations, true residual and true error.
type Pair struct {
	Values   [3]Value
	Computed bool
	Rounding published.Rounding
}

// Agrees reports whether the entry was computed, with the paper's iterations and logarithms.
func (p Pair) Agrees() bool {
	return p.Computed && !p.Values[0].Differs && !p.Values[1].Differs && !p.Values[2].Differs
}

// Pair returns the entry at the given positions in published.Tables.
func (r *Results) Pair(table, row, variant int) Pair {
	t := published.Tables[table]
	want, cell := t.Rows[row].Entries[variant], r.Runs[table].Cell(row, 0, variant)
	p := Pair{Computed: cell.Complete(), Rounding: published.RoundingOf(t.Stop, t.Rows[row].Matrix, published.Variants[variant])}
	switch p.Values[0].Paper = strconv.Itoa(want.Iterations); want.Iterations {
	case published.Breakdown:
		p.Values[0].Paper = "breakdown"
	case published.Stagnation:
		p.Values[0].Paper = "stagnation"
	}
	if p.Computed {
		p.Values[0].Here = ending(cell)
		p.Values[0].Differs = p.Values[0].Here != p.Values[0].Paper
	}
	if want.Iterations == published.Breakdown {
		return p
	}
	p.Values[1].Paper, p.Values[2].Paper = logText(want.Residual), logText(want.Error)
	if s := cell.Solve; s != nil {
		for k, pair := range [][2]float64{{float64(s.TrueResidual), want.Residual}, {float64(*s.TrueError), want.Error}} {
			log := math.Log10(pair[0])
			p.Values[k+1].Here, p.Values[k+1].Differs = logText(log), !(math.Abs(log-pair[1]) <= logTolerance)
		}
	}
	return p
}

// ending names how a solve ended, in the paper's terms. Under a true stopping
// test, the recurrence of a stagnating solve shrinks on until its inner products
// underflow to 0. That late breakdown is stagnation too.
func ending(c *grid.Cell) string {
	switch {
	case c.Status == score.Converged || c.Status == score.Superficial:
		return strconv.Itoa(c.Solve.Iterations)
	case c.Status == score.MaxIter, c.Status == score.Breakdown && c.Solve.Residual < 1e-16:
		return "stagnation"
	}
	return string(c.Status)
}

func logText(log float64) string { return strings.Replace(fmt.Sprintf("%.2f", log), "-", "−", 1) }

// count returns the number of entries of a kind.
func (r *Results) count(kind func(Pair) bool) (count int) {
	for t, table := range published.Tables {
		for i := range table.Rows {
			for v := range published.Variants {
				if kind(r.Pair(t, i, v)) {
					count++
				}
			}
		}
	}
	return count
}

// Computed counts the entries that were computed.
func (r *Results) Computed() int { return r.count(func(p Pair) bool { return p.Computed }) }

// Summary says how many entries agree.
func (r *Results) Summary() string {
	text := fmt.Sprintf("Computed %d of the %d entries of Tables 3 to 5; %d have the paper's iteration count and both its logarithms within %g.",
		r.Computed(), r.count(func(Pair) bool { return true }), r.count(Pair.Agrees), logTolerance)
	var shares []string
	for _, kind := range []struct {
		rounding published.Rounding
		words    string
	}{{published.Firm, "that do not depend on rounding"}, {published.Sensitive, "that depend on rounding"}, {published.Untested, "for which that is not known"}} {
		if computed := r.count(func(p Pair) bool { return p.Computed && p.Rounding == kind.rounding }); computed > 0 {
			agreeing := r.count(func(p Pair) bool { return p.Agrees() && p.Rounding == kind.rounding })
			shares = append(shares, fmt.Sprintf("%d of the %d %s", agreeing, computed, kind.words))
		}
	}
	if shares == nil {
		return text
	}
	return text + " They are " + phrase.List(shares) + "."
}

// summaryStart is how the summary begins in the page of every release.
var summaryStart = regexp.MustCompile(`Computed (\d+) of the \d+ entries`)

// ComputedIn returns the number of entries in a page that [Results.Render] wrote, or 0 for anything else.
func ComputedIn(page []byte) int {
	found := summaryStart.FindSubmatch(page)
	if found == nil {
		return 0
	}
	count, _ := strconv.Atoi(string(found[1]))
	return count
}

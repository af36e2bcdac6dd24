package analysis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/report/diagnosis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Ranking compares contenders (preconditioners, solvers or pairs) on the same cases.
type Ranking struct {
	Measure Measure
	// Contender is a noun for what is ranked, and Case one for a case: "matrix", or
	// "case" with Meaning saying what one is.
	Contender, Case, Meaning string
	// Partner is set if a contender counts with only its best cell on each matrix, and is a noun for what
	// tells its cells apart. Its superficial and doubtful cells all count.
	Partner string
	// Cases counts those in which every contender was evaluated. One that nothing
	// solves is among them.
	Cases int
	// Entries are ordered by cases solved, then by fewest superficial and doubtful
	// cells, then by the measure.
	Entries []Entry
	// Apart are the contenders that do not apply to every case, in the same order. They have
	// no place among the others, since a case to which one does not apply is no failure.
	Apart []Entry
}

// An Entry is one contender's record.
type Entry struct {
	Title                         string
	Position                      int // among the contenders, in the order of the settings
	Solved, Superficial, Doubtful int
	// Cases counts those to which it applies.
	Cases int
	// MeanScore is over its cases, with 0 for one that it did not solve. It is NaN if a score is not known.
	MeanScore float64
	// Ratios are its amount over the least in each case that it solved with a known
	// amount, in rising order.
	Ratios []float64
	// MeanRatio is their geometric mean, or +Inf if there are none.
	MeanRatio float64

	amounts    []float64 // by case, and NaN where it does not apply
	coarseless int       // solved cases in which multigrid was a direct solver
}

// Within returns the number of cases solved within tau times the least amount.
func (e Entry) Within(tau float64) int {
	count, _ := slices.BinarySearch(e.Ratios, math.Nextafter(tau, math.Inf(1)))
	return count
}

// Beats returns the number of cases that e solved for less than other, or solved where other failed.
func (e Entry) Beats(other Entry) (cases int) {
	for k, amount := range e.amounts {
		if theirs := other.amounts[k]; amount < theirs && theirs != Unknown {
			cases++
		}
	}
	return cases
}

// Preconditioners ranks them across all the variants.
func Preconditioners(run *grid.Run, m Measure) Ranking {
	s := run.Settings
	if !rectangular(s) {
		return Ranking{Measure: m, Contender: "preconditioner", Partner: "solver"}.rankByBest(run, titles(s), len(s.Variants), run.Cell)
	}
	r := Ranking{Measure: m, Contender: "preconditioner"}.among(len(s.Variants), "a matrix and a "+SolverNoun(s))
	return r.rank(run, titles(s), len(s.Variants), run.Cell)
}

// Under ranks the preconditioners under the variant at the given position.
func Under(run *grid.Run, variant int, m Measure) Ranking {
	r := Ranking{Measure: m, Contender: "preconditioner", Case: "matrix"}
	return r.rank(run, titles(run.Settings), 1, func(row, p, _ int) *grid.Cell { return run.Cell(row, p, variant) })
}

// Solvers ranks the variants across all the preconditioners.
func Solvers(run *grid.Run, m Measure) Ranking {
	s := run.Settings
	var names []string
	for _, v := range s.Variants {
		names = append(names, phrase.Titles(s).Solver(v))
	}
	at := func(row, v, p int) *grid.Cell { return run.Cell(row, p, v) }
	if !rectangular(s) {
		return Ranking{Measure: m, Contender: SolverNoun(s), Partner: "preconditioner"}.rankByBest(run, names, len(s.Preconditioners), at)
	}
	r := Ranking{Measure: m, Contender: SolverNoun(s)}.among(len(s.Preconditioners), "a matrix and a preconditioner")
	return r.rank(run, names, len(s.Preconditioners), at)
}

// Pairs ranks each preconditioner with each variant.
func Pairs(run *grid.Run, m Measure) Ranking {
	var names []string
	for _, p := range run.Settings.Preconditioners {
		for _, v := range run.Settings.Variants {
			names = append(names, phrase.Titles(run.Settings).Cell(p.Name, v))
		}
	}
	r := Ranking{Measure: m, Contender: "pair", Case: "matrix"}
	return r.rank(run, names, 1, func(row, k, _ int) *grid.Cell { return &run.Rows[row].Cells[k] })
}

// rectangular reports whether every preconditioner makes a pair with every solver. If not,
// a ranking over all cases would count a pair that cannot be formed as a failure.
func rectangular(s grid.Settings) bool {
	return setting.AllPairs(s) == len(s.Preconditioners)*len(s.Variants)
}

// rankByBest is like rank, with a contender's best cell on a matrix as the only case.
func (r Ranking) rankByBest(run *grid.Run, titles []string, perMatrix int, at func(row, contender, part int) *grid.Cell) Ranking {
	r.Case = "matrix"
	r = r.rank(run, titles, 1, func(row, contender, _ int) *grid.Cell {
		best := at(row, contender, 0)
		for part := range perMatrix {
			if c := at(row, contender, part); cmp.Or(precedence(c)-precedence(best), cmp.Compare(r.Measure.Of(c), r.Measure.Of(best))) < 0 {
				best = c
			}
		}
		return best
	})
	all := r.All()
	for k := range all {
		e := &all[k]
		e.Superficial, e.Doubtful = 0, 0
		for row := range run.Rows {
			for part := range perMatrix {
				if c := at(row, e.Position, part); c.Status == score.Superficial {
					e.Superficial++
				} else if c.Doubtful {
					e.Doubtful++
				}
			}
		}
	}
	return r.placing(all)
}

// precedence says which of a contender's cells stands for it, the lowest first.
func precedence(c *grid.Cell) int {
	switch {
	case missing(c): // which leaves the best unknown
		return 0
	case Evaluated(c):
		return 1
	case cell.Formed(c):
		return 2
	}
	return 3
}

func (r Ranking) among(casesPerMatrix int, meaning string) Ranking {
	r.Case = "matrix"
	if casesPerMatrix > 1 {
		r.Case, r.Meaning = "case", meaning
	}
	return r
}

// rank fills in a ranking. Each matrix gives so many cases, and at finds a
// contender's result in one of them.
func (r Ranking) rank(run *grid.Run, titles []string, perMatrix int, at func(row, contender, part int) *grid.Cell) Ranking {
	for k, title := range titles {
		if len(run.Rows) == 0 || cell.Formed(at(0, k, 0)) {
			r.Entries = append(r.Entries, Entry{Title: title, Position: k})
		}
	}
	cells := make([]*grid.Cell, len(r.Entries))
	for row := range run.Rows {
		for part := range perMatrix {
			for k := range cells {
				cells[k] = at(row, r.Entries[k].Position, part)
			}
			if contested(cells) {
				r.add(cells)
			}
		}
	}
	for k := range r.Entries {
		e := &r.Entries[k]
		slices.Sort(e.Ratios)
		e.MeanScore, e.MeanRatio = e.MeanScore/float64(max(e.Cases, 1)), math.Inf(1)
		if len(e.Ratios) > 0 {
			e.MeanRatio = stat.GeometricMean(e.Ratios, nil)
		}
	}
	return r.placing(r.Entries)
}

// placing returns the ranking with these entries in their places.
func (r Ranking) placing(all []Entry) Ranking {
	slices.SortStableFunc(all, func(a, b Entry) int {
		return cmp.Or(b.Solved-a.Solved, a.Superficial+a.Doubtful-b.Superficial-b.Doubtful, cmp.Compare(a.MeanRatio, b.MeanRatio))
	})
	r.Entries, r.Apart = nil, nil
	for _, e := range all {
		if e.Cases == r.Cases {
			r.Entries = append(r.Entries, e)
		} else {
			r.Apart = append(r.Apart, e)
		}
	}
	return r
}

// All returns the entries, and then those that stand apart.
func (r Ranking) All() []Entry { return slices.Concat(r.Entries, r.Apart) }

// contested reports whether every contender had its chance. A solver that does
// not apply to the matrix has had it, provided that another does apply.
func contested(cells []*grid.Cell) bool {
	return slices.ContainsFunc(cells, Evaluated) && !slices.ContainsFunc(cells, missing)
}

// Evaluated reports whether a cell has a verdict.
func Evaluated(c *grid.Cell) bool { return c.Status != score.Unavailable }

func missing(c *grid.Cell) bool { return !Evaluated(c) && !c.Inapplicable }

func (r *Ranking) add(cells []*grid.Cell) {
	r.Cases++
	least := math.Inf(1)
	for _, c := range cells {
		least = min(least, r.Measure.Of(c))
	}
	for k, c := range cells {
		e, amount := &r.Entries[k], r.Measure.Of(c)
		if !Evaluated(c) {
			e.amounts = append(e.amounts, math.NaN())
			continue
		}
		e.Cases++
		e.amounts = append(e.amounts, amount)
		switch {
		case c.Status == score.Superficial:
			e.Superficial++
		case c.Doubtful:
			e.Doubtful++
		case c.Solved():
			e.Solved++
			e.MeanScore += float64(c.Score)
			if !cell.HasIterations(c.Solve) {
				e.MeanScore = math.NaN()
			}
			if diagnosis.CoarselessAMG(c) {
				e.coarseless++
			}
		}
		if amount < Unknown {
			e.Ratios = append(e.Ratios, amount/least)
		}
	}
}

// Best returns the ranking with only so many entries. Up to half of them are from those that
// stand apart, or more if there is room. Their ratios stay those to the least of all the contenders.
func (r Ranking) Best(count int) Ranking {
	r.Apart = r.Apart[:min(len(r.Apart), max(count/2, count-len(r.Entries)))]
	r.Entries = r.Entries[:min(len(r.Entries), count-len(r.Apart))]
	return r
}

// Profiles returns the performance profile (Dolan and Moré) of each of [Ranking.All] as the corners
// of a staircase: log₂ τ, from 0 to span, and the share of its cases solved within τ.
func (r Ranking) Profiles() (curves [][][2]float64, span float64) {
	span = 2
	for _, e := range r.All() {
		if len(e.Ratios) > 0 {
			span = max(span, math.Floor(math.Log2(e.Ratios[len(e.Ratios)-1]))+1)
		}
	}
	for _, e := range r.All() {
		share := func(count int) float64 { return float64(count) / float64(max(e.Cases, 1)) }
		curve := [][2]float64{{0, share(e.Within(1))}}
		for k := e.Within(1); k < len(e.Ratios); k++ {
			// Steps too close to be told apart in a drawing become one.
			if at, last := math.Log2(e.Ratios[k]), &curve[len(curve)-1]; last[0] > 0 && at-last[0] < span/400 {
				last[1] = share(k + 1)
			} else {
				curve = append(curve, [2]float64{at, share(k)}, [2]float64{at, share(k + 1)})
			}
		}
		curves = append(curves, append(curve, [2]float64{span, share(len(e.Ratios))}))
	}
	return curves, span
}

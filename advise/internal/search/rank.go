package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// least returns the first attempt of least measure among those that pass a test, or nil.
func (s *Search) least(passes func(*examine.Attempt) bool, measure func(*examine.Attempt) float64) (found *examine.Attempt) {
	for _, a := range s.Attempts {
		if passes(a) && (found == nil || cmp.Or(cmp.Compare(measure(a), measure(found)), cmp.Compare(a.RankCost(), found.RankCost())) < 0) {
			found = a
		}
	}
	return found
}

func (s *Search) eligible(a *examine.Attempt) bool {
	return a.Standing == examine.Holds && (a.Solve.Fill <= s.Limits.Fill || s.anyDirect && a.Direct())
}

// Best returns the cheapest attempt that holds within the limit on fill, or nil.
func (s *Search) Best() *examine.Attempt { return s.least(s.eligible, (*examine.Attempt).RankCost) }

// Held returns all that hold within the limit on fill, the cheapest first.
func (s *Search) Held() []*examine.Attempt {
	held := slices.DeleteFunc(slices.Clone(s.Attempts), func(a *examine.Attempt) bool { return !s.eligible(a) })
	slices.SortStableFunc(held, func(a, b *examine.Attempt) int { return cmp.Compare(a.RankCost(), b.RankCost()) })
	return held
}

// Quickest is like Best, for the cost of a further right-hand side.
func (s *Search) Quickest() *examine.Attempt { return s.least(s.eligible, (*examine.Attempt).PerSolve) }

// Lightest is like Best, for memory.
func (s *Search) Lightest() *examine.Attempt {
	return s.least(s.eligible, func(a *examine.Attempt) float64 { return float64(a.Bytes(s.Examiner.Row.Facts)) })
}

// Direct returns the cheapest direct solver that holds, whatever its fill, or nil.
func (s *Search) Direct() *examine.Attempt {
	return s.least(func(a *examine.Attempt) bool { return a.Standing == examine.Holds && a.Direct() }, (*examine.Attempt).RankCost)
}

// Factorised returns the reference LU's attempt, whether or not it holds, or nil.
// Of several it takes one that went through the checks, and then the most accurate.
func (s *Search) Factorised() *examine.Attempt {
	return s.least(func(a *examine.Attempt) bool { return isReference(a) && a.Direct() }, func(a *examine.Attempt) float64 {
		if a.Random == nil {
			return math.Inf(1)
		}
		return a.Error()
	})
}

// Closest returns the attempt that came nearest to holding, or nil if no solve took place.
func (s *Search) Closest() *examine.Attempt {
	if s.IllConditioned() || s.OutOfReach > 0 {
		return s.Factorised()
	}
	if all := s.ByCloseness(); len(all) > 0 {
		return all[0]
	}
	return nil
}

// ByCloseness orders the attempts that had a solve: by how far they got through the
// checks, and then by cost, error or true residual.
func (s *Search) ByCloseness() []*examine.Attempt {
	distance := func(a *examine.Attempt) (stage int, rest float64) {
		switch {
		case a.Standing == examine.Holds:
			return 0, a.RankCost()
		case a.Solved() && a.Standing != examine.Failed:
			return 1, a.RankCost()
		case a.Status == score.Converged:
			stage, rest = 2, max(a.Error(), float64(*a.Solve.BackwardError))
		default:
			stage, rest = 3, float64(a.Solve.TrueResidual)
		}
		if math.IsNaN(rest) {
			return 4, 0
		}
		return stage, rest
	}
	all := slices.DeleteFunc(slices.Clone(s.Attempts), func(a *examine.Attempt) bool { return a.Solve == nil })
	slices.SortStableFunc(all, func(a, b *examine.Attempt) int {
		stageA, restA := distance(a)
		stageB, restB := distance(b)
		return cmp.Or(stageA-stageB, cmp.Compare(restA, restB))
	})
	return all
}

// Tried counts the pairs of a preconditioner and a solver that were tried.
func (s *Search) Tried() int { return len(s.reached) }

// LastReference returns the latest attempt with the reference LU, however it ended, or nil.
func (s *Search) LastReference() *examine.Attempt {
	for _, a := range slices.Backward(s.Attempts) {
		if isReference(a) {
			return a
		}
	}
	return nil
}

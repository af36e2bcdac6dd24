package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/lab"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// least returns the first attempt of least measure among those that pass a test, or nil.
func (s *Search) least(passes func(*lab.Attempt) bool, measure func(*lab.Attempt) float64) (found *lab.Attempt) {
	for _, a := range s.Attempts {
		if passes(a) && (found == nil || cmp.Or(cmp.Compare(measure(a), measure(found)), cmp.Compare(a.Price(), found.Price())) < 0) {
			found = a
		}
	}
	return found
}

func (s *Search) eligible(a *lab.Attempt) bool {
	return a.Standing == lab.Holds && a.Solve.Fill <= s.Limits.Fill
}

// Best returns the cheapest attempt that holds within the limit on fill, or nil.
func (s *Search) Best() *lab.Attempt { return s.least(s.eligible, (*lab.Attempt).Price) }

// Quickest is like Best, for the cost of a further right-hand side.
func (s *Search) Quickest() *lab.Attempt { return s.least(s.eligible, (*lab.Attempt).PerSolve) }

// Lightest is like Best, for memory.
func (s *Search) Lightest() *lab.Attempt {
	return s.least(s.eligible, func(a *lab.Attempt) float64 { return float64(a.Bytes(s.Lab.Row.Facts)) })
}

// Direct returns the cheapest direct solver that holds, whatever its fill, or nil.
func (s *Search) Direct() *lab.Attempt {
	return s.least(func(a *lab.Attempt) bool { return a.Standing == lab.Holds && a.Direct() }, (*lab.Attempt).Price)
}

// Factorised returns the reference LU's attempt, whether or not it holds, or nil.
// Of several it takes one that went through the checks, and then the most accurate.
func (s *Search) Factorised() *lab.Attempt {
	return s.least(func(a *lab.Attempt) bool { return isReference(a) && a.Direct() }, func(a *lab.Attempt) float64 {
		if a.Random == nil {
			return math.Inf(1)
		}
		return a.Error()
	})
}

// Closest returns the attempt that came nearest to holding, or nil if no solve took place.
func (s *Search) Closest() *lab.Attempt {
	if s.IllConditioned() {
		return s.Factorised()
	}
	if all := s.byCloseness(); len(all) > 0 {
		return all[0]
	}
	return nil
}

// byCloseness orders the attempts that had a solve: by how far they got through the
// checks, and then by price, error or true residual.
func (s *Search) byCloseness() []*lab.Attempt {
	distance := func(a *lab.Attempt) (stage int, rest float64) {
		switch {
		case a.Standing == lab.Holds:
			return 0, a.Price()
		case a.Solved() && a.Standing != lab.Failed:
			return 1, a.Price()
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
	all := slices.DeleteFunc(slices.Clone(s.Attempts), func(a *lab.Attempt) bool { return a.Solve == nil })
	slices.SortStableFunc(all, func(a, b *lab.Attempt) int {
		stageA, restA := distance(a)
		stageB, restB := distance(b)
		return cmp.Or(stageA-stageB, cmp.Compare(restA, restB))
	})
	return all
}

// Tried counts the pairs of a preconditioner and a solver that were tried.
func (s *Search) Tried() int { return len(s.reached) }

// LastReference returns the latest attempt with the reference LU, however it ended, or nil.
func (s *Search) LastReference() *lab.Attempt {
	for _, a := range slices.Backward(s.Attempts) {
		if isReference(a) {
			return a
		}
	}
	return nil
}

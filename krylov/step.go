package krylov

// step describes the iteration that has just ended.
func (s *solver) step() Step {
	step := Step{
		Iteration: s.Iterations, Alpha: s.lastAlpha, Beta: s.lastBeta, Residual: s.Residual, deferred: s.deferred,
		Work: s.lane.Work, Products: s.Products, Solves: s.Solves, VectorWork: s.VectorWork,
	}
	if s.deferred == nil {
		step.X = s.X
	}
	return step
}

// iterate returns the current x for a stopping test, which pays for forming it.
func (s *solver) iterate() []float64 {
	if s.deferred == nil {
		return s.X
	}
	x := s.deferred.at(s.Iterations)
	s.VectorWork += s.deferred.work
	return x
}

// A deferredIterate is the x of a solver whose X lags behind by a correction.
type deferredIterate struct {
	solver    *solver
	correct   func(x []float64) // adds the correction to x
	x         []float64
	iteration int   // the one that x belongs to
	work      int64 // what forming x took
}

func (s *solver) deferIterate(correct func(x []float64)) {
	s.deferred = &deferredIterate{solver: s, correct: correct, x: s.vector()}
}

// at forms x once in an iteration, and leaves the solver's counts as they were.
func (d *deferredIterate) at(iteration int) []float64 {
	if s := d.solver; d.iteration != iteration {
		before := s.VectorWork
		s.assign(d.x, s.X)
		d.correct(d.x)
		d.iteration, d.work, s.VectorWork = iteration, s.VectorWork-before, before
	}
	return d.x
}

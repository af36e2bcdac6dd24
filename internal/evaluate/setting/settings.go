// Package setting says what to evaluate. Package grid exports its types, so their fields
// and methods are released API.
package setting

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// Settings say what to evaluate. Start from [Default]. A new one is a field here and a line of [Fields].
type Settings struct {
	Preconditioners []precond.Method `json:"preconditioners"`
	Variants        []krylov.Variant `json:"variants"`
	// Tol is ε, for the stopping test.
	Tol float64 `json:"tol"`
	// TrueTol is ε̂, for the true residual.
	TrueTol float64 `json:"true_tol"`
	// ErrorTol is the true error above which a converged cell is doubtful. Zero means √ε̂.
	ErrorTol float64 `json:"error_tol,omitempty"`
	// Exact chooses the solution from which b is made, for a matrix that has no b
	// of its own. Empty means ExactOnes.
	Exact Exact `json:"exact,omitempty"`
	// Div scales the score: a point is lost every n/Div iterations.
	Div int `json:"div"`
	// MaxIter limits the iterations. Zero means the size of the matrix, or twice that
	// for a solver with one product by A in an iteration.
	MaxIter int         `json:"max_iter"`
	Stop    krylov.Stop `json:"stop"`
	// Trials is how many more times each cell is solved, with the nonzero entries
	// of b moved by one unit in the last place.
	Trials int `json:"trials"`
	// CellTimeout limits a cell's set-up and solve together. Zero means no limit.
	CellTimeout time.Duration `json:"cell_timeout_ns"`
	// GiveUp ends a hopeless solve as abandoned: one whose residual has risen too high
	// for ε̂, or falls too slowly to reach ε.
	GiveUp bool `json:"give_up,omitempty"`
	// IterationFactor is the rise in a cell's iterations, since an earlier run, beyond
	// which it is a regression whatever its score. Zero means 2.
	IterationFactor float64 `json:"iteration_factor,omitempty"`
	// Outside describes the preconditioners that are outside methods. The runner fills it in.
	Outside []method.Outside `json:"outside,omitempty"`
}

// Exact names a known solution x, from which b = Ax is made.
type Exact string

// The exact solutions.
const (
	ExactOnes   Exact = "ones"   // (1, …, 1), as in the paper
	ExactRandom Exact = "random" // uniform in (−1, 1), from a fixed seed
)

// DoubtLimits returns the backward error and the true error above which a
// converged cell is doubtful.
func (s Settings) DoubtLimits() (backwardError, trueError float64) {
	return 10 * s.TrueTol, cmp.Or(s.ErrorTol, math.Sqrt(s.TrueTol))
}

// Doubts judges a solve that converged, by the errors that it has.
func Doubts(s Settings, backwardError, trueError *cell.Number) bool {
	exceeds := func(e *cell.Number, limit float64) bool { return e != nil && !(float64(*e) <= limit) }
	backwardLimit, errorLimit := s.DoubtLimits()
	return exceeds(backwardError, backwardLimit) || exceeds(trueError, errorLimit)
}

// KnownExact reports whether e is valid.
func KnownExact(e Exact) bool { return e == "" || e == ExactOnes || e == ExactRandom }

// Default returns the paper's settings, with a time limit of ten minutes a cell.
func Default() Settings {
	return Settings{
		Preconditioners: precond.Defaults(),
		Variants:        krylov.Defaults(),
		Tol:             1e-12,
		TrueTol:         1e-8,
		Div:             50,
		Stop:            krylov.StopAlgorithm,
		CellTimeout:     10 * time.Minute,
	}
}

// Complete spells out what the zero values mean, as a run records it.
func Complete(s Settings) Settings {
	s.Stop, s.Preconditioners = cmp.Or(s.Stop, krylov.StopAlgorithm), slices.Clone(s.Preconditioners)
	s.Variants = slices.Clone(s.Variants)
	for k, v := range s.Variants {
		s.Variants[k] = canonical(v)
	}
	s.Outside = nil
	for p, m := range s.Preconditioners {
		if o := method.Describe(m).Outside; o != nil {
			s.Outside = append(s.Outside, *o)
		}
		s.Preconditioners[p].Title = cmp.Or(m.Title, m.Name)
	}
	return s
}

// canonical spells a valid solver's name as [krylov.Parse] does.
func canonical(v krylov.Variant) krylov.Variant {
	name, _ := krylov.Parse(string(v))
	return name
}

// Check returns an error that names the first invalid setting.
func (s Settings) Check() error {
	if len(s.Preconditioners) == 0 || len(s.Variants) == 0 {
		return errors.New("a grid needs at least one preconditioner and one variant")
	}
	if s.IterationFactor != 0 && !(s.IterationFactor >= 1 && s.IterationFactor <= math.MaxFloat64) {
		return fmt.Errorf("iteration-factor must be a finite number, 1 or more, not %g", s.IterationFactor)
	}
	for _, f := range Fields {
		if err := f.check(s); err != nil {
			return err
		}
	}
	for i, m := range s.Preconditioners {
		if m.Name == "" {
			return fmt.Errorf("preconditioner %d has no name", i+1)
		}
		if slices.ContainsFunc(s.Preconditioners[:i], func(other precond.Method) bool { return other.Name == m.Name }) {
			return fmt.Errorf("the preconditioner %s is given twice", m.Name)
		}
	}
	for i, v := range s.Variants {
		if err := v.Check(); err != nil {
			return err
		}
		if slices.ContainsFunc(s.Variants[:i], func(other krylov.Variant) bool { return canonical(other) == canonical(v) }) {
			return fmt.Errorf("the variant %s is given twice", v)
		}
	}
	return s.Stop.Check()
}

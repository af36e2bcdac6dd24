package advise

import (
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Result is what "grid advise --json" prints.
type Result struct {
	Matrices []Advice `json:"matrices"`
	// Common is nil unless several matrices have a Best.
	Common *Common `json:"common,omitempty"`
}

// Advice is the outcome of the search on one matrix.
type Advice struct {
	Matrix string `json:"matrix"`
	// Best is the cheapest choice that passed every check, or nil.
	Best *Choice `json:"best"`
	// Others passed the same checks, and differ from it in kind. Only a direct
	// solver among them may exceed the limit on fill.
	Others []Choice `json:"others"`
	// Closest is the nearest miss, if there is no Best. It is no recommendation, and has Kinds
	// only if it is a direct solver that lacks nothing but room for its fill.
	Closest *Choice `json:"closest,omitempty"`
	// Summary is the outcome in a sentence. Remarks say what was checked, and what decided it.
	Summary string   `json:"summary"`
	Remarks []string `json:"remarks,omitempty"`
	// Error says why the matrix could not be had or used.
	Error string `json:"error,omitempty"`
	// CutShort is set if the budget or the context ended the search.
	CutShort bool `json:"cut_short,omitempty"`
	// Tried counts the choices, and Seconds is the time of it all.
	Tried   int     `json:"tried"`
	Seconds float64 `json:"seconds"`

	// Facts is nil if the matrix was not read, and Notes are remarks on its file.
	Facts *grid.Facts `json:"-"`
	Notes []string    `json:"-"`
	// X is the solution that Best gives, or else the last iterate of Closest.
	X []float64 `json:"-"`

	rankCost float64 // by which Best was ranked
	singular string  // the evidence, if there is any
}

// A Choice is a solver with a preconditioner, and what was measured of it on the
// matrix's own b. The measures are those of [grid.Solve].
type Choice struct {
	// Kinds says what sets it apart: "cheapest", "least memory", "cheapest per further b", "direct".
	Kinds []string `json:"kinds,omitempty"`
	// Preconditioner is a name for [precond.Parse].
	Preconditioner string         `json:"preconditioner"`
	Variant        krylov.Variant `json:"variant"`
	Tol            float64        `json:"tol"`
	Status         score.Status   `json:"status"`
	Iterations     int            `json:"iterations"`
	TrueResidual   grid.Number    `json:"true_residual"`
	// TrueError is nil if the exact solution is not known. EstimatedError then comes
	// from a step of iterative refinement, unless the matrix is singular.
	TrueError      *grid.Number `json:"true_error"`
	EstimatedError *grid.Number `json:"estimated_error,omitempty"`
	// RandomError is the true error for a random exact solution, if that was tried.
	RandomError   *grid.Number `json:"random_error,omitempty"`
	BackwardError grid.Number  `json:"backward_error"`
	Fill          float64      `json:"fill"`
	// Cost includes the set-up, and SolveCost is that of each further b.
	Cost      float64 `json:"cost"`
	SolveCost float64 `json:"solve_cost"`
	// Bytes estimates the memory of M and the solver's vectors.
	Bytes int64 `json:"bytes"`
	// Seconds is the time of the set-up and the solve, with nothing running beside
	// them. Only a Best has it, and only if the budget allowed.
	Seconds float64 `json:"seconds,omitempty"`
	// Command repeats the solve. It is empty for a matrix that has no Args.
	Command      string `json:"command"`
	PETScOptions string `json:"petsc_options,omitempty"`
	SciPyScript  string `json:"scipy_script,omitempty"`
}

// Common is the one choice that serves the most matrices, and then costs least.
type Common struct {
	// Preconditioner is empty if the search ended before it could name one.
	Preconditioner string         `json:"preconditioner"`
	Variant        krylov.Variant `json:"variant"`
	Tol            float64        `json:"tol"`
	// Serves names the matrices on which it passed every check.
	Serves []string `json:"serves"`
	// CostRatio is its cost over each one's best, in the geometric mean.
	CostRatio    float64 `json:"cost_ratio"`
	Summary      string  `json:"summary"`
	PETScOptions string  `json:"petsc_options,omitempty"`
	SciPyScript  string  `json:"scipy_script,omitempty"`
}

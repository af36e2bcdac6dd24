package advise

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/webpage"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Result is what "grid advise --json" prints.
type Result struct {
	Matrices []Advice `json:"matrices"`
	// Common is nil unless several matrices have a Best, and are no sequence.
	Common *Common `json:"common,omitempty"`
	// Sequence is nil unless the options ask for one. Matrices then has the steps that were searched.
	Sequence *Sequence `json:"sequence,omitempty"`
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
	// Present is the user's own choice, if its solve took place. If it is to be kept, it is the Best too.
	Present *Choice `json:"present,omitempty"`
	// Speedup is the cost of Present over that of the search's best, if both passed the checks.
	Speedup float64 `json:"speedup,omitempty"`
	// TrueTol is the limit on the true residual that was checked. If that is above the one that was
	// asked for, Floor is the residual that rounding x leaves.
	TrueTol float64 `json:"true_tol,omitempty"`
	Floor   float64 `json:"floor,omitempty"`
	// Solves is the number of solves with one set-up by which the choices were ranked.
	Solves int `json:"solves,omitempty"`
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
	// MoreX has Best's solution for each of the problem's MoreB. It is nil unless the options ask for it, and all were solved in time.
	MoreX [][]float64 `json:"-"`

	rankCost float64 // of Best
	learnt   examine.Learnt
	details  *webpage.Details // nil unless the finalists were timed
}

// A Choice is a solver with a preconditioner, and what was measured of it on the
// matrix's own b. The measures are those of [grid.Solve].
type Choice struct {
	// Kinds says what sets it apart: "cheapest", "least memory", "cheapest per further b", "direct"; in a
	// library "tie" and "next fastest"; and beside the user's own choice "present" and "best of the search".
	Kinds []string `json:"kinds,omitempty"`
	// Title calls it as the summary does.
	Title string `json:"title"`
	// Library is empty for a method of ours. Any other has no counts, so its Fill, Cost, SolveCost
	// and Bytes are 0. Ranks is the number of its processes, if that is more than 1.
	Library string `json:"library,omitempty"`
	Ranks   int    `json:"ranks,omitempty"`
	// Preconditioner is a name for [precond.Parse], unless there is a Library.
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
	// Cost includes the set-up, and SolveCost is the rest, which each further b like this one takes.
	Cost      float64 `json:"cost"`
	SolveCost float64 `json:"solve_cost"`
	// Bytes estimates the memory of M and the solver's vectors.
	Bytes int64 `json:"bytes"`
	// Seconds is the time of the set-up and the solve, with nothing running beside
	// them, and SetupSeconds is the set-up's part. They are 0 if it was not timed so.
	Seconds      float64 `json:"seconds,omitempty"`
	SetupSeconds float64 `json:"setup_seconds,omitempty"`
	// Command repeats the solve. It is empty for a matrix that has no Args, and for a choice that was run in SciPy.
	Command      string `json:"command"`
	PETScOptions string `json:"petsc_options,omitempty"`
	SciPyScript  string `json:"scipy_script,omitempty"`
	// PETScMPIOptions take the place of PETScOptions under MPI, if those need one process.
	// PETScCode has the lines of C for what options cannot say.
	PETScMPIOptions string `json:"petsc_mpi_options,omitempty"`
	PETScCode       string `json:"petsc_code,omitempty"`
	// NeedsConversion is set if the script cannot read the user's files.
	NeedsConversion bool `json:"needs_conversion,omitempty"`

	recipe recipe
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
	// PETScMPIOptions take the place of PETScOptions under MPI, if those need one process.
	// PETScCode has the lines of C for what options cannot say.
	PETScMPIOptions string `json:"petsc_mpi_options,omitempty"`
	PETScCode       string `json:"petsc_code,omitempty"`
}

func (m Advice) choices() []Choice {
	if m.Best == nil {
		return nil
	}
	return append([]Choice{*m.Best}, m.Others...)
}

// Alternatives returns the choices to set side by side: the best, the others, and the present one if it holds.
func (m Advice) Alternatives() []Choice {
	choices := m.choices()
	if m.Present != nil && m.Speedup > 0 && !slices.Contains(m.Best.Kinds, "present") {
		choices = append(choices, *m.Present)
	}
	return choices
}

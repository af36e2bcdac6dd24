package grid

import (
	"time"

	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Run is an evaluated grid: the content of results.json.
type Run struct {
	Format int `json:"format"`
	// ID is the run's name in an output folder, if it was stored in one.
	ID       string    `json:"id"`
	Started  time.Time `json:"started"`
	Finished time.Time `json:"finished"`
	// InProgress marks a snapshot, taken at Finished, of a run that goes on.
	InProgress bool     `json:"in_progress,omitempty"`
	Build      Build    `json:"build"`
	Machine    Machine  `json:"machine"`
	Settings   Settings `json:"settings"`
	Rows       []Row    `json:"matrices"`
}

// Build identifies the program that made a run.
type Build struct {
	ID      string `json:"id"` // a hash of the executable
	Version string `json:"version"`
	Go      string `json:"go"`
}

// Machine describes where a run was made or collected.
type Machine struct {
	OS   string `json:"os"`
	Arch string `json:"arch"`
	CPUs int    `json:"cpus"`
	Jobs int    `json:"jobs"`
}

// A Row is a matrix and its cells.
type Row struct {
	Name      string   `json:"name"`
	Source    string   `json:"source"`
	Generated bool     `json:"generated,omitempty"`
	Args      []string `json:"args,omitempty"`
	Notes     []string `json:"notes,omitempty"`
	// Error says why the matrix could not be had or used.
	Error string `json:"error,omitempty"`
	// Facts is nil if the matrix was not read.
	Facts *Facts `json:"facts,omitempty"`
	// Cells are in the order of the settings: by preconditioner, then by variant.
	Cells []Cell `json:"cells"`
}

// A Cell is one variant's result with one preconditioner on one matrix.
type Cell struct {
	Preconditioner string         `json:"preconditioner"`
	Variant        krylov.Variant `json:"variant"`
	Status         score.Status   `json:"status"`
	Reason         string         `json:"reason,omitempty"`
	// Inapplicable marks a cell that is unavailable because its solver is not for
	// such a matrix. It does not make the run incomplete.
	Inapplicable bool `json:"inapplicable,omitempty"`
	// Score applies only to a converged cell.
	Score int `json:"score"`
	// Doubtful marks a converged cell whose answer may be wrong all the same: see
	// [Settings.DoubtLimits].
	Doubtful     bool    `json:"doubtful,omitempty"`
	SetupSeconds float64 `json:"setup_seconds"`
	// Solve is nil if no solve took place.
	Solve *Solve `json:"solve,omitempty"`
	// Trials has the verdict on each perturbed right-hand side.
	Trials []score.Status `json:"trials,omitempty"`
	// DoubtfulTrials counts the trials that converged and were doubtful.
	DoubtfulTrials int `json:"doubtful_trials,omitempty"`
}

// Solve is what was measured in a solve, whatever its verdict. Norms are
// relative, and work is in units of one product by A.
type Solve struct {
	Iterations   int    `json:"iterations"`
	Residual     Number `json:"residual"`
	TrueResidual Number `json:"true_residual"`
	// TrueError is nil if the exact solution is not known.
	TrueError *Number `json:"true_error,omitempty"`
	// BackwardError is the largest |b − Ax|ᵢ / (‖row i of A‖₁‖x‖∞ + |bᵢ|). It is nil in
	// a run stored by a version that did not measure it.
	BackwardError *Number `json:"backward_error,omitempty"`
	// Fill is the number of entries that define M, over those stored in A.
	Fill      float64 `json:"fill"`
	SetupWork float64 `json:"setup_work"`
	SolveWork float64 `json:"solve_work"`
	// Cost estimates the time of this solve alone, with its set-up, in products by A.
	// It comes from exact counts, and SetupCost is the set-up's part. Both are 0 in
	// a run stored by a version that had none, and if Uncounted.
	Cost      float64 `json:"cost,omitempty"`
	SetupCost float64 `json:"setup_cost,omitempty"`
	// Uncounted is set if the preconditioner reported no work for its solves.
	Uncounted bool `json:"uncounted,omitempty"`
	// Seconds is the time from the solve's start to its end, during which up to
	// three others shared its passes over A and M.
	Seconds  float64  `json:"solve_seconds"`
	History  History  `json:"history"`
	Evidence Evidence `json:"evidence,omitzero"`
}

// Evidence is what was measured to explain a verdict. A zero was not measured.
// Row i of A has the size sᵢ = max |aᵢⱼ|.
type Evidence struct {
	// Growth is ‖M⁻¹s‖∞: Chow and Saad's ‖M⁻¹·1‖∞, for A with rows of size 1.
	Growth Number `json:"growth,omitempty"`
	// Misfit is the largest |AM⁻¹s − s|ᵢ/sᵢ, which is 0 for M = A.
	Misfit Number `json:"misfit,omitempty"`
	// SmallestPivot is a factorisation's least pivot over the size of its row,
	// which is PivotRow, counted from 1.
	SmallestPivot Number `json:"smallest_pivot,omitempty"`
	PivotRow      int    `json:"pivot_row,omitempty"`
	// Direct is set if M was a complete factorisation of A.
	Direct bool `json:"direct,omitempty"`
	// ReplacedPivots counts those that were too small, under pivot=τ.
	ReplacedPivots int `json:"replaced_pivots,omitempty"`
	// Condition estimates ‖A‖₁‖A⁻¹‖₁ from a complete factorisation, and ScaledCondition
	// Skeel's ‖|A⁻¹||A|‖∞, which does not change when a row is scaled.
	Condition       Number `json:"condition,omitempty"`
	ScaledCondition Number `json:"scaled_condition,omitempty"`
	// Variable is set if M⁻¹ is an inner iteration, and so no fixed linear operator.
	Variable bool `json:"variable,omitempty"`
	// LeftResidual is ‖M⁻¹(b − Ax)‖/‖M⁻¹b‖, computed afresh for a solver that
	// stopped on that norm.
	LeftResidual *Number `json:"left_residual,omitempty"`
}

// History is the course of a solve, thinned for plotting. Each point is an
// iteration and the base-10 logarithm of a relative norm, to two decimals.
type History struct {
	// Residual has the highest and lowest value in each of up to 32 equal
	// stretches of iterations, and the last.
	Residual [][2]float64 `json:"residual"`
	// TrueResidual is sampled, since each value costs a product by A.
	TrueResidual [][2]float64 `json:"true_residual"`
}

// Cell returns the cell of a row for the given positions in the settings.
func (r *Run) Cell(row, preconditioner, variant int) *Cell {
	return &r.Rows[row].Cells[preconditioner*len(r.Settings.Variants)+variant]
}

// Complete reports whether every cell and trial has a verdict.
func (r *Run) Complete() bool {
	for _, c := range r.cells() {
		if !c.Complete() {
			return false
		}
	}
	return true
}

package cell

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
	// three others shared its passes over A and M. In a run with an outside method, none did.
	Seconds  float64  `json:"solve_seconds"`
	History  History  `json:"history"`
	Evidence Evidence `json:"evidence,omitzero"`
	// Native is nil unless an outside library did the whole solve.
	Native *Native `json:"native,omitempty"`
	// Unused has the options of an outside method that its library did not look at.
	Unused []string `json:"unused_options,omitempty"`
}

// Native says what is to be known of a library's own figures.
type Native struct {
	// NoIterations and NoResidual are set if it did not tell those, which are then 0.
	NoIterations bool `json:"no_iterations,omitempty"`
	NoResidual   bool `json:"no_residual,omitempty"`
	// WholeTime is set if the solve's time is that of a whole program, with its start and its files.
	WholeTime bool `json:"whole_time,omitempty"`
	// OwnLimits is set if it did not take both the tolerance and the iteration limit from the settings.
	OwnLimits bool `json:"own_limits,omitempty"`
}

// HasIterations reports whether a solve's iterations are known, and with them its score.
func HasIterations(s *Solve) bool { return s != nil && (s.Native == nil || !s.Native.NoIterations) }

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
	// Shift is the α of an incomplete Cholesky factorisation of A + α·diag(A).
	Shift Number `json:"shift,omitempty"`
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

package method

import (
	"context"
	"time"

	"github.com/pcgsgrid/pcgsgrid/score"
)

// Outside describes a column that another process computes. A stored run has it for the
// report, and nothing is ever started from that.
type Outside struct {
	Name string `json:"name"`
	// Flag is "petsc", "python" or "exec", and Text is that flag's value after the name.
	Flag string `json:"flag"`
	Text string `json:"text"`
	// Library names the code and its version. The hash of its file stands in for a version that it lacks.
	Library string `json:"library"`
	// Solves is set if it can do a whole solve, and Applies if it can be M⁻¹ under our solvers.
	Solves  bool `json:"solves,omitempty"`
	Applies bool `json:"applies,omitempty"`
	// Ranks is the number of processes in its own solve, if that is more than 1.
	Ranks int `json:"ranks,omitempty"`
	// Launcher and Interpreter are as the user gave them, if at all.
	Launcher    string `json:"launcher,omitempty"`
	Interpreter string `json:"interpreter,omitempty"`
}

// An Opener gives a system to an outside method, for its own solve or else for M⁻¹. It
// starts a process if it must, and none of that is in a cell's time.
type Opener func(ctx context.Context, in Input, native bool) (Session, error)

// A Session is an outside method on one matrix. It serves one goroutine. When a context
// ends, so does the process. An error has a cause, and one of [score.CauseCrash] or
// [score.CauseBadAnswer] means that the cell crashed. The vectors of a complex system are in their real form.
type Session interface {
	// Build does the set-up, and returns its time. It comes first.
	Build(context.Context, Limits) (time.Duration, error)
	// Apply sets dst to M⁻¹src, or to M⁻ᵀsrc.
	Apply(ctx context.Context, dst, src []float64, transposed bool) error
	// Solve is the library's own solve, from x = 0.
	Solve(ctx context.Context, b []float64, l Limits) (Answer, error)
	// Library names the code as [Outside] does, and says what it was given of a complex system. It is "" for a real one.
	Library() string
	// Unused returns the options that the library has not looked at.
	Unused(context.Context) []string
	// Usable reports whether its process is still there.
	Usable() bool
	Close()
}

// Limits are --tol and --max-iter.
type Limits struct {
	Tol     float64
	MaxIter int
}

// An Answer is what a library says at the end of its own solve.
type Answer struct {
	X []float64
	// Claim is its own verdict, with a Cause unless that is converged. Stopped is its reason in its own words.
	Claim   score.Status
	Cause   score.Cause
	Stopped string
	// Iterations is nil if it does not tell.
	Iterations *int
	// History has its relative residual from iteration 0, and Residual is the last. Either may be nil.
	History  []float64
	Residual *float64
	// LeftResidual is ‖M⁻¹(b − Ax)‖/‖M⁻¹b‖, if that is the norm that it tested.
	LeftResidual *float64
	// Setup is what the solve itself spent on that.
	Setup, Solve time.Duration
	// WholeTime is set if Solve is that of a whole program, with its start and its files.
	WholeTime bool
	// OwnLimits is set if it did not take both limits.
	OwnLimits bool
}

package grid

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/store"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Runner evaluates grids. The zero value uses every CPU and stores nothing.
// No two of Progress, Refresh, Warn and Trace are ever called at once.
type Runner struct {
	// Jobs is the number of tasks that run at once. Zero means the CPUs available.
	Jobs int
	// Memory is a budget in bytes for the matrices and tasks in use, by estimate.
	// A task that exceeds it runs alone. Zero means no budget.
	Memory int64

	// Store is a folder in which each finished solve is saved, and from which a
	// later run of the same executable takes it. Empty means none. A method's Name
	// must tell it from every other that the program could use with that folder.
	Store string
	// Fresh solves everything again, even what is in the store.
	Fresh bool
	// Collect solves nothing: cells that are not in the store are unavailable.
	Collect bool
	// Shard, from 1 to Shards, limits the run to a fixed share of the work; the
	// other cells are unavailable. Zero in both means all of it.
	Shard, Shards int
	// SameSize reports whether a matrix has the same N and Stored in every shard, even
	// in one that cannot read it. Only such sizes decide the shares. Nil means that it
	// does if it is Generated or has no Source.
	SameSize func(Matrix) bool
	// Fingerprint, if not nil, returns a text that changes whenever what the matrix's
	// Load returns does, or "" if it cannot tell. It lets a run that ends early show the
	// stored cells of matrices that it has not read. It must be quick, and safe for concurrent use.
	Fingerprint func(Matrix) string

	// Progress, if not nil, is called at the start and after each task.
	Progress func(Progress)
	// Refresh, if not nil, gets a snapshot of the run every RefreshEvery, or every
	// 30 seconds if that is zero. An error ends the run.
	Refresh      func(*Run) error
	RefreshEvery time.Duration
	// Warn, if not nil, hears of entries in the store that are damaged or could not be replaced,
	// and of cells that do not fit in memory.
	Warn func(message string)
	// Trace, if not nil, gets the solution and the whole history of each cell.
	// That costs a product by A in each iteration, and implies Fresh.
	Trace func(Trace)
}

// Progress reports a finished task: one preconditioner on one matrix.
type Progress struct {
	// Done and Total count cells. Reused counts those of Done that the store had.
	Done, Total, Reused int
	// Row is nil at the start, and valid only during the call.
	Row *Row
	// RowDone is set after the last task of the row.
	RowDone bool
}

// A Trace is one cell in full.
type Trace struct {
	Matrix, Preconditioner string
	Variant                krylov.Variant
	X                      []float64
	// The relative norms after each iteration, from iteration 0. TrueError is nil
	// if the exact solution is not known.
	Residual, TrueResidual, TrueError []float64
}

// Name returns the name of the trace's cell.
func (t Trace) Name() CellName { return CellName{t.Matrix, t.Preconditioner, t.Variant} }

// Run evaluates the grid. If ctx ends first, the cells that were neither reached nor
// in the store are unavailable, and that is no error. Nor is a matrix that cannot be read, or a
// failure or panic in a cell: only bad arguments, the store and Refresh cause one.
func (r Runner) Run(ctx context.Context, matrices []Matrix, settings Settings) (*Run, error) {
	if err := cmp.Or(settings.Check(), r.check(matrices, settings)); err != nil {
		return nil, err
	}
	r.Jobs, r.Memory = cmp.Or(r.Jobs, runtime.GOMAXPROCS(0)), cmp.Or(r.Memory, math.MaxInt64)
	settings = setting.Complete(settings)
	stored, err := r.open(settings)
	if err != nil {
		return nil, err
	}
	batches := r.agenda(matrices, settings)
	results := newResults(r, matrices, settings, batches)
	d := dispatcher{runner: r, matrices: matrices, settings: settings, results: results, records: stored}

	group, groupCtx := errgroup.WithContext(ctx)
	finished := make(chan struct{})
	group.Go(func() error {
		defer close(finished)
		return d.dispatch(groupCtx, batches)
	})
	if r.Refresh != nil {
		group.Go(func() error { return results.refreshUntil(finished) })
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	results.settle()
	if r.solvesOutside(settings) && (ctx.Err() == nil || results.progress.Done == results.progress.Total) {
		if err := stored.round.finish(stored.folder, max(r.Shard, 1)); err != nil {
			return nil, err
		}
	}
	return results.snapshot(false, r.whyMissing(ctx)), nil
}

// Announce tells the store that shards with these settings will follow. A collect then takes
// no outside cell from a run that had finished, even if none of the shards starts.
func (r Runner) Announce(s Settings) error {
	_, err := r.open(setting.Complete(s))
	return err
}

func (r Runner) solvesOutside(s Settings) bool {
	return len(s.Outside) > 0 && r.Store != "" && !r.Collect
}

func (r Runner) open(s Settings) (stored records, err error) {
	stored = records{folder: store.Store(r.Store), fresh: r.Fresh || r.Trace != nil, identify: r.Fingerprint, collects: r.Collect}
	if r.solvesOutside(s) {
		stored.round, err = joinRound(stored.folder, max(r.Shards, 1))
	} else if len(s.Outside) > 0 && r.Store != "" {
		stored.round = lastRound(stored.folder)
	}
	return stored, err
}

func (r Runner) check(matrices []Matrix, settings Settings) error {
	if r.Jobs < 0 || r.Memory < 0 || r.RefreshEvery < 0 {
		return fmt.Errorf("Jobs, Memory and RefreshEvery cannot be negative: they are %d, %d and %s", r.Jobs, r.Memory, r.RefreshEvery)
	}
	if (r.Shard != 0 || r.Shards != 0) && (r.Shard < 1 || r.Shard > r.Shards) {
		return fmt.Errorf("there is no shard %d of %d: they count from 1", r.Shard, r.Shards)
	}
	for _, m := range settings.Preconditioners {
		if m.Build == nil {
			return fmt.Errorf("the preconditioner %s has no Build function", m.Name)
		}
	}
	seen := map[string]bool{}
	for _, m := range matrices {
		if seen[m.Name] || m.Name == "" || m.Load == nil {
			return fmt.Errorf("each matrix needs a Load function and a name of its own, and %q lacks one", m.Name)
		}
		seen[m.Name] = true
	}
	return nil
}

func (r Runner) whyMissing(ctx context.Context) *cause.Error {
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return cause.Errorf(score.CauseDeadline, "the run reached its deadline before this cell ended")
	case ctx.Err() != nil:
		return cause.Errorf(score.CauseInterrupted, "the run was interrupted before this cell ended")
	case r.Collect:
		return cause.Errorf(score.CauseNotStored, "not in the store for this build and these settings")
	}
	return cause.Errorf(score.CauseOtherShard, "in another shard")
}

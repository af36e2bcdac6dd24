package grid

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/store"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// An evaluation is a run while its tasks fill it in.
type evaluation struct {
	Runner
	matrices []Matrix
	settings Settings

	mu       sync.Mutex // guards what follows, and the Runner's functions
	result   Run
	progress Progress
}

func newEvaluation(r Runner, matrices []Matrix, s Settings, jobs []job) *evaluation {
	s.Stop, s.Preconditioners = cmp.Or(s.Stop, krylov.StopAlgorithm), slices.Clone(s.Preconditioners)
	for p, m := range s.Preconditioners {
		s.Preconditioners[p].Title = cmp.Or(m.Title, m.Name)
	}
	e := &evaluation{Runner: r, matrices: matrices, settings: s, result: Run{
		Format: format, Started: now(), Settings: s,
		Build:   Build{store.BuildID(), store.Version(), runtime.Version()},
		Machine: Machine{runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), r.Jobs},
	}}
	for _, m := range matrices {
		row := Row{Name: m.Name, Source: m.Source, Generated: m.Generated, Args: m.Args}
		for _, method := range s.Preconditioners {
			for _, v := range s.Variants {
				trials := slices.Repeat([]score.Status{score.Unavailable}, s.Trials)
				row.Cells = append(row.Cells, Cell{Preconditioner: method.Name, Variant: v, Status: score.Unavailable, Trials: trials})
			}
		}
		e.result.Rows = append(e.result.Rows, row)
	}
	for _, j := range jobs {
		e.progress.Total += len(j.preconditioners) * len(s.Variants)
	}
	return e
}

func now() time.Time { return time.Now().UTC().Truncate(time.Millisecond) }

func (e *evaluation) locked(f func()) {
	e.mu.Lock()
	defer e.mu.Unlock()
	f()
}

// read loads a row's matrix, and returns nil if it cannot be used.
func (e *evaluation) read(ctx context.Context, i int) *system {
	if ctx.Err() != nil {
		return nil
	}
	s, err := guarded(ctx, func() (*system, error) { return load(ctx, e.matrices[i], e.settings.Stop) })
	e.locked(func() {
		row := &e.result.Rows[i]
		if s != nil {
			row.Facts, row.Notes = s.facts, s.notes
		}
		if err != nil && ctx.Err() == nil {
			row.Error = err.Error()
		}
	})
	if err != nil {
		return nil
	}
	return s
}

func (e *evaluation) advance(row, reused int, rowDone bool) {
	e.locked(func() {
		e.progress.Done += len(e.settings.Variants)
		e.progress.Reused += reused
		e.progress.Row, e.progress.RowDone = &e.result.Rows[row], rowDone
		if e.Progress != nil {
			e.Progress(e.progress)
		}
	})
}

func (e *evaluation) refreshUntil(finished <-chan struct{}) (err error) {
	ticker := time.NewTicker(cmp.Or(e.RefreshEvery, 30*time.Second))
	defer ticker.Stop()
	for err == nil {
		select {
		case <-finished:
			return nil
		case <-ticker.C:
			run := e.snapshot(true, "the run has not finished this cell yet")
			e.locked(func() { err = e.Refresh(run) })
		}
	}
	return err
}

// snapshot copies the run, and gives each cell without a verdict its reason.
func (e *evaluation) snapshot(inProgress bool, whyMissing string) *Run {
	e.mu.Lock()
	defer e.mu.Unlock()
	run := e.result
	run.Finished, run.InProgress, run.Rows = now(), inProgress, slices.Clone(run.Rows)
	for i := range run.Rows {
		row := &run.Rows[i]
		row.Cells = slices.Clone(row.Cells)
		for k := range row.Cells {
			c := &row.Cells[k]
			c.Trials = slices.Clone(c.Trials)
			if c.Status == score.Unavailable {
				c.Reason = cmp.Or(row.Error, whyMissing)
			}
		}
	}
	return &run
}

func (e *evaluation) whyMissing(ctx context.Context) string {
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return "the run reached its deadline before this cell ended"
	case ctx.Err() != nil:
		return "the run was interrupted before this cell ended"
	case e.Collect:
		return "not in the store for this build and these settings"
	}
	return "in another shard"
}

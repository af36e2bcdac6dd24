package grid

import (
	"context"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/pcgsgrid/pcgsgrid/internal/store"
)

// A dispatcher hands the tasks of a run to its workers.
type dispatcher struct {
	runner   Runner
	matrices []Matrix
	settings Settings
	sheet    *sheet
}

// dispatch starts the tasks in order. It alone acquires memory, and what tasks
// hold comes back without their acquiring more, so it cannot deadlock.
func (d dispatcher) dispatch(ctx context.Context, batches []batch) error {
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(d.runner.Jobs)
	budget := d.runner.Memory
	memory := semaphore.NewWeighted(budget)
	for _, b := range batches {
		matrixBytes, taskBytes := footprint(d.matrices[b.row])
		forMatrix := min(matrixBytes, budget/2)
		forTask := min(matrixBytes+taskBytes, budget) - forMatrix
		if memory.Acquire(ctx, forMatrix) != nil {
			break
		}
		read := sync.OnceValue(func() loaded { return d.read(ctx, b.row) })
		var left atomic.Int64
		left.Store(int64(len(b.preconditioners)))
		for _, p := range b.preconditioners {
			if memory.Acquire(ctx, forTask) != nil {
				break
			}
			workers.Go(func() error {
				defer memory.Release(forTask)
				reused, err := d.task(b.row, p, read()).run(ctx)
				last := left.Add(-1) == 0
				if last {
					defer memory.Release(forMatrix)
				}
				if err == nil && ctx.Err() == nil {
					d.sheet.advance(b.row, reused, last)
				}
				return err
			})
		}
	}
	return workers.Wait()
}

// read loads a row's matrix, and enters what it finds in the run.
func (d dispatcher) read(ctx context.Context, row int) loaded {
	if ctx.Err() != nil {
		return loaded{}
	}
	l, err := guarded(ctx, func() (loaded, error) { return load(ctx, d.matrices[row], d.settings) })
	if ctx.Err() != nil {
		err = nil // not the matrix's fault
	}
	d.sheet.describe(row, l, err)
	return l
}

func (d dispatcher) task(row, preconditioner int, l loaded) task {
	r := d.runner
	return task{
		row: row, preconditioner: preconditioner, name: d.matrices[row].Name, method: d.settings.Preconditioners[preconditioner],
		settings: d.settings, facts: l.facts, system: l.system, sheet: d.sheet,
		shelf:      shelf{folder: store.Store(r.Store), fresh: r.Fresh || r.Trace != nil},
		onlyRecall: r.Collect, traced: r.Trace != nil,
	}
}

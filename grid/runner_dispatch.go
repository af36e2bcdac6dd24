package grid

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/grace"
)

// A dispatcher hands the tasks of a run to its workers.
type dispatcher struct {
	runner   Runner
	matrices []Matrix
	settings Settings
	results  *results
	records  records
}

// lateReading is how long after its end a run goes on reading matrices that the
// index does not know, such as a file that was only touched, to find their records.
const lateReading = 2 * time.Second

// lookUp fills in what the store has for the matrices that its index knows, and
// says which those are. It reads no matrix, so no deadline need cut it short.
func (d dispatcher) lookUp(batches []batch) (known []bool) {
	known = make([]bool, len(d.matrices))
	for _, b := range batches {
		seen, found := d.records.lookUp(d.matrices[b.row])
		if !found {
			continue
		}
		known[b.row] = true
		l := loaded{facts: seen.Facts, notes: seen.Notes}
		d.results.describe(b.row, l, nil)
		for _, p := range b.preconditioners {
			_, _ = d.task(b.row, p, l).recall() // the task itself will warn of damage
		}
	}
	return known
}

// dispatch starts the tasks in order. It alone acquires memory, and what tasks
// hold comes back without their acquiring more, so it cannot deadlock.
func (d dispatcher) dispatch(ctx context.Context, batches []batch) error {
	mayHold := d.records.reuses() && !d.records.folder.Empty()
	known := d.lookUp(batches)
	workers, ctx := errgroup.WithContext(ctx)
	jobs := semaphore.NewWeighted(int64(d.runner.Jobs))
	late, cancel := grace.After(ctx, lateReading)
	defer cancel()
	budget := d.runner.Memory
	memory := semaphore.NewWeighted(budget)
	for _, b := range batches {
		reading := ctx
		if mayHold && !known[b.row] {
			reading = late
		}
		size := d.matrices[b.row].memorySize()
		matrixBytes := size.MatrixBytes()
		forMatrix := min(matrixBytes, budget/2)
		if memory.Acquire(reading, forMatrix) != nil {
			continue
		}
		read := sync.OnceValue(func() loaded { return d.read(ctx, reading, b.row) })
		var left atomic.Int64
		left.Store(int64(len(b.preconditioners)))
		for _, p := range b.preconditioners {
			forTask := min(matrixBytes+size.TaskBytes(d.settings.Preconditioners[p], d.settings), budget) - forMatrix
			if memory.Acquire(reading, forTask) != nil {
				if left.Add(-1) == 0 {
					memory.Release(forMatrix)
				}
				continue
			}
			cores := d.cores(p)
			_ = jobs.Acquire(context.WithoutCancel(ctx), cores) // tasks end soon after ctx does
			workers.Go(func() error {
				defer jobs.Release(cores)
				defer memory.Release(forTask)
				err := d.task(b.row, p, read()).run(ctx)
				last := left.Add(-1) == 0
				if last {
					defer memory.Release(forMatrix)
				}
				if err == nil && ctx.Err() == nil {
					d.results.advance(b.row, p, last)
				}
				return err
			})
		}
	}
	return workers.Wait()
}

func (m Matrix) memorySize() evaluate.Size {
	n, stored := m.size()
	_, pmatStored := Matrix{Stored: m.PmatStored}.size()
	return evaluate.Size{Order: int(n), Stored: int64(stored), PmatStored: int64(pmatStored)}
}

// cores is the number of jobs that a task counts as. One with more ranks than that runs alone.
func (d dispatcher) cores(preconditioner int) int64 {
	if o := setting.OutsideOf(d.settings, d.settings.Preconditioners[preconditioner].Name); o != nil {
		return int64(min(max(o.Ranks, 1), d.runner.Jobs))
	}
	return 1
}

// read loads a row's matrix until reading ends, and enters what it finds in the run.
func (d dispatcher) read(run, reading context.Context, row int) loaded {
	if reading.Err() != nil {
		return loaded{}
	}
	m := d.matrices[row]
	l, err := d.records.index(m, func() (loaded, error) {
		return evaluate.Guarded(reading, func() (loaded, error) { return load(reading, m, d.settings) })
	})
	if err != nil && run.Err() != nil {
		return loaded{} // perhaps not the matrix's fault
	}
	d.results.describe(row, l, err)
	return l
}

func (d dispatcher) task(row, preconditioner int, l loaded) task {
	r := d.runner
	return task{
		row: row, preconditioner: preconditioner, name: d.matrices[row].Name, method: d.settings.Preconditioners[preconditioner],
		settings: d.settings, facts: l.facts, system: l.system, results: d.results, records: d.records,
		onlyRecall: r.Collect, traced: r.Trace != nil, mustStore: r.Shards > 0,
	}
}

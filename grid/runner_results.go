package grid

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/store"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// results is a run while its tasks fill it in. Its lock also keeps the runner's
// functions from being called at once.
type results struct {
	runner Runner

	mu       sync.Mutex
	run      Run
	progress Progress
	// reused counts, by row and preconditioner, the cells from the store that no
	// Progress has reported yet.
	reused [][]int
	warned sync.Map
}

func newResults(r Runner, matrices []Matrix, settings Settings, batches []batch) *results {
	res := &results{runner: r, run: Run{
		Format: format, Started: now(), Settings: settings,
		Build:   Build{store.BuildID(), store.Version(), runtime.Version()},
		Machine: Machine{runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), r.Jobs},
	}}
	for _, m := range matrices {
		res.run.Rows = append(res.run.Rows, Row{Name: m.Name, Source: m.Source, Generated: m.Generated, Args: m.Args, Cells: emptyCells(settings)})
		res.reused = append(res.reused, make([]int, len(settings.Preconditioners)))
	}
	for _, b := range batches {
		for _, p := range b.preconditioners {
			res.progress.Total += setting.Pairs(settings, settings.Preconditioners[p].Name)
		}
	}
	if r.Progress != nil {
		r.Progress(res.progress)
	}
	return res
}

func emptyCells(s Settings) (cells []Cell) {
	for _, m := range s.Preconditioners {
		for _, v := range s.Variants {
			c := cell.New(m.Name, v, s.Trials)
			if o := setting.OutsideOf(s, m.Name); o != nil {
				c.Library = o.Library
			}
			if !setting.Formed(s, m.Name, v) {
				c.Inapplicable, c.Cause = true, score.CauseNoPair
			}
			cells = append(cells, c)
		}
	}
	return cells
}

func now() time.Time { return time.Now().UTC().Truncate(time.Millisecond) }

func (r *results) locked(f func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f()
}

// describe enters what reading a matrix has shown. Cells that were filled in on the
// word of the index go if the matrix is not what that said.
func (r *results) describe(i int, l loaded, err error) {
	r.locked(func() {
		row := &r.run.Rows[i]
		if row.Facts != nil && (err != nil || contentOf(row.Facts) != contentOf(l.facts)) {
			row.Cells = emptyCells(r.run.Settings)
			clear(r.reused[i])
		}
		row.Facts, row.Notes = l.facts, l.notes
		if err == nil && l.facts != nil {
			s := r.run.Settings
			row.Notes = slices.Concat(l.notes, evaluate.SideNotes(l.facts, s.Preconditioners, s.TrueTol))
		}
		if err != nil {
			row.Error = err.Error()
		}
	})
}

func (r *results) filled(row, preconditioner int, at slot) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	c := r.run.Cell(row, preconditioner, at.Variant)
	if c.Inapplicable {
		return true
	}
	if at.Trial > 0 {
		return c.Trials[at.Trial-1] != score.Unavailable
	}
	return c.Status != score.Unavailable
}

// reuse is fill for a record from the store.
func (r *results) reuse(row, preconditioner int, at slot, rec evaluate.Result) {
	r.fill(row, preconditioner, at, rec)
	if at.Trial == 0 {
		r.locked(func() { r.reused[row][preconditioner]++ })
	}
}

// fill gives the verdict on a record, and puts it in its cell.
func (r *results) fill(row, preconditioner int, at slot, rec evaluate.Result) {
	r.locked(func() {
		evaluate.Judge(r.run.Cell(row, preconditioner, at.Variant), at.Trial, rec, r.run.Settings, r.run.Rows[row].Facts.Order())
	})
	r.warnOfOutside(row, preconditioner, rec)
}

// warnOfOutside tells of a column's first crash, and of each unused option once, since
// either is most likely a slip that should not wait for the end of a long run.
func (r *results) warnOfOutside(row, preconditioner int, rec evaluate.Result) {
	name, matrix := r.run.Settings.Preconditioners[preconditioner].Name, r.run.Rows[row].Name
	once := func(topic, message string) {
		if _, warned := r.warned.LoadOrStore([2]string{name, topic}, true); !warned {
			r.warn(message)
		}
	}
	if rec.Status == score.Crashed {
		once("", fmt.Sprintf("%s crashed on %s: %s", name, matrix, rec.Reason))
	}
	if rec.Solve != nil {
		for _, option := range rec.Solve.Unused {
			once(option, fmt.Sprintf("PETSc did not use the option %s of %s on %s; check its spelling, and that it belongs to this method", option, name, matrix))
		}
	}
}

// advance reports a finished task.
func (r *results) advance(row, preconditioner int, rowDone bool) {
	s := r.run.Settings
	r.locked(func() {
		r.report(row, preconditioner, setting.Pairs(s, s.Preconditioners[preconditioner].Name), rowDone)
	})
}

// settle reports what the store had for the tasks that the run did not finish.
func (r *results) settle() {
	r.locked(func() {
		for row, counts := range r.reused {
			for p, cells := range counts {
				if cells > 0 {
					r.report(row, p, cells, false)
				}
			}
		}
	})
}

func (r *results) report(row, preconditioner, cells int, rowDone bool) {
	r.progress.Done += cells
	r.progress.Reused += r.reused[row][preconditioner]
	r.reused[row][preconditioner] = 0
	r.progress.Row, r.progress.RowDone = &r.run.Rows[row], rowDone
	if r.runner.Progress != nil {
		r.runner.Progress(r.progress)
	}
}

func (r *results) warn(message string) {
	if r.runner.Warn != nil {
		r.locked(func() { r.runner.Warn(message) })
	}
}

func (r *results) trace(t Trace) { r.locked(func() { r.runner.Trace(t) }) }

func (r *results) refreshUntil(finished <-chan struct{}) (err error) {
	ticker := time.NewTicker(cmp.Or(r.runner.RefreshEvery, 30*time.Second))
	defer ticker.Stop()
	for err == nil {
		select {
		case <-finished:
			return nil
		case <-ticker.C:
			run := r.snapshot(true, cause.Errorf(score.CausePending, "the run has not finished this cell yet"))
			r.locked(func() { err = r.runner.Refresh(run) })
		}
	}
	return err
}

// snapshot copies the run, and gives each cell without a verdict its reason.
func (r *results) snapshot(inProgress bool, whyMissing *cause.Error) *Run {
	r.mu.Lock()
	defer r.mu.Unlock()
	run := r.run
	run.Finished, run.InProgress, run.Rows = now(), inProgress, slices.Clone(run.Rows)
	for i := range run.Rows {
		row := &run.Rows[i]
		row.Cells = slices.Clone(row.Cells)
		why := whyMissing
		if row.Error != "" {
			why = &cause.Error{Cause: score.CauseNoMatrix, What: row.Error}
		}
		for k := range row.Cells {
			c := &row.Cells[k]
			c.Trials = slices.Clone(c.Trials)
			if c.Status == score.Unavailable && !c.Inapplicable {
				c.Cause, c.Reason = why.Cause, why.Error()
			}
		}
	}
	return &run
}

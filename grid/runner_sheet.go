package grid

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/store"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A sheet is a run while its tasks fill it in. Its lock also keeps the runner's
// functions from being called at once.
type sheet struct {
	runner Runner

	mu       sync.Mutex
	run      Run
	progress Progress
	// reused counts, by row and preconditioner, the cells from the store that no
	// Progress has reported yet.
	reused [][]int
}

func newSheet(r Runner, matrices []Matrix, settings Settings, batches []batch) *sheet {
	s := &sheet{runner: r, run: Run{
		Format: format, Started: now(), Settings: settings,
		Build:   Build{store.BuildID(), store.Version(), runtime.Version()},
		Machine: Machine{runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), r.Jobs},
	}}
	for _, m := range matrices {
		s.run.Rows = append(s.run.Rows, Row{Name: m.Name, Source: m.Source, Generated: m.Generated, Args: m.Args, Cells: emptyCells(settings)})
		s.reused = append(s.reused, make([]int, len(settings.Preconditioners)))
	}
	for _, b := range batches {
		s.progress.Total += len(b.preconditioners) * len(settings.Variants)
	}
	if r.Progress != nil {
		r.Progress(s.progress)
	}
	return s
}

func emptyCells(s Settings) (cells []Cell) {
	for _, method := range s.Preconditioners {
		for _, v := range s.Variants {
			trials := slices.Repeat([]score.Status{score.Unavailable}, s.Trials)
			cells = append(cells, Cell{Preconditioner: method.Name, Variant: v, Status: score.Unavailable, Trials: trials})
		}
	}
	return cells
}

func now() time.Time { return time.Now().UTC().Truncate(time.Millisecond) }

func (s *sheet) locked(f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	f()
}

// describe enters what reading a matrix has shown. Cells that were filled in on the
// word of the index go if the matrix is not what that said.
func (s *sheet) describe(i int, l loaded, err error) {
	s.locked(func() {
		row := &s.run.Rows[i]
		if row.Facts != nil && (err != nil || !sameContent(*row, Row{Facts: l.facts})) {
			row.Cells = emptyCells(s.run.Settings)
			clear(s.reused[i])
		}
		row.Facts, row.Notes = l.facts, l.notes
		if err != nil {
			row.Error = err.Error()
		}
	})
}

func (s *sheet) filled(row, preconditioner int, at slot) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	c := s.run.Cell(row, preconditioner, at.variant)
	if at.trial > 0 {
		return c.Trials[at.trial-1] != score.Unavailable
	}
	return c.Status != score.Unavailable
}

// exempt marks a cell whose solver is not for its matrix.
func (s *sheet) exempt(row, preconditioner, variant int, reason string) {
	s.locked(func() {
		c := s.run.Cell(row, preconditioner, variant)
		c.Inapplicable, c.Reason = true, reason
	})
}

// reuse is fill for a record from the store.
func (s *sheet) reuse(row, preconditioner int, at slot, rec record) {
	s.fill(row, preconditioner, at, rec)
	if at.trial == 0 {
		s.locked(func() { s.reused[row][preconditioner]++ })
	}
}

// fill gives the verdict on a record, and puts it in its cell.
func (s *sheet) fill(row, preconditioner int, at slot, rec record) {
	s.locked(func() {
		settings, c := s.run.Settings, s.run.Cell(row, preconditioner, at.variant)
		status := rec.Status
		if status == score.Converged {
			status = score.Verdict(float64(rec.Solve.TrueResidual), settings.TrueTol)
		}
		doubtful := status == score.Converged && settings.doubts(rec.Solve.BackwardError, rec.Solve.TrueError)
		if at.trial > 0 {
			c.Trials[at.trial-1] = status
			if doubtful {
				c.DoubtfulTrials++
			}
			return
		}
		c.Status, c.Reason, c.SetupSeconds, c.Solve = status, rec.Reason, rec.SetupSeconds, rec.Solve
		if status == score.Converged {
			// The score's iteration has two products by A.
			iterations := (rec.Solve.Iterations*c.Variant.Traits().Products + 1) / 2
			c.Score, c.Doubtful = score.Of(iterations, s.run.Rows[row].Facts.N, settings.Div), doubtful
		}
	})
}

// advance reports a finished task.
func (s *sheet) advance(row, preconditioner int, rowDone bool) {
	s.locked(func() { s.report(row, preconditioner, len(s.run.Settings.Variants), rowDone) })
}

// settle reports what the store had for the tasks that the run did not finish.
func (s *sheet) settle() {
	s.locked(func() {
		for row, counts := range s.reused {
			for p, cells := range counts {
				if cells > 0 {
					s.report(row, p, cells, false)
				}
			}
		}
	})
}

func (s *sheet) report(row, preconditioner, cells int, rowDone bool) {
	s.progress.Done += cells
	s.progress.Reused += s.reused[row][preconditioner]
	s.reused[row][preconditioner] = 0
	s.progress.Row, s.progress.RowDone = &s.run.Rows[row], rowDone
	if s.runner.Progress != nil {
		s.runner.Progress(s.progress)
	}
}

func (s *sheet) warn(message string) {
	if s.runner.Warn != nil {
		s.locked(func() { s.runner.Warn(message) })
	}
}

func (s *sheet) trace(t Trace) { s.locked(func() { s.runner.Trace(t) }) }

func (s *sheet) refreshUntil(finished <-chan struct{}) (err error) {
	ticker := time.NewTicker(cmp.Or(s.runner.RefreshEvery, 30*time.Second))
	defer ticker.Stop()
	for err == nil {
		select {
		case <-finished:
			return nil
		case <-ticker.C:
			run := s.snapshot(true, "the run has not finished this cell yet")
			s.locked(func() { err = s.runner.Refresh(run) })
		}
	}
	return err
}

// snapshot copies the run, and gives each cell without a verdict its reason.
func (s *sheet) snapshot(inProgress bool, whyMissing string) *Run {
	s.mu.Lock()
	defer s.mu.Unlock()
	run := s.run
	run.Finished, run.InProgress, run.Rows = now(), inProgress, slices.Clone(run.Rows)
	for i := range run.Rows {
		row := &run.Rows[i]
		row.Cells = slices.Clone(row.Cells)
		for k := range row.Cells {
			c := &row.Cells[k]
			c.Trials = slices.Clone(c.Trials)
			if c.Status == score.Unavailable && !c.Inapplicable {
				c.Reason = cmp.Or(row.Error, whyMissing)
			}
		}
	}
	return &run
}

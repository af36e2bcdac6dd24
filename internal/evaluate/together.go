package evaluate

import (
	"context"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A Request is one solve of [Setup.Together], by the first solver of its settings.
type Request struct {
	System   *system.System
	Settings setting.Settings
	Options  SolveOptions
}

// Together is [Setup.Cells] for several systems on one matrix, whose solves share their passes
// over A and M. There must be an M, and a solver that is for the matrix. Like trials, the cells
// have no history and no evidence. A time limit applies only to an outside method, whose solves run one by one.
func (s *Setup) Together(ctx context.Context, name string, requests []Request) (cells []cell.Cell, x [][]float64) {
	cells, x = make([]cell.Cell, len(requests)), make([][]float64, len(requests))
	for k, r := range requests {
		cells[k] = cell.New(name, r.Settings.Variants[0], 0)
	}
	if s.outside != nil {
		for k, r := range requests {
			one, solutions := s.Cells(ctx, r.System, name, r.Settings, []Slot{{}}, r.Options)
			cells[k], x[k] = one[0], solutions[0]
		}
		return cells, x
	}
	watches := make([]*watch, len(requests))
	solves := func(yield func(krylov.Request) bool) {
		for k, r := range requests {
			sys := r.System
			if s.projects {
				sys = sys.OffNull()
			}
			watches[k] = task{s, sys, sys.NewGauge(), r.Settings, r.Options}.newWatch(Slot{})
			watches[k].recorder = nil
			if ctx.Err() != nil || !yield(watches[k].request(0)) {
				return
			}
		}
	}
	for k, end := range krylov.SolveAll(ctx, s.operators(requests[0].System), solves) {
		w := watches[k]
		watches[k] = nil
		if end.Outcome == krylov.Canceled {
			continue
		}
		result := w.task.measure(ctx, end, w)
		result.SetupSeconds = s.Time.Seconds()
		Judge(&cells[k], 0, result, w.task.settings, w.task.system.Facts.Order())
		if result.Solve != nil {
			x[k] = end.X
		}
	}
	return cells, x
}

func (s *Setup) operators(sys *system.System) krylov.System {
	return krylov.System{A: sys.Operator(), Solve: s.m.Solve, SolveT: s.m.SolveT, MulT: s.m.MulT}
}

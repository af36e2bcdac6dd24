package grid

import (
	"context"
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/store"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A task is one preconditioner on one matrix: M is built once, and every variant
// and trial shares it.
type task struct {
	row, preconditioner int    // its place in the run
	name                string // the matrix's
	method              precond.Method
	settings            Settings
	facts               *Facts
	system              *system.System // nil if the matrix is unavailable
	results             *results
	records             records
	onlyRecall, traced  bool
	mustStore           bool // the store is the only place where its results go
}

type slot = evaluate.Slot

// run fills in the task's cells: from the store, and then, unless ctx has ended, by solving.
func (t task) run(ctx context.Context) error {
	if t.system == nil {
		return nil
	}
	missing, damage := t.recall()
	for _, err := range damage {
		t.results.warn(fmt.Sprintf("%v, so a cell of %s has to be solved again", err, t.name))
	}
	if t.onlyRecall {
		return nil
	}
	missing, err := t.refuseOversized(missing)
	if len(missing) == 0 || err != nil || ctx.Err() != nil {
		return err // an interrupted run is no error, and its cells stay unavailable
	}

	setup := evaluate.Build(ctx, t.system, t.method, evaluate.BuildOptions{Timeout: t.settings.CellTimeout})
	defer setup.Close()
	for solved := range setup.Solve(ctx, t.system, t.settings, missing, evaluate.SolveOptions{Norms: t.traced}) {
		if err := t.save(solved.Slot, solved.Result); err != nil {
			return err
		}
		if n := solved.Norms; n != nil {
			t.results.trace(Trace{t.name, t.method.Name, t.settings.Variants[solved.Slot.Variant], solved.X, n.Residual, n.TrueResidual, n.TrueError})
		}
	}
	return nil
}

func (t task) key(at slot) string {
	return storeKey(store.BuildID(), t.facts, t.settings, t.preconditioner, at)
}

// recall fills in the empty slots from the store, and returns those that stay empty.
func (t task) recall() (missing []slot, damage []error) {
	for _, at := range evaluate.Slots(t.settings) {
		if !setting.Formed(t.settings, t.method.Name, t.settings.Variants[at.Variant]) {
			continue
		}
		if rec, found := evaluate.Inapplicable(t.facts, t.settings.Variants[at.Variant]); found {
			t.results.fill(t.row, t.preconditioner, at, rec)
			continue
		}
		if t.results.filled(t.row, t.preconditioner, at) {
			continue
		}
		rec, found, err := t.records.recall(t.key(at), t.settings, setting.OutsideOf(t.settings, t.method.Name))
		if err != nil {
			damage = append(damage, err)
		}
		if found {
			t.results.reuse(t.row, t.preconditioner, at, rec)
		} else {
			missing = append(missing, at)
		}
	}
	return missing, damage
}

// refuseOversized fails the solves that cannot fit in memory, and returns the others.
func (t task) refuseOversized(slots []slot) (fitting []slot, err error) {
	for _, at := range slots {
		rec, found := evaluate.Oversized(t.facts, t.settings.Variants[at.Variant], t.settings)
		if !found {
			fitting = append(fitting, at)
		} else if err := t.save(at, rec); err != nil {
			return nil, err
		}
	}
	return fitting, nil
}

func (t task) save(at slot, rec evaluate.Result) error {
	t.results.fill(t.row, t.preconditioner, at, rec)
	if rec.Cause == score.CauseMemory && at.Trial == 0 { // the user can mend this, and the counts do not show it
		t.results.warn(fmt.Sprintf("too little memory for %s with %s under %s: %s", t.name, t.method.Name, t.settings.Variants[at.Variant], rec.Reason))
	}
	err := t.records.keep(t.key(at), rec, t.settings)
	if atomicfile.Refused(err) && !t.mustStore {
		t.results.warn(fmt.Sprintf("%v, so a later run will solve a cell of %s again", err, t.name))
		return nil
	}
	return err
}

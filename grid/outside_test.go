package grid

import (
	"context"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// slowColumn is an outside column whose process takes a second to start, and then fails.
func slowColumn(name string, ranks int, running, most *atomic.Int32) precond.Method {
	d := method.Unknown()
	d.Outside = &method.Outside{Name: name, Library: "slow", Solves: true, Ranks: ranks}
	d.Open = func(context.Context, method.Input, bool) (method.Session, error) {
		now := running.Add(int32(ranks))
		defer running.Add(-int32(ranks))
		for seen := most.Load(); now > seen && !most.CompareAndSwap(seen, now); {
			seen = most.Load()
		}
		time.Sleep(time.Second)
		return nil, context.Canceled
	}
	m := precond.Method{Name: name}
	method.Define(&m, &m.Build, d, nil, nil)
	return m
}

func TestRanksCountAgainstJobs(t *testing.T) {
	for ranks, want := range map[int]int32{1: 5, 2: 4, 3: 3, 8: 8} {
		synctest.Test(t, func(t *testing.T) {
			var running, most atomic.Int32
			s := DefaultSettings()
			s.Preconditioners, s.Variants = nil, []krylov.Variant{krylov.Native}
			for _, name := range []string{"a", "b", "c", "d", "e", "f"} {
				s.Preconditioners = append(s.Preconditioners, slowColumn(name, ranks, &running, &most))
			}
			run(Runner{Jobs: 5}, generated("jump:m=3"), s)
			if most.Load() != want {
				t.Errorf("with five jobs and %d ranks a task, %d ranks ran at once, want %d", ranks, most.Load(), want)
			}
		})
	}
}

func TestBesideAnOutsideColumnOurCellsShareNoPass(t *testing.T) {
	widest := 0
	ours := precond.Method{Name: "mine", Build: func(context.Context, *sparse.CSR) (*precond.Preconditioner, error) {
		return &precond.Preconditioner{Solve: func(lanes []*sparse.Lane) {
			widest = max(widest, len(lanes))
			for _, l := range lanes {
				copy(l.Dst, l.Src)
			}
		}}, nil
	}}
	shared := DefaultSettings()
	shared.Preconditioners = []precond.Method{ours}
	alone := shared
	alone.Preconditioners = append(slices.Clip(alone.Preconditioners), slowColumn("a", 1, new(atomic.Int32), new(atomic.Int32)))
	matrices := []Matrix{FromCSR("a", testenv.Generated("jump:m=6"))}
	run(Runner{}, matrices, alone)
	first := widest
	run(Runner{}, matrices, shared)
	if first != 1 || widest != 3 {
		t.Errorf("a pass had %d solves beside an outside column, and %d without", first, widest)
	}
	if f := new(Facts); storeKey("B", f, setting.Complete(alone), 0, evaluate.Slot{}) == storeKey("B", f, setting.Complete(shared), 0, evaluate.Slot{}) {
		t.Error("a time that was shared would be reused as one alone")
	}
}

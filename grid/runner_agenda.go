package grid

import (
	"cmp"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/precond"
)

// A batch is the tasks on one matrix, as positions in the run.
type batch struct {
	row             int
	preconditioners []int
}

// small is the largest size, in rows times entries, at which a solve that never
// converges still ends within seconds.
const small = 1 << 28

// agenda orders the work of the runner's shard. Small matrices come first, so that
// results come early. With several jobs, the rest go from the largest down, and on
// each matrix the dearest preconditioner first, so that no core ends long after the others.
func (r Runner) agenda(matrices []Matrix, s Settings) []batch {
	owner := assign(matrices, s, max(r.Shards, 1))
	var batches []batch
	for i := range matrices {
		b := batch{row: i}
		for p := range s.Preconditioners {
			if owner[i][p] == max(r.Shard, 1) {
				b.preconditioners = append(b.preconditioners, p)
			}
		}
		slices.SortStableFunc(b.preconditioners, func(p, q int) int {
			return cmp.Compare(passes(s.Preconditioners[q]), passes(s.Preconditioners[p]))
		})
		if len(b.preconditioners) > 0 {
			batches = append(batches, b)
		}
	}
	bulk := func(b batch) float64 { return float64(matrices[b.row].N) * float64(matrices[b.row].Stored) }
	slices.SortStableFunc(batches, func(x, y batch) int { return cmp.Compare(bulk(x), bulk(y)) })
	if large := slices.IndexFunc(batches, func(b batch) bool { return bulk(b) > small }); large >= 0 && r.Jobs > 1 {
		slices.Reverse(batches[large:])
	}
	return batches
}

// assign deals out the tasks, dearest first, each to the shard that has least so
// far. It uses only sizes and names, so every shard finds the same answer.
func assign(matrices []Matrix, s Settings, shards int) (owner [][]int) {
	type share struct {
		row, preconditioner int
		cost                float64
	}
	var tasks []share
	for i, m := range matrices {
		owner = append(owner, make([]int, len(s.Preconditioners)))
		// The cells that never converge take nearly all the time.
		iterations := cmp.Or(s.MaxIter, m.N)
		for p, method := range s.Preconditioners {
			tasks = append(tasks, share{i, p, float64(float64(m.Stored+1) * float64(iterations+1) * passes(method))})
		}
	}
	slices.SortStableFunc(tasks, func(a, b share) int { return cmp.Compare(b.cost, a.cost) })
	load := make([]float64, min(shards, len(tasks)))
	for _, t := range tasks {
		least := slices.Index(load, slices.Min(load))
		load[least] += t.cost
		owner[t.row][t.preconditioner] = least + 1
	}
	return owner
}

// passes estimates the cost of half an iteration, in products by A.
func passes(m precond.Method) float64 { return 1 + cmp.Or(m.Effort, 2) }

// footprint estimates the bytes that a matrix takes while it is read and in use,
// and those of one task on it: factors at the default caps, and four solves.
func footprint(m Matrix) (matrix, task int64) {
	n := int64(m.N)
	return 40*m.Stored + 64*n, 100*m.Stored + 600*n
}

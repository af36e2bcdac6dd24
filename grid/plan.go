package grid

import (
	"cmp"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/precond"
)

// A job is a matrix and the preconditioners to try on it, as positions in the
// run. Each pair is one task: M is built once, and its solves share their passes.
type job struct {
	row             int
	preconditioners []int
}

// small is the largest size, in rows times entries, at which a solve that never
// converges still ends within seconds.
const small = 1 << 28

// plan orders the work of the runner's shard. Small matrices come first, so that
// results come early. With several jobs, the rest go from the largest down, and on
// each matrix the dearest preconditioner first, so that no core ends long after the others.
func (r Runner) plan(matrices []Matrix, s Settings) []job {
	owner := assign(matrices, s, max(r.Shards, 1))
	var jobs []job
	for i := range matrices {
		j := job{row: i}
		for p := range s.Preconditioners {
			if owner[i][p] == max(r.Shard, 1) {
				j.preconditioners = append(j.preconditioners, p)
			}
		}
		slices.SortStableFunc(j.preconditioners, func(p, q int) int {
			return cmp.Compare(passes(s.Preconditioners[q]), passes(s.Preconditioners[p]))
		})
		if len(j.preconditioners) > 0 {
			jobs = append(jobs, j)
		}
	}
	bulk := func(j job) float64 { return float64(matrices[j.row].N) * float64(matrices[j.row].Stored) }
	slices.SortStableFunc(jobs, func(a, b job) int { return cmp.Compare(bulk(a), bulk(b)) })
	if large := slices.IndexFunc(jobs, func(j job) bool { return bulk(j) > small }); large >= 0 && r.Jobs > 1 {
		slices.Reverse(jobs[large:])
	}
	return jobs
}

// assign deals out the tasks, dearest first, each to the shard that has least so
// far. It uses only sizes and names, so every shard finds the same answer.
func assign(matrices []Matrix, s Settings, shards int) (owner [][]int) {
	type task struct {
		row, preconditioner int
		cost                float64
	}
	var tasks []task
	for i, m := range matrices {
		owner = append(owner, make([]int, len(s.Preconditioners)))
		// The cells that never converge take nearly all the time.
		iterations := cmp.Or(s.MaxIter, m.N)
		for p, method := range s.Preconditioners {
			tasks = append(tasks, task{i, p, float64(float64(m.Stored+1) * float64(iterations+1) * passes(method))})
		}
	}
	slices.SortStableFunc(tasks, func(a, b task) int { return cmp.Compare(b.cost, a.cost) })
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

package grid

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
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
	owner := r.assign(matrices, s)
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
	bulk := func(b batch) float64 { n, stored := matrices[b.row].size(); return n * stored }
	slices.SortStableFunc(batches, func(x, y batch) int { return cmp.Compare(bulk(x), bulk(y)) })
	if large := slices.IndexFunc(batches, func(b batch) bool { return bulk(b) > small }); large >= 0 && r.Jobs > 1 {
		slices.Reverse(batches[large:])
	}
	return batches
}

// assign gives each task its shard, in a way that every shard works out alike. The
// tasks on matrices of certain size go, dearest first, each to the shard that has
// least so far. Those on any other matrix are balanced among themselves, from a
// shard that its name decides, so that no node's view of it moves another's tasks.
func (r Runner) assign(matrices []Matrix, s Settings) (owner [][]int) {
	shards := max(r.Shards, 1)
	var pooled []share
	owner = make([][]int, len(matrices))
	for i, m := range matrices {
		owner[i] = make([]int, len(s.Preconditioners))
		// The cells that never converge take nearly all the time.
		n, stored := m.size()
		bulk := float64((stored + 1) * (cmp.Or(float64(s.MaxIter), n) + 1))
		certain := m.Generated || m.Source == ""
		if r.SameSize != nil {
			certain = r.SameSize(m)
		}
		if !certain {
			bulk = 1
		}
		var own []share
		for p, method := range s.Preconditioners {
			own = append(own, share{&owner[i][p], float64(bulk * passes(method))})
		}
		if sum := sha256.Sum256([]byte(m.Name)); !certain {
			deal(own, shards, int(binary.BigEndian.Uint32(sum[:])>>1))
		} else {
			pooled = append(pooled, own...)
		}
	}
	deal(pooled, shards, 0)
	return owner
}

// A share is a task's estimated cost, and the place for the number of its shard.
type share struct {
	owner *int
	cost  float64
}

// deal balances the tasks over the shards, of which it passes over the first skip.
func deal(tasks []share, shards, skip int) {
	slices.SortStableFunc(tasks, func(a, b share) int { return cmp.Compare(b.cost, a.cost) })
	load := make([]float64, min(shards, len(tasks)))
	for _, t := range tasks {
		least := slices.Index(load, slices.Min(load))
		load[least] += t.cost
		*t.owner = (skip%shards+least)%shards + 1
	}
}

// size returns the estimates of a matrix, with a negative one taken as unknown,
// and bounded so that no number of bytes made from them overflows.
func (m Matrix) size() (n, stored float64) {
	const most = 1 << 50
	return min(max(float64(m.N), 0), most), min(max(float64(m.Stored), 0), most)
}

// passes estimates the cost of half an iteration, in products by A.
func passes(m precond.Method) float64 { return 1 + cmp.Or(m.Effort, 2) }

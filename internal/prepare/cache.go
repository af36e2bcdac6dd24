package prepare

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Cache holds the scalings and orderings of one matrix, so that each is found
// once. They take at most 20 bytes a row each. Goroutines may share it.
type Cache struct {
	a     *sparse.CSR
	mutex sync.Mutex
	steps map[Plan]*step
}

// NewCache returns an empty cache for a.
func NewCache(a *sparse.CSR) *Cache { return &Cache{a: a, steps: map[Plan]*step{}} }

// A step is one scaling or ordering, with what it cost.
type step struct {
	turn chan struct{} // holds a token while someone reads or computes the rest
	done bool
	result
	err   error
	meter *ledger.Meter
	took  time.Duration
}

// A result has a permutation, and for a scaling its factors. Nil changes nothing.
type result struct {
	order      []int32
	rows, cols []float64
}

// get returns the result of a step, computing it unless that has been done, and
// charges it to p either way. If the computing is cut short by its context, its ceiling or a
// panic, the next to ask starts it again.
func (c *Cache) get(ctx context.Context, ceiling ledger.Ceiling, p *Prepared, key Plan, compute func(*ledger.Meter) (result, error)) (result, error) {
	c.mutex.Lock()
	s := c.steps[key]
	if s == nil {
		s = &step{turn: make(chan struct{}, 1)}
		c.steps[key] = s
	}
	c.mutex.Unlock()

	asked := time.Now()
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-ctx.Done():
		return result{}, ctx.Err()
	}
	if s.done {
		p.Shared += max(s.took-time.Since(asked), 0)
	} else {
		start := time.Now()
		s.meter = ceiling.Meter(ctx)
		s.result, s.err = compute(s.meter)
		s.took = time.Since(start)
		s.done = s.err == nil || ctx.Err() == nil && !errors.Is(s.err, ledger.ErrTooDear)
	}
	p.Meter.Include(s.meter)
	return s.result, s.err
}

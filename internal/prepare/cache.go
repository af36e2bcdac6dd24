package prepare

import (
	"context"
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
	steps map[Choice]*step
}

// NewCache returns an empty cache for a.
func NewCache(a *sparse.CSR) *Cache { return &Cache{a: a, steps: map[Choice]*step{}} }

type cacheKey struct{}

// WithCache returns a context under which [Apply] uses c for c's matrix.
func WithCache(ctx context.Context, c *Cache) context.Context {
	return context.WithValue(ctx, cacheKey{}, c)
}

// cacheFor returns the context's cache if it is a's. A user's method may well build
// another on some other matrix, such as a block of a.
func cacheFor(ctx context.Context, a *sparse.CSR) *Cache {
	if c, _ := ctx.Value(cacheKey{}).(*Cache); c != nil && c.a == a {
		return c
	}
	return NewCache(a)
}

// A step is one scaling or ordering, with what it cost.
type step struct {
	turn chan struct{} // holds a token while someone reads or computes the rest
	done bool
	outcome
	err   error
	meter *ledger.Meter
	took  time.Duration
}

// An outcome has a permutation, and for a scaling its factors. Nil changes nothing.
type outcome struct {
	order      []int32
	rows, cols []float64
}

// get returns the outcome of a step, computing it unless that has been done, and
// charges it to p either way. If the computing is cut short by its context or by a
// panic, the next to ask starts it again.
func (c *Cache) get(ctx context.Context, p *Prepared, key Choice, compute func(*ledger.Meter) (outcome, error)) (outcome, error) {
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
		return outcome{}, ctx.Err()
	}
	if s.done {
		p.Shared += max(s.took-time.Since(asked), 0)
	} else {
		start := time.Now()
		s.meter = ledger.NewMeter(ctx)
		s.outcome, s.err = compute(s.meter)
		s.took, s.done = time.Since(start), s.err == nil || ctx.Err() == nil
	}
	p.Meter.Include(s.meter)
	return s.outcome, s.err
}

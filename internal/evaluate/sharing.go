package evaluate

import (
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// Sharers are the solves that shared a solve's passes over A and M, and so used
// up part of its time limit.
type Sharers struct {
	Variants []krylov.Variant `json:"variants"`
	Trials   int              `json:"trials"` // the highest trial among them
	// Alone is the time that the solve had to itself, its set-up included.
	Alone time.Duration `json:"alone_ns"`
}

// Within reports whether a run with these settings has all of them.
func (c *Sharers) Within(s setting.Settings) bool {
	return c.Trials <= s.Trials && !slices.ContainsFunc(c.Variants, func(v krylov.Variant) bool { return !slices.Contains(s.Variants, v) })
}

// A sharing follows which solves are running, and notes each one's sharers.
type sharing struct {
	variants []krylov.Variant
	setup    time.Duration
	running  map[Slot]*Sharers
	since    time.Time // when solving last went on after a start or an end
}

func (r *sharing) start(at Slot) {
	r.credit()
	own := &Sharers{Alone: r.setup}
	for other, theirs := range r.running {
		r.add(own, other)
		r.add(theirs, at)
	}
	r.running[at] = own
	r.resume()
}

// end returns the sharers of a solve, or nil if it had none.
func (r *sharing) end(at Slot) *Sharers {
	r.credit()
	c := r.running[at]
	delete(r.running, at)
	if len(c.Variants) == 0 {
		return nil
	}
	slices.Sort(c.Variants)
	return c
}

// resume marks the end of work that was no running solve's own.
func (r *sharing) resume() { r.since = time.Now() }

func (r *sharing) credit() {
	if len(r.running) == 1 {
		for _, c := range r.running {
			c.Alone += time.Since(r.since)
		}
	}
	r.resume()
}

func (r *sharing) add(c *Sharers, at Slot) {
	if v := r.variants[at.Variant]; !slices.Contains(c.Variants, v) {
		c.Variants = append(c.Variants, v)
	}
	c.Trials = max(c.Trials, at.Trial)
}

package grid

import (
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A company is the solves that shared a solve's passes over A and M, and so used
// up part of its time limit.
type company struct {
	Variants []krylov.Variant `json:"variants"`
	Trials   int              `json:"trials"` // the highest trial among them
	// Alone is the time that the solve had to itself, its set-up included.
	Alone time.Duration `json:"alone_ns"`
}

// within reports whether a run with these settings has all of the company.
func (c *company) within(s Settings) bool {
	return c.Trials <= s.Trials && !slices.ContainsFunc(c.Variants, func(v krylov.Variant) bool { return !slices.Contains(s.Variants, v) })
}

// A roster follows which solves of a task are running, and keeps each one's company.
type roster struct {
	variants []krylov.Variant
	setup    time.Duration
	running  map[slot]*company
	since    time.Time // when solving last went on after a start or an end
}

func (r *roster) start(at slot) {
	r.credit()
	own := &company{Alone: r.setup}
	for other, theirs := range r.running {
		r.add(own, other)
		r.add(theirs, at)
	}
	r.running[at] = own
	r.resume()
}

// end returns the company of a solve, or nil if it had none.
func (r *roster) end(at slot) *company {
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
func (r *roster) resume() { r.since = time.Now() }

func (r *roster) credit() {
	if len(r.running) == 1 {
		for _, c := range r.running {
			c.Alone += time.Since(r.since)
		}
	}
	r.resume()
}

func (r *roster) add(c *company, at slot) {
	if v := r.variants[at.variant]; !slices.Contains(c.Variants, v) {
		c.Variants = append(c.Variants, v)
	}
	c.Trials = max(c.Trials, at.trial)
}

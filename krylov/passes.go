package krylov

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// Every built-in solver alternates between two passes. One that is preconditioned
// from the right is merely half a step ahead, so serving the two in turn keeps every
// lane in every pass. A solver that wants one pass twice in a row waits for one turn.
type pass bool

const passA, passM pass = true, false

// A coroutine is a solve that is waiting for a pass.
type coroutine struct {
	*solver
	index  int
	wants  pass
	resume func() (pass, bool)
	stop   func()
}

// SolveAll runs the requests on the calling goroutine, up to [sparse.MaxLanes] at a
// time, and lets them share each pass over A and M. It yields each request's position
// and result as soon as it ends. Every result has the bits that [Solve] gives, and a
// panic in an operator fails only the requests that cause it.
func SolveAll(ctx context.Context, sys System, requests iter.Seq[Request]) iter.Seq2[int, Result] {
	return func(yield func(int, Result) bool) {
		s := scheduler{sys: sys, deliver: yield, turn: passM}
		defer func() {
			for _, c := range s.running {
				c.stop()
			}
		}()
		index := 0
		for request := range requests {
			s.start(ctx, index, request)
			index++
			if !s.runUntil(func() bool { return len(s.running) < sparse.MaxLanes }) {
				return
			}
		}
		s.runUntil(func() bool { return len(s.running) == 0 })
	}
}

type scheduler struct {
	sys     System
	deliver func(int, Result) bool
	quit    bool // the caller wants no more results
	turn    pass
	running []*coroutine
}

func (s *scheduler) start(ctx context.Context, index int, request Request) {
	c := &coroutine{solver: &solver{Request: request, sys: s.sys, neighbours: &s.running}, index: index}
	c.resume, c.stop = iter.Pull(func(yield func(pass) bool) {
		c.yield = yield
		c.run(ctx)
	})
	s.running = append(s.running, c)
	s.advance(c)
}

// runUntil serves passes until done, and reports whether the caller wants more.
func (s *scheduler) runUntil(done func() bool) bool {
	served := make([]*coroutine, 0, sparse.MaxLanes)
	lanes := make([]*sparse.Lane, 0, sparse.MaxLanes)
	for !done() && !s.quit {
		served, lanes = served[:0], lanes[:0]
		for _, c := range s.running {
			if c.wants == s.turn {
				served, lanes = append(served, c), append(lanes, &c.lane)
			}
		}
		if len(served) > 0 {
			s.serve(served, lanes)
		}
		for _, c := range served {
			s.advance(c)
		}
		s.turn = !s.turn
	}
	return !s.quit
}

// serve makes one pass. If it panics, each lane is tried alone to find the cause.
func (s *scheduler) serve(served []*coroutine, lanes []*sparse.Lane) {
	op := s.sys.Solve
	if s.turn == passA {
		op = s.sys.A
	}
	var work [sparse.MaxLanes]int64
	for k, l := range lanes {
		work[k] = l.Work
	}
	if fault := applyRecovering(op, lanes); fault != "" {
		for k, c := range served {
			c.lane.Work = work[k]
			c.fault = applyRecovering(op, c.self)
		}
	}
}

func applyRecovering(op sparse.Operator, lanes []*sparse.Lane) (fault string) {
	defer func() {
		if p := recover(); p != nil {
			fault = fmt.Sprint("panic: ", p)
		}
	}()
	op(lanes)
	return ""
}

// advance runs a solve up to its next pass, or to its end.
func (s *scheduler) advance(c *coroutine) {
	var alive bool
	c.wants, alive = c.resume()
	if alive {
		return
	}
	s.running = slices.DeleteFunc(s.running, func(other *coroutine) bool { return other == c })
	s.quit = s.quit || !s.deliver(c.index, c.Result)
}

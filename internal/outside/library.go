package outside

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A request has the fields of every verb. See python/pcgsgrid_worker/serve.py.
type request struct {
	Verb string `json:"verb"`
	Text string `json:"text"`

	Native bool `json:"native"`
	systemFiles

	Tol     float64 `json:"tol"`
	MaxIter int     `json:"max_iter"`
	B       string  `json:"b,omitempty"`
	X       string  `json:"x,omitempty"`
	History string  `json:"history,omitempty"`
}

func (r request) line() []byte {
	line, _ := json.Marshal(r) // the tolerance is finite
	return append(line, '\n')
}

// claims are the library's own verdicts, as the worker names them.
var claims = map[string]struct {
	status score.Status
	cause  score.Cause
}{
	"converged":    {score.Converged, ""},
	"exhausted":    {score.MaxIter, score.CauseNotConverged},
	"breakdown":    {score.Breakdown, score.CauseNotConverged},
	"diverged":     {score.Diverged, score.CauseNotConverged},
	"indefinite":   {score.Breakdown, score.CauseIndefinite},
	"unsymmetric":  {score.Breakdown, score.CauseUnsymmetric},
	"setup_failed": {score.SetupFailed, score.CauseError},
}

// A librarySession is PETSc or a Python function on one matrix.
type librarySession struct {
	host   *Host
	worker *worker
	dir    string
	// library is empty unless the system is complex.
	library string
}

// These follow the name of a library in the cells of a complex system.
const onComplex, onRealForm = ", on the complex system", ", on the real form"

func (s *librarySession) Library() string { return s.library }

func (h *Host) openLibrary(ctx context.Context, f found, open request, in method.Input) (method.Session, error) {
	w, err := h.acquire(ctx, f.kind)
	if err != nil {
		return nil, err
	}
	s := &librarySession{host: h, worker: w}
	_, isComplex := in.Side.Complex()
	switch {
	case isComplex && f.Complex:
		s.library = f.Library + onComplex
	case isComplex:
		s.library = f.Library + onRealForm
	}
	s.dir, err = os.MkdirTemp(h.group.Dir, "system-")
	if err == nil {
		open.systemFiles, err = writeSystem(s.dir, in, isComplex && f.Complex)
	}
	if err == nil {
		open.Verb = "open"
		_, err = w.starting(ctx, open.line())
	}
	if err != nil {
		h.release(w)
		_ = os.RemoveAll(s.dir)
		return nil, err
	}
	return s, nil
}

func (s *librarySession) ask(ctx context.Context, r request) (reply, error) {
	return s.worker.exchange(ctx, r.line(), nil, nil)
}

func (s *librarySession) Build(ctx context.Context, l method.Limits) (time.Duration, error) {
	r, err := s.ask(ctx, request{Verb: "build", Tol: l.Tol, MaxIter: l.MaxIter})
	return duration(r.Seconds), err
}

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }

func (s *librarySession) Apply(ctx context.Context, dst, src []float64, transposed bool) error {
	line := "apply\n"
	if transposed {
		line = "apply transposed\n"
	}
	_, err := s.worker.exchange(ctx, []byte(line), bytesOf(src), bytesOf(dst))
	return err
}

func (s *librarySession) Solve(ctx context.Context, b []float64, l method.Limits) (method.Answer, error) {
	// Each solve has new names, since a network's file system may serve an old file under a known one.
	dir, err := os.MkdirTemp(s.dir, "solve-")
	if err != nil {
		return method.Answer{}, err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // the host removes what is left
	q := request{Verb: "solve", Tol: l.Tol, MaxIter: l.MaxIter, B: filepath.Join(dir, "b"), X: filepath.Join(dir, "x"), History: filepath.Join(dir, "history")}
	if err := writeRaw(q.B, b); err != nil {
		return method.Answer{}, err
	}
	r, err := s.ask(ctx, q)
	if err != nil {
		return method.Answer{}, err
	}
	a := method.Answer{
		Claim: claims[r.Claim].status, Cause: claims[r.Claim].cause, Stopped: r.Stopped, Iterations: r.Iterations,
		LeftResidual: r.LeftResidual, Solve: duration(r.Seconds), OwnLimits: r.OwnLimits,
	}
	a.History, err = readRaw(q.History)
	if len(a.History) > 0 {
		a.Residual = &a.History[len(a.History)-1]
	}
	for rank := range s.worker.kind.ranks {
		part, failure := readRaw(fmt.Sprintf("%s.%d", q.X, rank))
		a.X, err = append(a.X, part...), errors.Join(err, failure)
	}
	if err != nil || len(a.X) != len(b) {
		return a, cause.Errorf(score.CauseBadAnswer, "%d of the %d entries of x arrived in %s, which every rank must be able to write", len(a.X), len(b), s.host.group.Dir)
	}
	return a, nil
}

// briefLimit bounds a request that only looks something up or frees it.
const briefLimit = 10 * time.Second

func (s *librarySession) Unused(ctx context.Context) []string {
	if !s.Usable() || s.worker.kind.source != "" {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, briefLimit)
	defer cancel()
	r, _ := s.ask(ctx, request{Verb: "unused"})
	return r.Unused
}

func (s *librarySession) Usable() bool { return s.worker.process.Running() }

func (s *librarySession) Close() {
	ctx, cancel := context.WithTimeout(context.Background(), briefLimit)
	defer cancel()
	if s.Usable() {
		if _, err := s.ask(ctx, request{Verb: "close"}); err != nil {
			s.worker.process.Kill()
		}
	}
	s.host.release(s.worker)
	_ = os.RemoveAll(s.dir) // the host removes what is left
}

package outside

import (
	"bufio"
	"bytes"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/outside/child"
	"github.com/pcgsgrid/pcgsgrid/score"
)

//go:embed python/*.py python/pcgsgrid_worker/*.py
var workerSource embed.FS

// A workerKind says which workers can stand in for each other.
type workerKind struct {
	interpreter string
	module      string // of the worker's package
	source      string // the user's file or module, whose state no other may see
	ranks       int
	// preferComplex chooses the complex build of PETSc, where an interpreter has both.
	preferComplex bool
}

// A worker is a Python process, or several under MPI, that serves one session after another.
type worker struct {
	kind    workerKind
	process *child.Process
	replies *bufio.Reader
	expiry  *time.Timer // while it is idle
}

// A reply has the fields of every answer. See python/pcgsgrid_worker/serve.py.
type reply struct {
	Fault, Message string

	Library  string
	Solves   bool
	Complex  bool // it takes complex numbers
	Ranks    int
	Packages []string

	Seconds        float64
	Claim, Stopped string
	Iterations     *int
	LeftResidual   *float64 `json:"left_residual"`
	OwnLimits      bool     `json:"own_limits"`
	Unused         []string
}

const (
	replyMark = "\x01pcgsgrid "
	// startLimit allows for a first import from a slow file system, or a launcher that must wait.
	startLimit = 5 * time.Minute
	// idleRanks is how long ranks are kept without work. All but the first spin while they wait.
	idleRanks = 300 * time.Millisecond
)

var faultCauses = map[string]score.Cause{
	"exception": score.CauseCrash, "missing": score.CauseCrash, "bad_answer": score.CauseBadAnswer,
	"zero_pivot": score.CauseZeroPivot, "setup_failed": score.CauseError, "no_transpose": score.CauseError,
}

// acquire returns an idle worker, or starts one.
func (h *Host) acquire(ctx context.Context, kind workerKind) (*worker, error) {
	for w := h.takeIdle(kind); w != nil; w = h.takeIdle(kind) {
		if w.expiry.Stop() && w.process.Running() {
			w.process.Stderr.Reset()
			return w, nil
		}
		w.process.Close()
	}
	words := []string{kind.interpreter, "-B", "-u", filepath.Join(h.group.Dir, "python", "pcgsgrid_start.py"), kind.module}
	if kind.preferComplex {
		words = append(words, "complex")
	}
	if kind.ranks > 1 {
		launcher, err := h.launcherFor(kind.interpreter)
		if err != nil {
			return nil, err
		}
		words = slices.Concat(launcher, []string{"-n", strconv.Itoa(kind.ranks)}, words)
	}
	p, err := h.group.Start(child.Command{Words: words, Env: h.environment(kind.ranks), Input: true, Gentle: kind.ranks > 1})
	if err != nil {
		return nil, cause.Errorf(score.CauseCrash, "%v", err)
	}
	w := &worker{kind: kind, process: p, replies: bufio.NewReaderSize(p.Stdout, 1<<16)}
	if _, err := w.starting(ctx, nil); err != nil {
		p.Close()
		return nil, err
	}
	return w, nil
}

func (h *Host) takeIdle(kind workerKind) *worker {
	h.mu.Lock()
	defer h.mu.Unlock()
	idle := h.idle[kind]
	if len(idle) == 0 {
		return nil
	}
	h.idle[kind] = idle[:len(idle)-1]
	return idle[len(idle)-1]
}

// release keeps a worker for the next session, if its process is still there.
func (h *Host) release(w *worker) {
	if !w.process.Running() {
		w.process.Close()
		return
	}
	keep := time.Hour
	if w.kind.ranks > 1 {
		keep = idleRanks
	}
	w.expiry = time.AfterFunc(keep, w.process.Close)
	h.mu.Lock()
	defer h.mu.Unlock()
	h.idle[w.kind] = append(h.idle[w.kind], w)
}

func (w *worker) describe(ctx context.Context, text string) (reply, error) {
	return w.starting(ctx, request{Verb: "describe", Text: text}.line())
}

// starting is exchange for the steps that import code, which no cell's time limit covers.
func (w *worker) starting(ctx context.Context, line []byte) (reply, error) {
	limited, cancel := context.WithTimeout(ctx, startLimit)
	defer cancel()
	r, err := w.exchange(limited, line, nil, nil)
	if err != nil && ctx.Err() == nil && limited.Err() != nil {
		return r, cause.Errorf(score.CauseCrash, "%s did not get ready within %s", w.kind.interpreter, startLimit)
	}
	return r, err
}

// exchange sends a line and a vector, and reads the reply with its vector. Each may be empty.
func (w *worker) exchange(ctx context.Context, line, send, receive []byte) (reply, error) {
	stop := w.process.KillAfter(ctx)
	r, err := w.transfer(line, send, receive)
	if !stop() {
		return r, ctx.Err()
	}
	switch {
	case err != nil:
		return r, crash(fmt.Sprintf("its process ended with %s", w.process.Reap()), w.process.Stderr)
	case r.Fault == "":
		return r, nil
	case w.kind.ranks > 1: // they may be out of step
		w.process.Kill()
	}
	fault := cause.Errorf(faultCauses[r.Fault], "%s", child.Brief(r.Message))
	if r.Fault == "missing" {
		return r, MissingError{fault}
	}
	return r, fault
}

func (w *worker) transfer(line, send, receive []byte) (r reply, err error) {
	if len(send) <= 1<<16 { // one write wakes the worker once
		line, send = slices.Concat(line, send), nil
	}
	for _, part := range [][]byte{line, send} {
		if len(part) == 0 {
			continue
		}
		if _, err := w.process.Stdin.Write(part); err != nil {
			return r, err
		}
	}
	for {
		text, err := w.replies.ReadSlice('\n')
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return r, err
		}
		message, isReply := bytes.CutPrefix(text, []byte(replyMark))
		if !isReply {
			if len(text) > 1 {
				_, _ = w.process.Stderr.Write(text)
			}
			continue
		}
		if err := json.Unmarshal(message, &r); err != nil || r.Fault != "" {
			return r, err
		}
		_, err = io.ReadFull(w.replies, receive)
		return r, err
	}
}

// crash says what happened to a process, with the end of its error output.
func crash(what string, stderr *child.Tail) *cause.Error {
	return &cause.Error{Cause: score.CauseCrash, What: withOutput(what, stderr)}
}

func withOutput(what string, stderr *child.Tail) string {
	if output := stderr.String(); output != "" {
		return what + ", after writing: " + output
	}
	return what
}

// Package child runs processes that cannot outlive this one, with all that they start and
// all their temporary files. It never uses a shell.
package child

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"sync"
	"time"
)

// A Command is a process to start.
type Command struct {
	// Words are the program and its arguments, and Env is its whole environment.
	Words, Env []string
	// Input asks for a pipe to its standard input, which is otherwise empty.
	Input bool
	// Gentle gives it a moment to end what it has started on other machines.
	Gentle bool
}

// A Process has been started. Its owner must read Stdout, and call [Process.Close].
type Process struct {
	Stdin, Stdout *os.File
	// Stderr has the end of its error output.
	Stderr *Tail

	cmd     *exec.Cmd
	group   *Group
	mark    string
	gentle  bool
	ended   chan struct{} // closed when it and all that it started are gone
	drained chan struct{} // closed when Stderr is whole
	took    time.Duration
	kill    sync.Once
}

// drainTime is how long its pipes are read after a process has ended, in case one that we cannot find holds them open.
const drainTime = 5 * time.Second

// Start starts a process in a session of its own, so that Ctrl-C reaches only us.
func (g *Group) Start(c Command) (_ *Process, err error) {
	p := &Process{
		Stderr: new(Tail), cmd: exec.Command(c.Words[0], c.Words[1:]...), group: g, mark: g.mark + rand.Text(), gentle: c.Gentle,
		ended: make(chan struct{}), drained: make(chan struct{}),
	}
	p.cmd.Env, p.cmd.SysProcAttr = slices.Concat(c.Env, []string{markVariable + "=" + p.mark}), detached()
	var pipes [3][2]*os.File // the ends for reading and for writing
	defer func() {
		for k, ends := range pipes {
			for end, f := range ends {
				if theirs := end == min(k, 1); f != nil && (theirs || err != nil) {
					_ = f.Close()
				}
			}
		}
	}()
	for k := range pipes {
		pipes[k][0], pipes[k][1], err = os.Pipe()
		if err != nil {
			return nil, err
		}
	}
	p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr = pipes[0][0], pipes[1][1], pipes[2][1]
	p.Stdin, p.Stdout = pipes[0][1], pipes[1][0]
	start := time.Now()
	if err := p.cmd.Start(); err != nil {
		return nil, err
	}
	g.tell(started, p.cmd.Process.Pid)
	if !c.Input {
		_ = p.Stdin.Close()
	}
	stderr := pipes[2][0]
	go func() {
		defer close(p.drained)
		_, _ = io.Copy(p.Stderr, stderr)
		_ = stderr.Close()
	}()
	go func() {
		_ = p.cmd.Wait() // see ProcessState
		p.took = time.Since(start)
		killGroup(p.cmd.Process.Pid)
		killMarked(p.mark)
		g.tell(ended, p.cmd.Process.Pid)
		for _, pipe := range []*os.File{p.Stdout, stderr} {
			_ = pipe.SetReadDeadline(time.Now().Add(drainTime))
		}
		close(p.ended)
	}()
	return p, nil
}

// Running reports whether the process has yet to end.
func (p *Process) Running() bool {
	select {
	case <-p.ended:
		return false
	default:
		return true
	}
}

// Kill ends the process and all that it started, and waits for it.
func (p *Process) Kill() {
	p.kill.Do(func() {
		const moment = 2 * time.Second
		if p.gentle && p.Running() {
			terminate(p.cmd.Process)
			p.waitFor(moment)
		}
		_ = p.cmd.Process.Kill()
		<-p.ended
	})
}

func (p *Process) waitFor(limit time.Duration) {
	select {
	case <-p.ended:
	case <-time.After(limit):
	}
}

// KillAfter kills the process when ctx ends, unless stop has been called. If stop returns false, the process is gone.
func (p *Process) KillAfter(ctx context.Context) (stop func() bool) {
	cancel := context.AfterFunc(ctx, p.Kill)
	return func() bool {
		if cancel() {
			return true
		}
		p.Kill()
		return false
	}
}

// Close kills the process, and frees its pipes.
func (p *Process) Close() {
	p.Kill()
	_, _ = p.Stdin.Close(), p.Stdout.Close()
}

// An Exit is how a process ended.
type Exit struct {
	// Status is its exit status, or −1 if a signal ended it.
	Status int
	// Took is the time from its start.
	Took time.Duration
	text string
}

// String says how it ended, as in "exit status 1" or "signal: killed".
func (e Exit) String() string { return e.text }

// Wait waits for the process to end, and for the rest of its error output.
func (p *Process) Wait() Exit {
	<-p.ended
	select {
	case <-p.drained:
	case <-time.After(drainTime): // a pipe has no deadline on Windows
	}
	state := p.cmd.ProcessState
	return Exit{state.ExitCode(), p.took, state.String()}
}

// Reap is for a process whose pipe has broken. It gives it a moment to end by itself.
func (p *Process) Reap() Exit {
	p.waitFor(3 * time.Second)
	p.Kill()
	return p.Wait()
}

// Find returns the path of a program, or an error that says what is wrong with it.
func Find(program string) (string, error) {
	path, err := exec.LookPath(program)
	switch {
	case errors.Is(err, exec.ErrNotFound), errors.Is(err, exec.ErrDot):
		return "", fmt.Errorf("the program %s is not on PATH; for one in this folder, write ./%s", program, program)
	case errors.Is(err, os.ErrNotExist):
		return "", fmt.Errorf("the program %s does not exist", program)
	case err != nil:
		return "", fmt.Errorf("%s cannot be run: %w", program, errors.Unwrap(err))
	}
	return path, nil
}

// Package child runs processes that cannot outlive this one, with all that they start and
// all their temporary files. It never uses a shell.
package child

import (
	"cmp"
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

// moment is how long a process is given to end by itself.
const moment = 3 * time.Second

// Start starts a process in a session of its own, so that Ctrl-C reaches only us.
func (g *Group) Start(c Command) (*Process, error) {
	p := &Process{
		Stderr: new(Tail), cmd: exec.Command(c.Words[0], c.Words[1:]...), group: g, mark: g.mark + rand.Text(), gentle: c.Gentle,
		ended: make(chan struct{}), drained: make(chan struct{}),
	}
	p.cmd.Env, p.cmd.SysProcAttr = slices.Concat(c.Env, []string{markVariable + "=" + p.mark}), detached()
	theirStdin, stdin, errIn := os.Pipe()
	stdout, theirStdout, errOut := os.Pipe()
	stderr, theirStderr, errErr := os.Pipe()
	defer closeAll(theirStdin, theirStdout, theirStderr)
	p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr = theirStdin, theirStdout, theirStderr
	p.Stdin, p.Stdout = stdin, stdout
	start := time.Now()
	err := cmp.Or(errIn, errOut, errErr)
	if err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		closeAll(stdin, stdout, stderr)
		return nil, err
	}
	g.tell(started, p.cmd.Process.Pid)
	if !c.Input {
		_ = p.Stdin.Close()
	}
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
		removeRegistrations(p.cmd.Process.Pid)
		g.tell(ended, p.cmd.Process.Pid)
		for _, pipe := range []*os.File{p.Stdout, stderr} {
			_ = pipe.SetReadDeadline(time.Now().Add(drainTime))
		}
		close(p.ended)
	}()
	return p, nil
}

// closeAll takes nil for a file that was never opened.
func closeAll(files ...*os.File) {
	for _, f := range files {
		_ = f.Close()
	}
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
		if p.gentle && p.Running() {
			ranks := marked(p.mark)
			defer removeRegistrations(ranks...)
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

// Close ends the process, and frees its pipes. It first gives it a moment to end at the end of its input,
// since a library that is killed leaves its files in /dev/shm, and the user's code its own unwritten.
func (p *Process) Close() {
	_ = p.Stdin.Close()
	p.waitFor(moment)
	p.Kill()
	_ = p.Stdout.Close()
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
	p.waitFor(moment)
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

package child

import (
	"bufio"
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"sync"
	"syscall"
	"time"
)

// A Group is the children of a run, with a folder for their files. A watchdog process holds
// a pipe from ours. When that closes, even by kill -9, it kills the children and removes the folder.
type Group struct {
	// Dir is the absolute path of the folder.
	Dir string

	mark     string
	watchdog *exec.Cmd
	mu       sync.Mutex
	pipe     io.WriteCloser
}

const (
	// markVariable is in the environment of each child, and so of all that they start.
	markVariable = "PCGSGRID_CHILD"
	// watchdogArgument makes this executable the watchdog. The place for its folder follows it.
	watchdogArgument = "--pcgsgrid-watchdog"

	started, ended = '+', '-'
)

// The watchdog starts here, so that any program with this package can be its own.
func init() {
	if len(os.Args) == 3 && os.Args[1] == watchdogArgument {
		watch(os.Stdin, os.Args[2])
		os.Exit(0)
	}
}

func watch(events io.Reader, parent string) {
	signal.Ignore(os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	// It makes the folder itself, so that there is no moment at which that could be left behind.
	dir, err := os.MkdirTemp(parent, "grid-outside-")
	mark := rand.Text()
	if err != nil {
		fmt.Printf("%q %q\n", "", err.Error())
		return
	}
	fmt.Printf("%q %q\n", mark, dir)
	running := map[int]bool{}
	for lines := bufio.NewScanner(events); lines.Scan(); {
		var event rune
		var pid int
		if _, err := fmt.Sscanf(lines.Text(), "%c%d", &event, &pid); err == nil && event == started {
			running[pid] = true
		} else {
			delete(running, pid)
		}
	}
	for pid := range running {
		killGroup(pid)
		removeRegistrations(pid)
	}
	killMarked(mark)
	_ = os.RemoveAll(dir)
}

// killMarked kills the processes whose mark begins with the given one.
func killMarked(mark string) {
	for range 200 { // one may start another meanwhile, or be slow to end
		pids := marked(mark)
		if len(pids) == 0 {
			return
		}
		for _, pid := range pids {
			if p, err := os.FindProcess(pid); err == nil {
				_, _ = p.Kill(), p.Release()
			}
		}
		removeRegistrations(pids...)
		time.Sleep(5 * time.Millisecond)
	}
}

// NewGroup makes its folder in parent, or in the system's temporary folder if that is empty.
func NewGroup(parent string) (*Group, error) {
	self, err := executable()
	if err != nil {
		return nil, err
	}
	if parent == "" {
		parent = os.TempDir()
	}
	parent, err = filepath.Abs(parent)
	if err != nil {
		return nil, err
	}
	g := &Group{watchdog: exec.Command(self, watchdogArgument, parent)}
	g.watchdog.SysProcAttr = detached()
	g.pipe, err = g.watchdog.StdinPipe()
	if err != nil {
		return nil, err
	}
	out, err := g.watchdog.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := g.watchdog.Start(); err != nil {
		return nil, fmt.Errorf("cannot start the process that ends outside methods: %w", err)
	}
	if _, err := fmt.Fscanf(out, "%q %q\n", &g.mark, &g.Dir); err != nil || g.mark == "" {
		g.Close()
		return nil, fmt.Errorf("cannot make a folder for outside methods in %s: %s; set TMPDIR to another", parent, g.Dir)
	}
	return g, nil
}

func (g *Group) tell(event rune, pid int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	_, _ = fmt.Fprintf(g.pipe, "%c%d\n", event, pid) // it fails only after Close
}

// Close kills the children that are left, and removes the folder.
func (g *Group) Close() {
	_ = g.pipe.Close()
	if g.watchdog.Wait() != nil && g.mark != "" { // someone has killed it
		killMarked(g.mark)
		_ = os.RemoveAll(g.Dir)
	}
}

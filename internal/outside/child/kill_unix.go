//go:build unix

package child

import (
	"os"
	"syscall"
)

func detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }

func terminate(p *os.Process) { _ = p.Signal(syscall.SIGTERM) }

// killGroup kills the process group that a child leads.
func killGroup(pid int) { _ = syscall.Kill(-pid, syscall.SIGKILL) }

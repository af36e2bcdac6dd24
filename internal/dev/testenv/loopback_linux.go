package testenv

import (
	"errors"
	"runtime"
	"testing"

	"golang.org/x/sys/unix"
)

// OnlyLoopback moves this goroutine's thread, and so what it starts, to a network that has
// nothing but loopback. Open MPI 5 will not use that where there is another interface.
func OnlyLoopback(t testing.TB) {
	runtime.LockOSThread() // for good, so that the thread ends with the test
	if err := unix.Unshare(unix.CLONE_NEWNET); err != nil {
		Missing(t, "needs root, for a network of its own: "+err.Error())
	}
	socket, lo := Must(unix.Socket(unix.AF_INET, unix.SOCK_DGRAM, 0)), Must(unix.NewIfreq("lo"))
	lo.SetUint16(unix.IFF_UP)
	second := Must(unix.NewIfreq("lo:1")) // with only 127.0.0.1, the C library resolves no name for Slurm
	if err := errors.Join(second.SetInet4Addr([]byte{127, 0, 0, 2}), unix.IoctlIfreq(socket, unix.SIOCSIFFLAGS, lo),
		unix.IoctlIfreq(socket, unix.SIOCSIFADDR, second), unix.Close(socket)); err != nil {
		t.Fatal(err)
	}
}

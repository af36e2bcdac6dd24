//go:build unix

package bench

import (
	"syscall"
	"time"
)

// processTime returns the CPU time used so far, which other programs disturb less than the clock.
func processTime() time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		panic(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

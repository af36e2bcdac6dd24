package allowance

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"runtime/pprof"
	"syscall"
)

// processLimits are ulimit -v and ulimit -d.
func processLimits() []Limit {
	space := softLimit(syscall.RLIMIT_AS)
	if space > 0 {
		space = heapRoom(space)
	}
	return []Limit{limit(space, "ulimit -v leaves"), limit(softLimit(syscall.RLIMIT_DATA), "ulimit -d allows")}
}

// softLimit returns 0 for none.
func softLimit(resource int) uint64 {
	var l syscall.Rlimit
	if syscall.Getrlimit(resource, &l) != nil || l.Cur > math.MaxInt64 {
		return 0
	}
	return l.Cur
}

// heapRoom returns the part of an address space that the heap can have. The limit counts
// what is only reserved: over 1 GiB by Go from the start, and more by each thread.
func heapRoom(space uint64) uint64 {
	const arena = 64 << 20 // the step in which Go reserves its heap
	var pages uint64
	statm, _ := os.ReadFile("/proc/self/statm")
	if _, err := fmt.Sscan(string(statm), &pages); err != nil {
		return space / 2
	}
	reserved := int64(pages)*int64(os.Getpagesize()) - metric("/memory/classes/total:bytes")
	room := max(int64(space)-reserved, arena)
	// Beside a thread for each processor, a few wait in system calls or serve the runtime.
	threadsToCome := max(runtime.GOMAXPROCS(0)+6-pprof.Lookup("threadcreate").Count(), 0)
	return uint64(max(room-int64(threadsToCome)*threadBytes, room/4))
}

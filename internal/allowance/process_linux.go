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
	used, known := spaceInUse()
	if !known {
		return space / 2
	}
	reserved := used - metric("/memory/classes/total:bytes")
	room := max(int64(space)-reserved, arena)
	// Beside a thread for each processor, a few wait in system calls or serve the runtime.
	threadsToCome := max(runtime.GOMAXPROCS(0)+6-pprof.Lookup("threadcreate").Count(), 0)
	return uint64(max(room-int64(threadsToCome)*threadBytes, room/4))
}

// arena is the step in which Go reserves its heap.
const arena = 64 << 20

func spaceInUse() (bytes int64, known bool) {
	var pages int64
	statm, _ := os.ReadFile("/proc/self/statm")
	_, err := fmt.Sscan(string(statm), &pages)
	return pages * int64(os.Getpagesize()), err == nil
}

// hasGap reports whether ulimit -v has room for a block. Go never gives address space back, and what
// it has freed is in pieces, so a block that needs that must be a small part of it.
func hasGap(bytes int64) bool {
	space := int64(softLimit(syscall.RLIMIT_AS))
	if space == 0 {
		return true
	}
	used, known := spaceInUse()
	freed := metric("/memory/classes/heap/free:bytes") + metric("/memory/classes/heap/released:bytes")
	return !known || bytes+2*arena <= space-used || bytes <= freed/4
}

package child

import (
	"bytes"
	"os"
	"strconv"
	"time"
)

// executable holds even if the program's file has been replaced since it started.
func executable() (string, error) { return "/proc/self/exe", nil }

// killMarked kills the processes whose mark begins with the given one. It finds those
// that have left their process group, as MPI's ranks and daemons do.
func killMarked(mark string) {
	entry := []byte(markVariable + "=" + mark)
	for pass, found := 0, true; found && pass < 200; pass++ { // one may start another meanwhile, or be slow to end
		found = false
		entries, _ := os.ReadDir("/proc")
		for _, e := range entries {
			pid, err := strconv.Atoi(e.Name())
			if err != nil {
				continue
			}
			if environment, _ := os.ReadFile("/proc/" + e.Name() + "/environ"); !bytes.Contains(environment, entry) {
				continue
			}
			if p, err := os.FindProcess(pid); err == nil {
				found = p.Kill() == nil || found
				_ = p.Release()
			}
		}
		if found {
			time.Sleep(5 * time.Millisecond)
		}
	}
}

package child

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
)

// executable holds even if the program's file has been replaced since it started.
func executable() (string, error) { return "/proc/self/exe", nil }

// marked lists the processes whose mark begins with the given one. It finds those
// that have left their process group, as MPI's ranks and daemons do.
func marked(mark string) (pids []int) {
	entry := []byte(markVariable + "=" + mark)
	entries, _ := os.ReadDir("/proc")
	for _, e := range entries {
		pid, err := strconv.Atoi(e.Name())
		if err != nil {
			continue
		}
		if environment, _ := os.ReadFile("/proc/" + e.Name() + "/environ"); bytes.Contains(environment, entry) {
			pids = append(pids, pid)
		}
	}
	return pids
}

// removeRegistrations removes the file that LLVM's OpenMP, as in conda's libraries, leaves of each process that was killed.
func removeRegistrations(pids ...int) {
	for _, pid := range pids {
		_ = os.Remove(fmt.Sprintf("/dev/shm/__KMP_REGISTERED_LIB_%d_%d", pid, os.Getuid()))
	}
}

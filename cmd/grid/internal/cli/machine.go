package cli

import (
	"cmp"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/pbnjay/memory"
)

// budget is --memory, or half of what the machine, the container and Slurm allow.
func (o *options) budget() int64 {
	if o.memory > 0 {
		return o.memory
	}
	available := int64(cmp.Or(memory.TotalMemory(), 8<<30))
	atMost := func(text string, unit int64) {
		if n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil && n > 0 && n < available/unit {
			available = n * unit
		}
	}
	container, _ := os.ReadFile("/sys/fs/cgroup/memory.max") // absent outside one
	atMost(string(container), 1)
	atMost(os.Getenv("SLURM_MEM_PER_NODE"), 1<<20)
	atMost(os.Getenv("SLURM_MEM_PER_CPU"), int64(o.jobs)<<20)
	return available / 2
}

// cache is --cache-dir, else the user's, else (as under a bare cron) one in the output folder.
func (o *options) cache() string {
	if o.cacheDir != "" {
		return o.cacheDir
	}
	if dir, err := os.UserCacheDir(); err == nil {
		return filepath.Join(dir, "pcgsgrid")
	}
	return filepath.Join(o.out, ".cache")
}

package cli

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/pbnjay/memory"
)

// budget is --memory, or half of what the machine, the control groups, ulimit and Slurm allow.
func (o *options) budget() int64 {
	if o.memory > 0 {
		return o.memory
	}
	slurm := func(name string) uint64 {
		n, _ := strconv.ParseUint(os.Getenv("SLURM_"+name), 10, 31) // 0 outside a job
		return n
	}
	perCPU := slurm("MEM_PER_CPU") * cmp.Or(slurm("CPUS_ON_NODE"), slurm("CPUS_PER_TASK"), 1)
	group, _ := memlimit.FromCgroup() // 0 if there is no limit
	available := cmp.Or(memory.TotalMemory(), 8<<30)
	for _, limit := range []uint64{group, processLimit(), slurm("MEM_PER_NODE") << 20, min(perCPU, 1<<40) << 20} {
		if limit > 0 {
			available = min(available, limit)
		}
	}
	return int64(available / 2)
}

// cache is --cache-dir, else the user's if that is of any use, else (as under a
// bare cron, or for a system user without a home) one in the output folder.
func (o *options) cache() string {
	if o.cacheDir != "" {
		return o.cacheDir
	}
	if dir, err := os.UserCacheDir(); err == nil {
		dir = filepath.Join(dir, "pcgsgrid")
		if held, _ := os.ReadDir(dir); len(held) > 0 || canWriteIn(dir) {
			return dir
		}
	}
	return filepath.Join(o.out, ".cache")
}

// canWriteIn tries the folder, or if that is missing the one in which it would be made.
func canWriteIn(dir string) bool {
	probe, err := os.CreateTemp(dir, ".pcgsgrid-probe")
	if parent := filepath.Dir(dir); errors.Is(err, fs.ErrNotExist) && parent != dir {
		_, err := os.Lstat(dir)
		return err != nil && canWriteIn(parent)
	}
	if err == nil {
		_, _ = probe.Close(), os.Remove(probe.Name())
	}
	return err == nil
}

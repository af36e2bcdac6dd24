package cli

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/pcgsgrid/pcgsgrid/internal/allowance"
)

// budget is --memory, or half of what the machine, the control groups, ulimit and Slurm allow.
func (o *options) budget() int64 {
	if o.memory > 0 {
		return o.memory
	}
	return allowance.Memory().Bytes / 2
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

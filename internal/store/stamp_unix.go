//go:build unix

package store

import (
	"time"

	"golang.org/x/sys/unix"
)

// lastChange returns the ctime, which no program can set back as it can the mtime.
func lastChange(path string) (changed time.Time, inode uint64, err error) {
	var s unix.Stat_t
	err = unix.Stat(path, &s)
	return time.Unix(s.Ctim.Unix()), s.Ino, err
}

package store

import (
	"fmt"
	"os"
	"time"
)

// Stamp describes the state of a file without reading it, so that any later
// change to the file changes its stamp.
func Stamp(path string) (string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	if !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is not a plain file", path)
	}
	changed, inode, err := lastChange(path)
	if err != nil {
		return "", err
	}
	// A second change within one tick of the file system's clock would leave the
	// times as they are, so the caller must not read the file before the tick is over.
	tick := 20 * time.Millisecond
	if changed.Nanosecond() == 0 {
		tick = 2 * time.Second
	}
	if age := time.Since(changed); age.Abs() < tick {
		time.Sleep(tick - age)
	}
	return fmt.Sprintf("size=%d modified=%d changed=%d inode=%d", info.Size(), info.ModTime().UnixNano(), changed.UnixNano(), inode), nil
}

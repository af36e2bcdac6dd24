package atomicfile

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

func TestOnlyARefusedRenameIsTriedAgain(t *testing.T) {
	defer func() { rename, sleep = os.Rename, time.Sleep }()
	for _, c := range []struct {
		cause           error
		times           int
		waited          time.Duration
		failed, refused bool
	}{
		{syscall.EBUSY, 2, 30 * time.Millisecond, false, false},
		{os.ErrPermission, 99, 2550 * time.Millisecond, true, true},
		{syscall.ENOSPC, 1, 0, true, false},
	} {
		var waited time.Duration
		dir, left := t.TempDir(), c.times
		sleep = func(d time.Duration) { waited += d }
		rename = func(from, to string) error {
			if left--; left >= 0 {
				return &os.LinkError{Op: "rename", Old: from, New: to, Err: c.cause}
			}
			return os.Rename(from, to)
		}
		err := Write(filepath.Join(dir, "f"), Bytes(nil))
		files, _ := os.ReadDir(dir)
		if (err != nil) != c.failed || Refused(err) != c.refused || waited != c.waited || (len(files) == 0) != c.failed {
			t.Errorf("%v: got %v after %s, and the files %v", c.cause, err, waited, files)
		}
	}
}

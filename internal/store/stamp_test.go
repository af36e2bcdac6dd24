package store

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestAStampChangesWithTheFileEvenIfSizeAndTimeDoNot(t *testing.T) {
	path, then, last := filepath.Join(t.TempDir(), "m"), time.Unix(1e9, 0), ""
	for digit := range byte(5) {
		written := errors.Join(os.WriteFile(path, []byte{digit}, 0o600), os.Chtimes(path, then, then))
		stamp, err := Stamp(path)
		again, _ := Stamp(path)
		if written != nil || err != nil || stamp == last || stamp != again {
			t.Fatalf("%q after %q, then %q (%v, %v)", stamp, last, again, written, err)
		}
		last = stamp
	}
	if _, err := Stamp(filepath.Dir(path)); err == nil {
		t.Error("a folder has a stamp")
	}
}

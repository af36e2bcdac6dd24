//go:build !unix && !windows

package store

import (
	"errors"
	"time"
)

func lastChange(string) (changed time.Time, inode uint64, err error) {
	return changed, 0, errors.ErrUnsupported
}

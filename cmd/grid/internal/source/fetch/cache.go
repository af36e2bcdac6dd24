package fetch

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// checkCached returns what is wrong with the cached archive, or nil.
func (c *Client) checkCached(ctx context.Context, a archive) error {
	if a.sha256 != "" {
		sum, err := FileSHA256(a.path)
		if err != nil {
			return err
		}
		return a.checkSum(sum)
	}
	f, err := os.Open(a.path)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }() // it was only read
	return checkArchive(ctx, f, c.maxBytes())
}

// lock waits until no other goroutine or process is downloading to path. The
// lock file stays: removing it would let two holders lock different files.
func lock(ctx context.Context, cache, path string) (unlock func(), err error) {
	const lockRetry = 50 * time.Millisecond
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		if e, ok := errors.AsType[*fs.PathError](err); ok {
			err = e.Err // the path would tell one group's failure from the next
		}
		return nil, CommonError{fmt.Errorf("cannot make the cache folder %s: %w; choose another with --cache-dir", cache, err)}
	}
	// On NFS, an exclusive lock needs a file that is open for writing. Another user's
	// lock file may allow only reading, which is enough on a local disk.
	l := flock.New(path+".lock", flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	_, err = l.TryLockContext(ctx, lockRetry)
	if errors.Is(err, fs.ErrPermission) {
		l = flock.New(path + ".lock")
		_, err = l.TryLockContext(ctx, lockRetry)
	}
	// Some cluster file systems have no locks. Writes are atomic, so going on
	// without one costs at most a second download.
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return func() { _ = l.Close() }, nil
}

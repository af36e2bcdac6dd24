package outdir

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"

	"github.com/gofrs/flock"

	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
)

// Access is what a command does in the folder.
type Access int

// Shards can work beside each other and beside a collect; nothing can beside a run.
const (
	Publish Access = iota // writes reports: collect and report
	Fill                  // adds to the store: a shard
	Own                   // does both, or deletes: run and prune
)

// Lock makes the folder, checks that it can be written, and takes the locks for
// the given access. The system drops them when the process ends, however it ends.
func (d Dir) Lock(access Access) (unlock func(), err error) {
	var held []*flock.Flock
	warned := false
	release := func() {
		for _, l := range held {
			_ = l.Unlock()
		}
	}
	take := func(name string, try func(*flock.Flock) (bool, error), folders ...string) error {
		if err := os.MkdirAll(d.Path, 0o777); err != nil {
			return fmt.Errorf("cannot make the output folder: %w", err)
		}
		l := flock.New(d.path(name), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		switch ok, err := try(l); {
		case lacksLocks(err):
			if !warned {
				d.Warn(fmt.Sprintf("the file system of %s has no locks (%v), so take care not to start two runs on it, or to prune beside one", d.Path, err))
			}
			warned = true
		case err != nil:
			return fmt.Errorf("cannot write in the output folder: %w", err)
		case !ok:
			return fmt.Errorf("another grid process is using %s; wait for it to end, or choose another --out", d.Path)
		default:
			held = append(held, l)
		}
		return Writable(folders...)
	}
	if access != Fill {
		err = take(".report.lock", (*flock.Flock).TryLock, d.Path, d.path("runs"))
	}
	if err == nil && access == Fill {
		err = take(".cells.lock", (*flock.Flock).TryRLock, d.Cells())
	} else if err == nil && access == Own {
		err = take(".cells.lock", (*flock.Flock).TryLock, d.Cells())
	}
	if err != nil {
		release()
		return nil, err
	}
	return release, nil
}

// lacksLocks recognises the ways in which a file system refuses flock: ENOSYS on
// Lustre, ENOLCK on NFS, and the kernel's own ENOTSUPP on Cray's compute nodes.
func lacksLocks(err error) bool {
	const enotsupp = syscall.Errno(524)
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK) || errors.Is(err, enotsupp)
}

// Writable tries a write in each folder, and makes those that are missing.
func Writable(folders ...string) error {
	for _, folder := range folders {
		probe, err := atomicfile.Prepare(filepath.Join(folder, "probe"), atomicfile.Bytes([]byte{0}))
		if err != nil {
			return fmt.Errorf("cannot write in %s: %w", folder, errors.Unwrap(err))
		}
		probe.Discard()
	}
	return nil
}

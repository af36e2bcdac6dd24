package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"runtime"
	"syscall"
	"time"
)

// A refusal is a rename that failed as it does while another program, such as a
// virus scanner or a spreadsheet, holds one of the files.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

// Refused reports whether a write failed only because its rename stayed refused.
func Refused(err error) bool {
	_, ok := errors.AsType[refusal](err)
	return ok
}

// Tests replace these.
var rename, sleep = os.Rename, time.Sleep

// Rename is [os.Rename], tried again for 2.5 s while it is refused.
func Rename(from, to string) error {
	for wait := 10 * time.Millisecond; ; wait *= 2 {
		switch err := rename(from, to); {
		case err == nil:
			return nil
		case !mayPass(err):
			return failure(to, err)
		case wait > 2*time.Second:
			return refusal{failure(to, err)}
		}
		sleep(wait)
	}
}

func mayPass(err error) bool {
	const sharingViolation, lockViolation = syscall.Errno(32), syscall.Errno(33)
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EBUSY) || errors.Is(err, syscall.ETXTBSY) ||
		runtime.GOOS == "windows" && (errors.Is(err, sharingViolation) || errors.Is(err, lockViolation))
}

package pack

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/dustin/go-humanize"
)

// A limitedReader reads one layer of a file: it ends the read with its context or at
// the limit on size, and puts the layer's own errors into plain words.
type limitedReader struct {
	ctx         context.Context
	r           io.Reader
	layer       string // the packing that r undoes, or "" for the file itself
	limit, seen int64
	expansion   *expansion // nil for the file itself
	err         error
}

// An explained error passes through further layers unchanged.
type explained struct{ error }

func (e explained) Unwrap() error { return e.error }

func (l *limitedReader) Read(p []byte) (int, error) {
	if l.err != nil {
		return 0, l.err
	}
	n, err := l.r.Read(p)
	l.seen += int64(n)
	switch {
	case l.ctx.Err() != nil:
		n, l.err = 0, explained{l.ctx.Err()}
	case l.seen > l.limit:
		n, l.err = 0, explained{tooLarge(l.limit)}
	case l.expansion != nil && l.seen > l.expansion.allowed():
		n, l.err = 0, explained{ErrBomb}
	case err == nil || errors.Is(err, io.EOF):
		l.err = err
	case l.layer == "":
		l.err = explained{err}
	default:
		l.err = damaged(l.layer, err)
	}
	return n, l.err
}

func tooLarge(limit int64) error {
	return fmt.Errorf("the unpacked size is above the limit of %s; raise it with --max-bytes", humanize.IBytes(uint64(max(limit, 0))))
}

// MaxRatio is how many times its size a file may unpack to, beyond its first
// [FreeBytes] and what its headers account for. The indices of a sparse matrix
// keep it far below that; a repeated line packs about 700 times with gzip.
const MaxRatio = 500

// FreeBytes may be packed however tightly.
const FreeBytes = 64 << 20

// ErrBomb refuses a file that breaks [MaxRatio].
var ErrBomb = fmt.Errorf("the file unpacks to over %d times its size, as a compression bomb does; if it is genuine, save it without compression", MaxRatio)

// unbounded is more than any file holds, and far from overflow.
const unbounded = 1 << 60

// An expansion follows how much one reading has taken from the stored file.
type expansion struct {
	root            *root
	start, expected int64
}

func (r *root) newExpansion() *expansion { return &expansion{root: r, start: r.read} }

func (e *expansion) allowed() int64 { return FreeBytes + e.expected + MaxRatio*(e.root.read-e.start) }

func damaged(layer string, err error) error {
	if _, ok := errors.AsType[explained](err); ok {
		return err
	}
	return explained{fmt.Errorf("the %s data is damaged or cut short (%s); copy or download the file again", layer, err.Error())}
}

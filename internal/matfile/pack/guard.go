package pack

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/dustin/go-humanize"
)

// A guard watches one layer of a file: it ends the read with its context or at
// the limit on size, and puts the layer's own errors into plain words.
type guard struct {
	ctx         context.Context
	r           io.Reader
	layer       string // the packing that r undoes, or "" for the file itself
	limit, seen int64
	swell       *swell // nil for the file itself
	err         error
}

// An explained error passes through further layers unchanged.
type explained struct{ error }

func (e explained) Unwrap() error { return e.error }

func (g *guard) Read(p []byte) (int, error) {
	if g.err != nil {
		return 0, g.err
	}
	n, err := g.r.Read(p)
	g.seen += int64(n)
	switch {
	case g.ctx.Err() != nil:
		n, g.err = 0, explained{g.ctx.Err()}
	case g.seen > g.limit:
		n, g.err = 0, explained{tooLarge(g.limit)}
	case g.swell != nil && g.seen > g.swell.allowed():
		n, g.err = 0, explained{ErrBomb}
	case err == nil || errors.Is(err, io.EOF):
		g.err = err
	case g.layer == "":
		g.err = explained{err}
	default:
		g.err = damaged(g.layer, err)
	}
	return n, g.err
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

// A swell follows how much one reading has taken from the stored file.
type swell struct {
	root            *root
	start, expected int64
}

func (r *root) newSwell() *swell { return &swell{root: r, start: r.read} }

func (w *swell) allowed() int64 { return FreeBytes + w.expected + MaxRatio*(w.root.read-w.start) }

func damaged(layer string, err error) error {
	if _, ok := errors.AsType[explained](err); ok {
		return err
	}
	return explained{fmt.Errorf("the %s data is damaged or cut short (%s); copy or download the file again", layer, err.Error())}
}

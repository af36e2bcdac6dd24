// Package fetch downloads archives from the SuiteSparse Matrix Collection into a
// cache that goroutines and processes may share.
package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"path/filepath"
	"regexp"
	"sync"
	"sync/atomic"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
)

// DefaultMirror is the collection's own site. A mirror serves each archive as
// MIRROR/MM/GROUP/NAME.tar.gz.
const DefaultMirror = "https://sparse.tamu.edu"

// A Client gets archives. It is safe for concurrent use, and must not be copied
// or changed after its first use.
type Client struct {
	// CacheDir is the cache, made when first needed. An empty Mirror means
	// [DefaultMirror].
	CacheDir, Mirror string
	// Offline confines the client to what the cache holds, and it writes nothing.
	Offline bool
	// DownloadsUntil, unless nil, ends the downloads in place of a call's context, which it must
	// not outlast. The cache then still serves.
	DownloadsUntil context.Context
	// MaxBytes bounds an archive, packed and unpacked. Zero means the bound of
	// [matfile.DefaultLimits].
	MaxBytes int64
	// Log, unless nil, receives messages for the user, from any goroutine.
	Log func(message string)
	// Progress, unless nil, is called at the start of each attempt, with a total
	// of -1 if the size is unknown. Its result gets the bytes and is then closed.
	Progress func(id string, total int64) io.WriteCloser

	setUp    sync.Once
	http     *http.Client
	pace     pace
	resolver *net.Resolver // nil means the system's
	deadEnds sync.Map      // the hosts to which a redirect led in vain
	reached  atomic.Bool   // the mirror has answered at least once
	down     atomic.Bool   // there is no network, and the user has been told
}

var idPattern = regexp.MustCompile(`^\w[\w.+-]{0,99}/\w[\w.+-]{0,99}$`)

// ValidID reports whether id has the form Group/Name. Such an id is safe as a
// path and in a URL, and does not end like the name of a matrix file.
func ValidID(id string) bool { return idPattern.MatchString(id) && !matfile.HasMatrixExtension(id) }

// Get returns the path of the archive of Group/Name in the cache, downloading it
// if it is absent or damaged. With an empty sha256, any intact archive will do.
func (c *Client) Get(ctx context.Context, id, sha256 string) (path string, err error) {
	if !ValidID(id) {
		return "", fmt.Errorf("%q is not a Group/Name of the collection, such as HB/sherman4", id)
	}
	if c.CacheDir == "" {
		return "", fmt.Errorf("%s: there is no folder for downloads; give one with --cache-dir", id)
	}
	a := archive{id: id, sha256: sha256, path: filepath.Join(c.CacheDir, filepath.FromSlash(id)+".tar.gz")}
	if err := c.ensure(ctx, a); err != nil {
		err = cmp.Or(ctx.Err(), err)
		return "", fmt.Errorf("%s: %w", id, err)
	}
	return a.path, nil
}

// An archive is what one call of Get asks for.
type archive struct{ id, sha256, path string }

func (c *Client) ensure(ctx context.Context, a archive) error {
	// No lock is needed to look, so a cache that is read-only still serves.
	flaw := c.checkCached(ctx, a)
	switch {
	case flaw == nil, ctx.Err() != nil, errors.Is(flaw, errTooLarge):
		return flaw
	case c.Offline && errors.Is(flaw, fs.ErrNotExist):
		return errOffline
	case c.Offline:
		return fmt.Errorf("--offline forbids replacing the cached %s: %w", a.path, flaw)
	case c.down.Load():
		return errNoNetwork
	}
	ctx = cmp.Or(c.DownloadsUntil, ctx)
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := c.fill(ctx, a); err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	return nil
}

// fill downloads the archive, unless another process does so first.
func (c *Client) fill(ctx context.Context, a archive) error {
	unlock, err := lock(ctx, c.CacheDir, a.path)
	if err != nil {
		return err
	}
	defer unlock()
	flaw := c.checkCached(ctx, a)
	if flaw == nil {
		return nil // the last holder of the lock got it
	}
	if !errors.Is(flaw, fs.ErrNotExist) && ctx.Err() == nil {
		c.logf("%s: the cached copy is damaged or is another version; downloading it again", a.id)
	}
	return c.download(ctx, a)
}

func (c *Client) logf(format string, args ...any) {
	if c.Log != nil {
		c.Log(fmt.Sprintf(format, args...))
	}
}

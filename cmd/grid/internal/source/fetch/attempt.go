package fetch

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"time"

	"github.com/cenkalti/backoff/v5"

	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
)

var errStalled = errors.New("the download stalled")

// attempt makes one request. A failure that will not pass is backoff.Permanent.
func (c *Client) attempt(ctx context.Context, client *http.Client, address *url.URL, r resource) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	// Each connection, also after a redirect, has its own time to be made and to answer.
	silence := time.AfterFunc(c.pace.resolve+c.pace.answer, func() { cancel(errNoAnswer) })
	defer silence.Stop()
	traced := httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GetConn: func(string) { silence.Reset(c.pace.resolve + c.pace.answer) },
		GotConn: func(httptrace.GotConnInfo) { silence.Reset(c.pace.answer) },
	})
	req, err := http.NewRequestWithContext(traced, http.MethodGet, address.String(), nil)
	if err != nil {
		return backoff.Permanent(err)
	}
	req.Header.Set("User-Agent", "pcgsgrid")
	host, following := address.Host, *client
	following.CheckRedirect = func(next *http.Request, via []*http.Request) error {
		host = next.URL.Host
		return c.checkRedirect(next, via)
	}
	resp, err := following.Do(req)
	silence.Stop()
	if err != nil {
		return c.requestFailure(err, address.Host, host)
	}
	defer func() { _ = resp.Body.Close() }() // it was only read
	c.reached.Store(true)
	if resp.StatusCode != http.StatusOK {
		return statusFailure(resp, r.missing)
	}

	in := &transfer{body: resp.Body, stall: c.pace.stall, watchdog: time.AfterFunc(c.pace.stall, func() { cancel(errStalled) })}
	defer in.watchdog.Stop()
	if c.Progress != nil {
		in.progress = c.Progress(r.name, resp.ContentLength)
	}
	if in.progress != nil {
		defer func() { _ = in.progress.Close() }() // a broken display is no reason to fail
	}
	return r.take(ctx, in)
}

// store checks the archive as it arrives, and puts it in the cache only if all is well.
func (c *Client) store(ctx context.Context, in *transfer, a archive) error {
	var flaw error
	err := atomicfile.Write(a.path, func(file io.Writer) error {
		hash := sha256.New()
		in.copy = io.MultiWriter(file, hash)
		damage := checkArchive(ctx, in, c.maxBytes())
		if in.writeErr != nil {
			return in.writeErr
		}
		flaw = damage
		if flaw == nil {
			flaw = a.checkSum(hex.EncodeToString(hash.Sum(nil)))
		}
		return flaw
	})
	switch {
	case err == nil:
		return nil
	case flaw == nil:
		return backoff.Permanent(fmt.Errorf("%w; choose another folder with --cache-dir", err))
	case errors.Is(context.Cause(ctx), errStalled):
		return fmt.Errorf("%w for %v", errStalled, c.pace.stall)
	case in.readErr != nil:
		return fmt.Errorf("the connection was cut (%w)", in.readErr)
	case errors.Is(flaw, io.ErrUnexpectedEOF), errors.Is(flaw, io.EOF):
		return flaw // with no declared length, a cut looks like the end
	}
	return backoff.Permanent(flaw)
}

// A transfer copies a body as it is read, and keeps the failures of the network
// and of the disk apart from those of the content.
type transfer struct {
	body              io.Reader
	copy              io.Writer
	progress          io.WriteCloser // may be nil
	stall             time.Duration
	watchdog          *time.Timer
	readErr, writeErr error
}

func (t *transfer) Read(p []byte) (int, error) {
	// Only the wait for the network counts, not that for a slow disk.
	t.watchdog.Reset(t.stall)
	n, err := t.body.Read(p)
	t.watchdog.Stop()
	if err != nil && !errors.Is(err, io.EOF) {
		t.readErr = err
	}
	if t.progress != nil {
		_, _ = t.progress.Write(p[:n])
	}
	_, t.writeErr = t.copy.Write(p[:n])
	if t.writeErr != nil {
		return 0, t.writeErr
	}
	return n, err
}

package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/cenkalti/backoff/v5"

	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
)

// IndexFile is the name of the collection's index, under MIRROR/files and in the cache.
const IndexFile = "ssstats.csv"

// indexLife is how long a cached index serves before a newer is asked for. The
// collection grows by a few matrices a year.
const indexLife = 30 * 24 * time.Hour

// Index returns an intact index of the collection, from the cache or else the mirror.
// An old one still serves when no newer can be had.
func (c *Client) Index(ctx context.Context) ([]byte, error) {
	path := filepath.Join(c.CacheDir, IndexFile)
	cached, flaw := os.ReadFile(path)
	if flaw == nil {
		_, flaw = catalog.ParseIndex(cached)
	}
	info, err := os.Stat(path)
	switch {
	case flaw == nil && (c.Offline || err == nil && time.Since(info.ModTime()) < indexLife):
		return cached, nil
	case c.Offline && errors.Is(flaw, fs.ErrNotExist):
		return nil, errors.New("the collection's index is not in the cache, and --offline forbids a download; `grid fetch` with a network gets it")
	case c.Offline:
		return nil, fmt.Errorf("--offline forbids replacing the cached %s: %w", path, flaw)
	}
	data, err := c.downloadIndex(ctx)
	if err != nil && flaw == nil {
		return cached, nil
	}
	if err != nil {
		return nil, fmt.Errorf("cannot get the collection's index: %w", err)
	}
	if err := atomicfile.Write(path, atomicfile.Bytes(data)); err != nil {
		c.logf("the collection's index is not cached: %v", err)
	}
	return data, nil
}

func (c *Client) downloadIndex(ctx context.Context) ([]byte, error) {
	if until, ok := ctx.Value(untilKey{}).(context.Context); ok {
		ctx = until
	}
	mirror, err := url.Parse(cmp.Or(c.Mirror, DefaultMirror))
	if err != nil {
		return nil, err
	}
	address, client := mirror.JoinPath("files", IndexFile), c.httpClient()
	waits := backoff.NewExponentialBackOff()
	waits.InitialInterval, waits.Multiplier = c.pace.firstRetry, 2
	data, err := backoff.Retry(ctx, func() ([]byte, error) {
		if c.down.Load() {
			return nil, backoff.Permanent(errNoNetwork)
		}
		return c.requestIndex(ctx, *client, address)
	}, backoff.WithBackOff(waits), backoff.WithMaxTries(maxTries))
	if err == nil || ctx.Err() != nil {
		return data, err
	}
	return nil, cmp.Or(c.outage(mirror.Host, err), fmt.Errorf("%s: %w", address.Redacted(), err))
}

// requestIndex makes one request. The index is small, so one time limit covers all of it.
func (c *Client) requestIndex(ctx context.Context, client http.Client, address *url.URL) ([]byte, error) {
	const largest = 32 << 20 // over a hundred times its size
	ctx, cancel := context.WithTimeoutCause(ctx, c.pace.resolve+c.pace.answer, errNoAnswer)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, address.String(), nil)
	if err != nil {
		return nil, backoff.Permanent(err)
	}
	req.Header.Set("User-Agent", "pcgsgrid")
	host := address.Host
	client.CheckRedirect = func(next *http.Request, via []*http.Request) error {
		host = next.URL.Host
		return c.checkRedirect(next, via)
	}
	resp, err := client.Do(req)
	if err != nil {
		return nil, c.requestFailure(err, address.Host, host)
	}
	defer func() { _ = resp.Body.Close() }() // it was only read
	c.reached.Store(true)
	if resp.StatusCode == http.StatusNotFound {
		return nil, backoff.Permanent(errors.New("the server answered 404 Not Found; try another source with --mirror"))
	}
	if resp.StatusCode != http.StatusOK {
		return nil, statusFailure(resp)
	}
	data, err := io.ReadAll(io.LimitReader(resp.Body, largest))
	if err != nil {
		return nil, fmt.Errorf("the connection was cut (%w)", err)
	}
	if _, err := catalog.ParseIndex(data); err != nil {
		return nil, backoff.Permanent(err)
	}
	return data, nil
}

// Cached returns the path of the archive of Group/Name if the cache has one, intact or not.
func (c *Client) Cached(id string) (path string, ok bool) {
	path = filepath.Join(c.CacheDir, filepath.FromSlash(id)+".tar.gz")
	_, err := os.Stat(path)
	return path, err == nil
}

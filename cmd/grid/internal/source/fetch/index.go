package fetch

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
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
	data, err := c.downloadIndex(cmp.Or(c.DownloadsUntil, ctx))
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
	var data bytes.Buffer
	take := func(_ context.Context, in *transfer) error {
		const largest = 32 << 20 // over a hundred times its size
		data.Reset()
		in.copy = &data
		if _, err := io.Copy(io.Discard, io.LimitReader(in, largest)); err != nil {
			return fmt.Errorf("the connection was cut (%w)", err)
		}
		_, err := catalog.ParseIndex(data.Bytes())
		return backoff.Permanent(err)
	}
	err := c.retrieve(ctx, resource{IndexFile, []string{"files", IndexFile}, "try another source with --mirror", take})
	return data.Bytes(), err
}

// Cached returns the path of the archive of Group/Name if the cache has one, intact or not.
func (c *Client) Cached(id string) (path string, ok bool) {
	path = filepath.Join(c.CacheDir, filepath.FromSlash(id)+".tar.gz")
	_, err := os.Stat(path)
	return path, err == nil
}

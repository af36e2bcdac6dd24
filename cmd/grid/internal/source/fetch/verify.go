package fetch

import (
	"archive/tar"
	"bufio"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

// FileSHA256 returns the checksum of a file in lower-case hexadecimal.
func FileSHA256(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = f.Close() }() // it was only read
	h := sha256.New()
	if _, err := io.Copy(h, f); err != nil {
		return "", err
	}
	return hex.EncodeToString(h.Sum(nil)), nil
}

func (a archive) checkSum(actual string) error {
	if a.sha256 == "" || strings.EqualFold(a.sha256, actual) {
		return nil
	}
	name := a.id
	if e, ok := catalog.Find(a.id); ok {
		name = e.Name
	}
	return fmt.Errorf("checksum mismatch: expected SHA-256 %s; if you trust this file, write `%s sha256=%s` (or sha256=none) on the list's line or as one quoted argument",
		a.sha256, name, actual)
}

// checkArchive reads r to its end, and fails unless it is an intact .tar.gz.
func checkArchive(ctx context.Context, r io.Reader, maxBytes int64) error {
	packed := bufio.NewReader(&bounded{ctx: ctx, r: r, limit: maxBytes})
	head, err := packed.Peek(512)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if strings.HasPrefix(http.DetectContentType(head), "text/html") {
		return errors.New("it is an HTML page, not an archive; a proxy or a sign-in page may be in the way")
	}
	if err := unpack(ctx, packed, maxBytes); err != nil {
		if errors.Is(err, errTooLarge) {
			return err
		}
		return fmt.Errorf("it is not an intact .tar.gz archive (%w)", err)
	}
	return nil
}

func unpack(ctx context.Context, packed *bufio.Reader, maxBytes int64) error {
	unzipped, err := pack.Gunzip(packed)
	if err != nil {
		return err
	}
	content := &bounded{ctx: ctx, r: unzipped, limit: maxBytes}
	if _, err := tar.NewReader(content).Next(); err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, content) // gzip's checksum vouches for the rest
	return err
}

var errTooLarge = errors.New("raise it with --max-bytes")

func (c *Client) maxBytes() int64 { return cmp.Or(c.MaxBytes, matfile.DefaultLimits.Bytes) }

// A bounded reader fails at its limit, or when its context ends.
type bounded struct {
	ctx         context.Context
	r           io.Reader
	limit, seen int64
}

func (b *bounded) Read(p []byte) (int, error) {
	n, err := b.r.Read(p)
	b.seen += int64(n)
	if b.seen > b.limit {
		return 0, fmt.Errorf("the archive is above the limit of %s; %w", humanize.IBytes(uint64(max(b.limit, 0))), errTooLarge)
	}
	return n, cmp.Or(err, b.ctx.Err())
}

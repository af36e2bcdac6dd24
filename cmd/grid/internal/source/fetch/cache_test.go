package fetch

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
)

func TestRealArchivesMatchTheCatalog(t *testing.T) {
	formats := filepath.Join(testenv.Shared(t), "formats")
	for _, name := range []string{"epb0", "olm1000"} {
		e, _ := catalog.Find(name)
		data, err := os.ReadFile(filepath.Join(formats, name+".tar.gz"))
		must(t, err)
		path, err := newRig(t, serve(data)).Get(t.Context(), e.ID, e.SHA256)
		must(t, err)
		m, err := matfile.Read(t.Context(), path, matfile.Limits{})
		must(t, err)
		if m.A.NNZ() != e.NNZ {
			t.Errorf("%s has %d nonzeros, want %d", name, m.A.NNZ(), e.NNZ)
		}
	}
}

type meter struct {
	bytes.Buffer
	closed bool
}

func (m *meter) Close() error {
	m.closed = true
	return nil
}

func TestDownloadsOnceAndShowsProgress(t *testing.T) {
	data, sum := testArchive(t)
	r := newRig(t, serve(data))
	var shown meter
	var total int64
	r.Progress = func(_ string, size int64) io.WriteCloser {
		total = size
		return &shown
	}
	for _, want := range []string{sum, sum, ""} {
		path, err := r.Get(t.Context(), id, want)
		must(t, err)
		if got, err := FileSHA256(path); err != nil || got != sum {
			t.Errorf("the cached file has the checksum %s, %v", got, err)
		}
	}
	r.wantRequests(t, 1)
	if total != int64(len(data)) || shown.Len() != len(data) || !shown.closed {
		t.Errorf("progress saw %d of %d bytes, closed %v; want %d", shown.Len(), total, shown.closed, len(data))
	}
}

func TestMismatchSaysHowToOverride(t *testing.T) {
	data, sum := testArchive(t)
	r := newRig(t, serve(data))
	e, _ := catalog.Find("watt__1")
	_, err := r.Get(t.Context(), e.ID, e.SHA256)
	wantError(t, err, e.SHA256, "`watt__1 sha256="+sum+"`", "sha256=none")
	r.wantRequests(t, 1)
	r.wantNothingCached(t)
}

func TestDamagedCacheIsReplaced(t *testing.T) {
	data, sum := testArchive(t)
	for _, want := range []string{sum, ""} {
		r := newRig(t, serve(data))
		path, err := r.Get(t.Context(), id, want)
		must(t, err)
		must(t, os.WriteFile(path, data[:len(data)-3], 0o666))
		_, err = (&Client{CacheDir: r.CacheDir, Mirror: r.Mirror, Offline: true}).Get(t.Context(), id, want)
		wantError(t, err, "--offline", path)
		_, err = r.Get(t.Context(), id, want)
		must(t, err)
		if got, _ := FileSHA256(path); got != sum || len(r.messages) != 1 {
			t.Errorf("checksum %s, messages %q", got, r.messages)
		}
	}
}

func TestOfflineUsesOnlyTheCache(t *testing.T) {
	data, sum := testArchive(t)
	r := newRig(t, serve(data))
	offline := &Client{CacheDir: r.CacheDir, Mirror: r.Mirror, Offline: true}
	_, err := offline.Get(t.Context(), id, sum)
	wantError(t, err, "not in the cache", "--matrix-dir")
	if _, err := os.Stat(r.CacheDir); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the cache folder was made: %v", err)
	}
	_, err = r.Get(t.Context(), id, sum)
	must(t, err)
	_, err = offline.Get(t.Context(), id, sum)
	must(t, err)
	r.wantRequests(t, 1)
}

// Separate clients share nothing but the folder, just as two processes do.
func TestClientsSharingACacheDownloadOnce(t *testing.T) {
	data, sum := testArchive(t)
	r := newRig(t, halfThen(data, func(w http.ResponseWriter, req *http.Request) {
		time.Sleep(50 * time.Millisecond)
		serve(data[len(data)/2:])(w, req)
	}))
	var group sync.WaitGroup
	for _, c := range []*Client{r.Client, r.Client, {CacheDir: r.CacheDir, Mirror: r.Mirror}, {CacheDir: r.CacheDir, Mirror: r.Mirror}} {
		group.Go(func() {
			if _, err := c.Get(t.Context(), id, sum); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	r.wantRequests(t, 1)
}

func TestCancellingLeavesNothing(t *testing.T) {
	data, sum := testArchive(t)
	r := newRig(t, halfThen(data, silent))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r.Progress = func(string, int64) io.WriteCloser {
		cancel()
		return nil
	}
	if _, err := r.Get(ctx, id, sum); !errors.Is(err, context.Canceled) || len(r.messages) > 0 {
		t.Errorf("got %v, with the messages %q", err, r.messages)
	}
	r.wantNothingCached(t)
}

func TestBadSettings(t *testing.T) {
	r := newRig(t, status(http.StatusOK))
	for _, bad := range []string{"", "name", "a/b/c", "../b", "a/..", "/a", `a\b/c`, "a/b c", "a/b?x", "a/b\n", "data/a.mtx", "a/" + strings.Repeat("b", 300)} {
		_, err := r.Get(t.Context(), bad, "")
		wantError(t, err, "not a Group/Name")
	}
	_, err := (&Client{CacheDir: r.CacheDir, Mirror: t.TempDir()}).Get(t.Context(), id, "")
	wantError(t, err, "--mirror must be")
	r.CacheDir = filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(r.CacheDir, nil, 0o666))
	_, err = r.Get(t.Context(), id, "")
	wantError(t, err, "--cache-dir")
	r.wantRequests(t, 0)
}

func TestAnArchivePaddedWithZerosIsIntact(t *testing.T) {
	data, _ := testArchive(t)
	padded := slices.Concat(data, make([]byte, 5000))
	must(t, checkArchive(t.Context(), bytes.NewReader(padded), 1<<20))
	wantError(t, checkArchive(t.Context(), bytes.NewReader(append(padded, "and more, which is no gzip"...)), 1<<20), "not an intact")
}

package fetch

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

const id = "Group/name"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

// testArchive returns a .tar.gz that unpacks to about 100 kB, and its checksum.
func testArchive(t *testing.T) (data []byte, sum string) {
	var packed bytes.Buffer
	zipper := gzip.NewWriter(&packed)
	w := tar.NewWriter(zipper)
	must(t, w.WriteHeader(&tar.Header{Name: "name/name.mtx", Size: 100_000}))
	_, err := w.Write(make([]byte, 100_000))
	must(t, err)
	must(t, w.Close())
	must(t, zipper.Close())
	return packed.Bytes(), fmt.Sprintf("%x", sha256.Sum256(packed.Bytes()))
}

// A rig is a client with short waits and an empty cache, and its local mirror.
type rig struct {
	*Client
	server   *httptest.Server
	requests atomic.Int32
	mu       sync.Mutex
	messages []string
}

// newRig answers successive requests with the given handlers, repeating the last.
func newRig(t *testing.T, answers ...http.HandlerFunc) *rig {
	r := &rig{}
	r.server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		answers[min(int(r.requests.Add(1)), len(answers))-1](w, req)
	}))
	t.Cleanup(r.server.Close)
	r.Client = &Client{CacheDir: filepath.Join(t.TempDir(), "cache"), Mirror: r.server.URL, pace: defaultPace}
	r.pace.firstRetry = time.Millisecond
	r.Log = func(message string) {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.messages = append(r.messages, message)
	}
	return r
}

func (r *rig) wantRequests(t *testing.T, want int32) {
	t.Helper()
	if got := r.requests.Load(); got != want {
		t.Errorf("%d requests, want %d", got, want)
	}
}

func (r *rig) wantNothingCached(t *testing.T) {
	t.Helper()
	must(t, filepath.WalkDir(r.CacheDir, func(path string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() && filepath.Ext(path) != ".lock" {
			t.Errorf("%s was left in the cache", path)
		}
		return err
	}))
}

func serve(data []byte) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(data) }
}

func status(code int) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(code) }
}

func silent(_ http.ResponseWriter, req *http.Request) { <-req.Context().Done() }

func hangUp(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

// halfThen promises data, sends half of it, and leaves the rest to next.
func halfThen(data []byte, next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, req *http.Request) {
		w.Header().Set("Content-Length", fmt.Sprint(len(data)))
		_, _ = w.Write(data[:len(data)/2])
		_ = http.NewResponseController(w).Flush()
		next(w, req)
	}
}

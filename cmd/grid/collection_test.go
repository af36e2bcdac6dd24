package main

import (
	"archive/tar"
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

// A collection is a loopback mirror of 2×2 matrices, each with a b.
type collection struct {
	mu       sync.Mutex
	lines    []string
	requests []string
}

func (c *collection) add(id, kind string, isReal int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.lines = append(c.lines, fmt.Sprintf("%s,2,2,2,%d,0,0,0,1,1,%s problem,2\n", strings.Replace(id, "/", ",", 1), isReal, kind))
}

// asked returns the files that were asked for since the last call.
func (c *collection) asked() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	files := strings.Join(c.requests, " ")
	c.requests = nil
	return files
}

func (c *collection) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.requests = append(c.requests, r.URL.Path); r.URL.Path == "/files/ssstats.csv" {
		fmt.Fprintf(w, "%d\nrevision %[1]d\n%s", len(c.lines), strings.Join(c.lines, ""))
		return
	}
	name, packed := strings.TrimSuffix(path.Base(r.URL.Path), ".tar.gz"), gzip.NewWriter(w)
	archive := tar.NewWriter(packed)
	for suffix, body := range map[string]string{"": fmt.Sprintf("2 2\n%d\n0\n0\n1\n", len(r.URL.Path)), "_b": "2 1\n5\n6\n"} {
		body = "%%MatrixMarket matrix array real general\n" + body
		_ = archive.WriteHeader(&tar.Header{Name: name + "/" + name + suffix + ".mtx", Size: int64(len(body))})
		_, _ = io.WriteString(archive, body)
	}
	_, _ = archive.Close(), packed.Close()
}

func TestQueriesAndBareNames(t *testing.T) {
	c, dir := new(collection), t.TempDir()
	c.add("G/one", "circuit", 1)
	c.add("G/complex", "circuit", 0)
	c.add("H/three", "circuit", 1)
	c.add("G/twin", "thermal", 1)
	c.add("H/twin", "thermal", 1)
	server := httptest.NewServer(c)
	defer server.Close()
	call := func(line string) process { return grid(t, dir, strings.Fields(line+" --mirror "+server.URL)...) }
	wantAsked := func(want string) {
		t.Helper()
		if got := c.asked(); got != want {
			t.Errorf("the mirror was asked for %q, want %q", got, want)
		}
	}

	call("fetch --offline ss:kind=circuit").exits(3, "index is not in the cache")
	call("fetch ss:sort=circuit").exits(2, "the keys are kind")
	call("fetch typo.mtx").exits(3, "no such file")
	wantAsked("")
	const listing = "matrix          rows        entries  where        kind\n" +
		"G/one              2              2  to download  circuit problem\n" +
		"H/three            2              2  to download  circuit problem\n" +
		"2 matrices; 2 to download, with 4 entries in all.\n"
	call("fetch --dry-run ss:kind=circuit --cache-dir cache").exits(0, listing)
	call("fetch --dry-run ss:kind=circuit --cache-dir cache --offline").exits(0, listing)
	wantAsked("/files/ssstats.csv")

	call("fetch one --max-entries 1 --cache-dir cache").exits(3, "G/one has 2 rows and 2 entries", "not downloaded")
	call("solve three --cache-dir cache").exits(0, "three: 2 rows", "a right-hand side comes with the matrix, in the archive's three/three_b.mtx, and is not used")
	wantAsked("/MM/H/three.tar.gz")
	call("fetch --dry-run ss:kind=circuit --cache-dir cache").exits(0, "at hand", "2 matrices; 1 to download")
	call("fetch --dry-run gen:jump:m=4").exits(0, " ≤ 80  at hand") // five entries a row, less those at the boundary
	call("fetch twin thre ss:kind=acoustics --cache-dir cache").exits(3, "has G/twin and H/twin", "did you mean three?", "none of the square, real matrices")
	wantAsked("")
	if _, err := os.Stat(filepath.Join(dir, "out")); err == nil {
		t.Error("fetch or solve made an output folder")
	}

	// Shards with caches of their own agree, although the mirror grows between them.
	const work = " ss:kind=circuit --rhs included --precond ilu0,jacobi"
	call("run --shard 1/2 --cache-dir cache" + work).exits(0)
	c.add("G/newcomer", "circuit", 1)
	call("run --shard 2/2 --cache-dir other" + work).exits(0)
	call("collect --cache-dir third" + work).exits(0)
	if results := read(dir, "out", "results.csv"); strings.Count(results, ",converged,") != 12 || strings.Contains(results, "newcomer") {
		t.Errorf("the collected run is\n%s", results)
	}

	// An old index is renewed, and still serves if that fails. An output folder keeps its own.
	age := func() {
		if err := os.Chtimes(filepath.Join(dir, "cache", "ssstats.csv"), time.Time{}, time.Now().AddDate(0, -2, 0)); err != nil {
			t.Fatal(err)
		}
	}
	age()
	call("fetch --cache-dir cache ss:kind=circuit").exits(0, "Ready: 3 of 3")
	call("run --cache-dir cache"+work).exits(0, "the collection's index of revision 5 is kept in", "Reused 12 of 12")
	age()
	server.Close()
	call("fetch --cache-dir cache ss:kind=circuit").exits(0, "Ready: 3 of 3")
}

func TestThePapersMatricesGetNoNoteOnTheirB(t *testing.T) {
	server, dir := httptest.NewServer(new(collection)), t.TempDir()
	defer server.Close()
	if out := grid(t, dir, "fetch", "--mirror", server.URL, "sherman4", "sha256=none").exits(0); strings.Contains(out, "right-hand side") {
		t.Error(out)
	}
	grid(t, dir, "solve", "--offline", "sherman4 sha256=none", "rhs=included").exits(0, "b is from the archive's sherman4/sherman4_b.mtx")
}

package main

import (
	"net/http"
	"net/http/httptest"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

func TestDownloadsFromALoopbackMirror(t *testing.T) {
	formats, dir := filepath.Join(testenv.Shared(t), "formats"), t.TempDir()
	files := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := strings.Replace(path.Base(r.URL.Path), "sherman4", "west0067", 1) // a wrong archive
		http.ServeFile(w, r, filepath.Join(formats, name))
	}))
	defer files.Close()
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, files.URL+r.URL.Path, http.StatusMovedPermanently)
	}))
	defer site.Close()
	call := func(args ...string) process { return grid(t, dir, append(args, "--mirror", site.URL)...) }

	for _, p := range []process{call("fetch", "epb0", "olm1000"), call("fetch", "olm1000", "epb0"), call("fetch", "Bai/olm1000", "epb0")} {
		p.exits(0, "Ready: 2 of 2")
	}
	call("run", "--precond=ilu0", "epb0", "DRIVCAV/cavity14", "HB/well1033", "sherman4", "add32").exits(3, "3 of 5 matrices unavailable", "sha256=none", "404", "square")
	call("run", "--precond=ilu0", "sherman4 sha256=none").exits(0, "this is not the collection's HB/sherman4")

	site.Close()
	out := call("run", "--precond=ilu0", "olm1000", "add20", "add32", "arc130").exits(3, "3 of 4 matrices unavailable", "--matrix-dir")
	if strings.Count(out, "grid demo") != 1 {
		t.Errorf("the lack of a network must be explained once:\n%s", out)
	}
	grid(t, dir, "solve", "--offline", "--precond=ilu0", "epb0").exits(0, "converged")
}

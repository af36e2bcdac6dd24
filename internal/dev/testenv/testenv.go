// Package testenv finds what some tests need beyond Go, and skips them with a
// reason when it is absent. With $GRID_TEST_REQUIRE set, as in CI, a missing
// program is a failure instead.
package testenv

import (
	"errors"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
)

// Root returns the folder that holds go.mod.
func Root(tb testing.TB) string {
	tb.Helper()
	for dir := startDir; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	tb.Fatalf("no go.mod above %s", startDir)
	return ""
}

// startDir is taken before any test can change the working folder.
var startDir, _ = os.Getwd()

// Shared returns the folder of real matrices and reference results:
// $GRID_SHARED, or else "shared" beside the module.
func Shared(tb testing.TB) string {
	tb.Helper()
	dir := os.Getenv("GRID_SHARED")
	if dir == "" {
		dir = filepath.Join(Root(tb), "..", "shared")
	}
	if _, err := os.Stat(filepath.Join(dir, "matrices")); err != nil {
		tb.Skipf("needs the real matrices: %s has no folder of them (set GRID_SHARED)", dir)
	}
	return dir
}

// PaperMatrix returns the path at which the shared folder would hold one of the paper's matrices.
func PaperMatrix(tb testing.TB, name string) string {
	tb.Helper()
	e, _ := catalog.Find(name)
	return filepath.Join(Shared(tb), "matrices", path.Base(e.ID)+".mtx.gz")
}

// Program returns the path of the first of the named programs that is installed.
func Program(tb testing.TB, names ...string) string {
	tb.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(tb, "needs "+names[0]+", which is not on PATH")
	return ""
}

// Missing skips the test for the given reason, or fails it under $GRID_TEST_REQUIRE.
func Missing(tb testing.TB, reason string) {
	tb.Helper()
	if os.Getenv("GRID_TEST_REQUIRE") != "" {
		tb.Fatal(reason)
	}
	tb.Skip(reason)
}

// WriteFiles writes files below dir, with the folders that they need.
func WriteFiles(tb testing.TB, dir string, files map[string]string) {
	tb.Helper()
	for name, content := range files {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
			tb.Fatal(err)
		}
	}
}

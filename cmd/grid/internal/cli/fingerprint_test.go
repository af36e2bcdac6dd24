package cli

import (
	"path/filepath"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/fetch"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

// Without a fingerprint a small matrix is still read in time, so no run would show its loss.
func TestAFingerprintFollowsTheMatrixAndItsRightHandSide(t *testing.T) {
	const one = "%%MatrixMarket matrix array real general\n1 1\n4\n"
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{"a.mtx": one, "b.mtx": one})
	items := source.Named("gen:jump:m=3", filepath.Join(dir, "a.mtx"))
	items[1].RHS = filepath.Join(dir, "b.mtx")
	found, seen := source.Resolver{}.Resolve(t.Context(), items), map[string]bool{"": true}
	if new(app).fingerprint(found[0].Matrix, found) == "" {
		t.Error("a generated matrix has none")
	}
	for _, written := range []string{"other.mtx", "a.mtx", "b.mtx"} {
		testenv.WriteFiles(t, dir, map[string]string{written: one})
		got := new(app).fingerprint(found[1].Matrix, found)
		if seen[got] {
			t.Errorf("after writing %s, it is %q", written, got)
		}
		seen[got] = true
	}
}

func TestOnlyASizeThatANameGivesIsTheSameOnEveryNode(t *testing.T) {
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{"add20.mtx": "%%MatrixMarket matrix array real general\n1 1\n4\n"})
	r := source.Resolver{Dirs: []string{dir}, Client: &fetch.Client{CacheDir: dir, Offline: true}}
	for name, want := range map[string]bool{"gen:jump": true, "add20": true, "add32": true, filepath.Join(dir, "add20.mtx"): false, "Group/name": false} {
		if got := sizeFromName(r.Resolve(t.Context(), source.Named(name))[0].Matrix); got != want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

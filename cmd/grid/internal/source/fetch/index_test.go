package fetch

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"
)

const smallIndex = "1\ntoday\nG,m,2,2,2,1,0,0,0,1,1,kind,2\n"

func TestTheIndexIsRetriedAndReplacedIfDamaged(t *testing.T) {
	r := newRig(t, status(http.StatusServiceUnavailable), halfThen([]byte(smallIndex), hangUp), serve([]byte(smallIndex)))
	get := func(requests int32) {
		t.Helper()
		if data, err := r.Index(t.Context()); err != nil || string(data) != smallIndex {
			t.Errorf("got %q, %v", data, err)
		}
		r.wantRequests(t, requests)
	}
	get(3)
	get(3)
	must(t, os.WriteFile(filepath.Join(r.CacheDir, IndexFile), []byte(smallIndex[:9]), 0o666))
	get(4)
}

func TestWhatIsNoIndexIsNotCached(t *testing.T) {
	for want, answer := range map[string]http.HandlerFunc{"not the collection's index": serve([]byte("<html>\nSign in")), "--mirror": status(http.StatusNotFound)} {
		r := newRig(t, answer)
		_, err := r.Index(t.Context())
		wantError(t, err, "/files/ssstats.csv", want)
		r.wantRequests(t, 1)
		if _, err := os.Stat(filepath.Join(r.CacheDir, IndexFile)); err == nil {
			t.Error("it was cached")
		}
	}
}

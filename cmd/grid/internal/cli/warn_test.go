package cli

import (
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/fetch"
)

func TestWarningsAreFoldedByTheirCauseAndNotTheirWords(t *testing.T) {
	var stderr strings.Builder
	a := &app{stderr: &stderr}
	r := source.Resolver{Client: &fetch.Client{CacheDir: t.TempDir(), Offline: true}}
	names := []string{"sherman4", "add20", "add32", "a: not downloaded: x.mtx", "b: not downloaded: x.mtx"}
	for _, f := range a.resolve(t.Context(), r, source.Named(names...)) {
		a.warnUnavailable(f.Name, f.Err.Error())
	}
	a.sumUpWarnings()
	lines := strings.Split(stderr.String(), "\n")
	for k, start := range []string{"sherman4 is unavailable", "a: ", "b: ", "2 more matrices are unavailable: not in the cache"} {
		if len(lines) != 5 || !strings.HasPrefix(lines[k], "grid: "+start) {
			t.Fatalf("line %d does not begin with %q:\n%s", k+1, start, &stderr)
		}
	}
}

package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// An adviceShape is what a script can rely on in a call of advise --json. The values
// are left out, since better advice is no break.
type adviceShape struct {
	Status int `json:"status"`
	// Keys has the path and type of each value, as in ".matrices[].best.tol float64".
	Keys []string `json:"keys"`
}

func askAdvice(dir, args string) adviceShape {
	if err := os.WriteFile(filepath.Join(dir, "b.txt"), []byte(strings.Repeat("1\n-2\n", 8)), 0o666); err != nil {
		panic(err)
	}
	got := ask(dir, "advise --offline --json "+args)
	keys := map[string]bool{}
	addKeys(keys, "", decoded(got.stdout))
	return adviceShape{got.status, slices.Sorted(maps.Keys(keys))}
}

func addKeys(keys map[string]bool, path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for key, inner := range value {
			addKeys(keys, path+"."+key, inner)
		}
	case []any:
		keys[path+" list"] = true
		for _, inner := range value {
			addKeys(keys, path+"[]", inner)
		}
	default:
		keys[fmt.Sprintf("%s %T", path, value)] = true
	}
}

func TestReleasedAdviceKeepsItsKeysAndStatuses(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		for args, want := range r.Advice {
			got := askAdvice(t.TempDir(), args)
			if got.Status != want.Status {
				t.Errorf("grid advise %s exits with %d, and did with %d", args, got.Status, want.Status)
			}
			for _, key := range want.Keys {
				if !slices.Contains(got.Keys, key) {
					t.Errorf("grid advise %s has lost %s", args, key)
				}
			}
		}
	})
}

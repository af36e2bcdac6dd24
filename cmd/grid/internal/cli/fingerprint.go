package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/generate"
	"github.com/pcgsgrid/pcgsgrid/internal/store"
)

// fingerprint describes what a matrix is read from, or returns "" if it cannot.
// The store's index adds the build, and the matrix's Source and Args.
func (a *app) fingerprint(m grid.Matrix, found []source.Found) string {
	i := slices.IndexFunc(found, func(f source.Found) bool { return f.Name == m.Name })
	if i < 0 || found[i].Err != nil {
		return ""
	}
	text := fmt.Sprintf("limits=%v", a.limits)
	for _, path := range found[i].Files() {
		if path == "" || m.Generated && strings.HasPrefix(path, generate.Prefix) {
			continue
		}
		stamp, err := store.Stamp(path)
		if err != nil {
			return ""
		}
		text += fmt.Sprintf(" %q %s", path, stamp)
	}
	return text
}

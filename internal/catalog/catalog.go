// Package catalog knows the 48 matrices of Itoh and Sugihara's grid, and where
// the SuiteSparse Matrix Collection keeps them. It also reads and searches the
// index of that whole collection.
package catalog

import (
	"path"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// An Entry describes one of the paper's matrices.
type Entry struct {
	// Name is the paper's name for it, and ID the collection's Group/Name.
	Name, ID string
	// N is the order, NNZ the number of nonzeros, and Stored the number of
	// entries with explicit zeros included.
	N, NNZ, Stored int
	// SHA256 is the checksum of the collection's Matrix Market archive.
	SHA256 string
}

// All returns the 48 in the paper's order.
func All() []Entry { return slices.Clone(entries) }

// Find looks up the paper's name, the collection's name or Group/Name. Letter
// case matters, as it does in the collection.
func Find(name string) (Entry, bool) {
	for _, e := range entries {
		if slices.Contains(e.names(), name) {
			return e, true
		}
	}
	return Entry{}, false
}

// Nearest returns the known name that a mistyped one most resembles, or false
// if more than about a third of it would have to change.
func Nearest(name string) (string, bool) {
	var names []string
	for _, e := range entries {
		names = append(names, e.names()...)
	}
	return nearest(name, names)
}

func nearest(name string, names []string) (string, bool) {
	name = strings.ToLower(name)
	best, least := "", min(len(name)/3+1, 4)+1
	for _, known := range names {
		if d := levenshtein.ComputeDistance(name, strings.ToLower(known)); d < least {
			best, least = known, d
		}
	}
	return best, best != ""
}

func (e Entry) names() []string { return []string{e.Name, path.Base(e.ID), e.ID} }

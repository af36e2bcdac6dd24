package matfile

import (
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
)

// A SideKind is a kind of side data that is read from a file. Its value is the word that asks for it.
type SideKind string

// The kinds.
const (
	Coords SideKind = "coords"
	Modes  SideKind = "modes"
	Fields SideKind = "fields"
	Null   SideKind = "null"
	Pmat   SideKind = "pmat"
)

var sideKinds = []SideKind{Coords, Modes, Fields, Null, Pmat}

// kindNames are what a variable of each kind is called, and what ends the name of its file.
// Trilinos calls the modes of multigrid its null space.
var kindNames = map[SideKind][]string{
	Coords: {"coords", "coord", "coordinates", "xyz", "vertices", "nodes"},
	Modes:  {"modes", "rbm", "rotations", "nullspace"},
	Fields: {"fields"},
	Null:   {"null"},
	Pmat:   {"pmat"},
}

var sideNames = slices.Concat(kindNames[Coords], kindNames[Modes], kindNames[Fields], kindNames[Null], kindNames[Pmat])

// IsSideEnding reports whether NAME_ending is named like side data of the matrix NAME.
func IsSideEnding(ending string) bool { return slices.Contains(sideNames, ending) }

// isSideOf reports whether a file with the stem s is named like side data of a matrix, or of any.
func isSideOf(matrix, s string) bool {
	return IsSideEnding(strings.TrimPrefix(s, matrix+"_"))
}

// beside is the [picker] of the kind. It takes NAME_coords beside NAME or NAME_A, and coords beside A.
func (k SideKind) beside(matrix string, paths []string, split func(string) (dir, file string)) (found []string) {
	dir, _ := split(matrix)
	name := stem(matrix)
	for _, p := range paths {
		owner, last := ending(p)
		if !slices.Contains(kindNames[k], last) || !mayHoldData(p) {
			continue
		}
		if d, _ := split(p); d == dir && (owner == name || owner+"_A" == name || owner == "" && name == "A") {
			found = append(found, p)
		}
	}
	return found
}

// member chooses the kind's file in an archive.
func (k SideKind) member() memberChoice {
	return memberChoice{"_" + string(k), func(members []string) []string {
		return namedOrAny(members, func(last string) bool { return slices.Contains(kindNames[k], last) })
	}}
}

// isByRows reports whether an array holds the kind's vectors as its rows, for a matrix of order n.
func (k SideKind) isByRows(a array.Array, n int64) bool {
	if k == Coords {
		return (a.Rows <= 3 && a.Cols > 3 || a.Rows == 1) && namedAxes(a) == nil
	}
	return a.Rows != n && a.Cols == n
}

// fits reports whether an array has a shape that is surely right for the kind, beside a matrix of order n.
func (k SideKind) fits(a array.Array, n int64) bool {
	length, count := a.Rows, a.Cols
	if k.isByRows(a, n) {
		length, count = count, length
	}
	switch k {
	case Pmat:
		return a.Rows == n && a.Cols == n
	case Coords:
		return length > 1 && n%length == 0 && n/length <= structure.Most && 1 <= count && count <= 3
	case Fields:
		return length == n && count == 1
	}
	return length == n && 1 <= count && count <= structure.Most && count < n
}

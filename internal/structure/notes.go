package structure

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
)

// Notes returns what to tell the user of some methods, given the side data that each reads.
// It leaves out what was found and is of no use to them.
func Notes(f Facts, uses []Uses) (notes []string) {
	splits := slices.ContainsFunc(uses, func(u Uses) bool { return u.Fields })
	takesBlocks := slices.ContainsFunc(uses, func(u Uses) bool { return u.Blocks && (!u.Fields || f.FirstBlock == 0) })
	if f.FieldsFound && splits {
		notes = append(notes, fmt.Sprintf("the zeros on the diagonal show a second field, with %s of the %s unknowns; fields= overrides that", comma(f.Fields[1]), comma(f.Fields[0]+f.Fields[1])))
	}
	if f.BlockFound && splits && f.FirstBlock > 0 {
		notes = append(notes, fmt.Sprintf("the pattern shows blocks of %d unknowns in the first field; block= overrides that", f.FirstBlock))
	}
	if f.BlockFound && takesBlocks && f.Block > 0 {
		notes = append(notes, fmt.Sprintf("the pattern shows blocks of %d unknowns; block= overrides that", f.Block))
	}
	// A shell has three angles beside its three displacements.
	if block := cmp.Or(f.FirstBlock, f.Block, 1); takesBlocks && f.Dimensions > 0 && f.Modes == 0 && block != f.Dimensions && (block != 6 || f.Dimensions != 3) {
		notes = append(notes, fmt.Sprintf("coords= gives no rotations, since a node has %s and %s", english.Plural(block, "unknown", ""), english.Plural(f.Dimensions, "coordinate", "")))
	}
	if slices.ContainsFunc(uses, func(u Uses) bool { return u.Blocks || u.Fields }) {
		notes = append(notes, f.Hints...)
	}
	return notes
}

// SingularNotes returns what to tell the user of a null space, whatever the method. trueTol
// is the limit on the true residual.
func SingularNotes(f Facts, trueTol float64) (notes []string) {
	if f.NullFound {
		notes = append(notes, "A is singular: its null space holds "+NullVectors(f))
	}
	if f.LeastResidual > trueTol {
		notes = append(notes, fmt.Sprintf("%.1e of b lies in the null space, so no x has a smaller true residual; remove that part from b", f.LeastResidual))
	}
	return notes
}

// Describe returns a phrase for each kind of side data that there is, given or found.
func Describe(f Facts) (phrases []string) {
	add := func(present, found bool, format string, args ...any) {
		if found {
			format += " (found)"
		}
		if present {
			phrases = append(phrases, fmt.Sprintf(format, args...))
		}
	}
	var sizes []string
	for _, size := range f.Fields {
		sizes = append(sizes, comma(size))
	}
	add(sizes != nil, f.FieldsFound, "fields of %s unknowns", english.WordSeries(sizes, "and"))
	add(f.Block > 0, f.BlockFound, "blocks of %d", f.Block)
	add(f.FirstBlock > 0, f.BlockFound, "blocks of %d in the first field", f.FirstBlock)
	add(f.Dimensions > 0, false, "coordinates in %s", english.Plural(f.Dimensions, "dimension", ""))
	add(f.Modes > 0, false, "%s", english.Plural(f.Modes, "mode", ""))
	add(f.NullFound, true, "%s in the null space", NullVectors(f))
	add(f.NullGiven(), false, "%s", english.Plural(f.Null, "null vector", ""))
	add(f.Pmat, false, "M is built from pmat=")
	return phrases
}

// NullVectors names the null vectors, of which there must be some.
func NullVectors(f Facts) string {
	var fields []string
	for _, field := range f.NullFields {
		fields = append(fields, strconv.Itoa(field))
	}
	switch {
	case !f.NullFound:
		return "the " + english.PluralWord(f.Null, "vector", "") + " of null="
	case fields == nil:
		return "the constant vector"
	case len(fields) > 1:
		return "a constant on each of the fields " + english.WordSeries(fields, "and")
	case f.FieldsFound && fields[0] == "2":
		return "a constant on the unknowns with a zero diagonal"
	}
	return "a constant on field " + fields[0]
}

func comma(n int) string { return humanize.Comma(int64(n)) }

package matfile

import (
	"cmp"
	"context"

	"github.com/dustin/go-humanize/english"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// Included is side data that comes with a matrix.
type Included struct {
	Kind SideKind
	// Place says where it is, as in "A_coords.mtx" or "the file, as xyz".
	Place string
	// Path is that of its own file, or is empty if it is in the matrix's file or archive.
	Path string
}

// An includedSide can be read while the matrix's file is open.
type includedSide struct {
	Included
	read func() (Side, error)
}

// IncludedSide reads the side data of a kind that comes with the matrix: in its file, or
// else beside it in its archive or folder.
func (f File) IncludedSide(ctx context.Context, kind SideKind) (Side, error) {
	c, a, err := f.findMatrix(ctx)
	if err != nil {
		return Side{}, err
	}
	defer c.close()
	found, unusable := f.findSide(ctx, c, a, kind, func(array.Array) bool { return true })
	switch len(found) {
	case 0:
		name := stem(cmp.Or(c.member, f.Path))
		return Side{}, cmp.Or(unusable, c.errorf("nothing for %s= comes with the matrix, as a variable of that name or as %s_%[1]s beside it; give it with %[1]s=FILE", kind, array.Printable(name)))
	case 1:
		return found[0].read()
	}
	var places []string
	for _, side := range found {
		places = append(places, side.Place)
	}
	return Side{}, c.errorf("%s=included could be in %s; name one with %[1]s=FILE or %[1]s=FILE:NAME", kind, english.WordSeries(places, "or"))
}

// includedSides returns [Matrix.Sides] for the matrix a of the file: those that have a fitting size.
func (f File) includedSides(ctx context.Context, c *contents, a array.Array) (all []Included) {
	for _, kind := range []SideKind{Coords, Modes} {
		found, _ := f.findSide(ctx, c, a, kind, func(b array.Array) bool { return b.Refusal == nil && kind.fits(b, a.Rows) })
		for _, side := range found {
			all = append(all, side.Included)
		}
	}
	return all
}

// findSide finds what is named like a kind of side data of the matrix a and passes a
// test, and reads none of it. A file of such a name that cannot be listed gives the error.
func (f File) findSide(ctx context.Context, c *contents, a array.Array, kind SideKind, passes func(array.Array) bool) (found []includedSide, unusable error) {
	for _, b := range c.arrays {
		if b.Name != a.Name && (isCalled(b, kindNames[kind]) || kind == Pmat && isPmatOf(b, a)) && passes(b) {
			read := func() (Side, error) { return c.readSide(ctx, f, kind, a.Rows, []array.Array{b}, true) }
			found = append(found, includedSide{Included{Kind: kind, Place: "the file, as " + array.Printable(b.Name)}, read})
		}
	}
	if len(found) > 0 {
		return found, nil
	}
	neighbours, unusable := f.neighbours(ctx, c, kind.length(int(a.Rows)), kind.beside)
	for _, neighbour := range neighbours {
		// use opens the neighbour for as long as it takes.
		use := func(take func(*contents, []array.Array) (Side, error)) (Side, error) {
			other, release, err := neighbour.open()
			if err != nil {
				return Side{}, err
			}
			defer release()
			arrays, err := other.chooseSide(kind, a.Rows, "")
			if err != nil {
				return Side{}, err
			}
			return take(other, arrays)
		}
		read := func() (Side, error) {
			s, err := use(func(other *contents, arrays []array.Array) (Side, error) {
				return other.readSide(ctx, f, kind, a.Rows, arrays, true)
			})
			s.Notes = append([]string{string(kind) + "= is from " + neighbour.name}, s.Notes...)
			return s, err
		}
		_, err := use(func(_ *contents, arrays []array.Array) (Side, error) {
			if passes(arrays[0]) {
				found = append(found, includedSide{Included{kind, neighbour.name, neighbour.path}, read})
			}
			return Side{}, nil
		})
		unusable = cmp.Or(unusable, err)
	}
	return found, unusable
}

package matfile

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// An includedRHS is a right-hand side that comes with a matrix.
type includedRHS struct {
	place string // as in "A_b.mtx" or "the variable f"
	read  func(RHS) (Vector, error)
}

func describe(found []includedRHS) string {
	if len(found) == 0 {
		return ""
	}
	var places []string
	for _, rhs := range found {
		places = append(places, rhs.place)
	}
	return "in " + english.WordSeries(places, "and")
}

// Included reads the right-hand side that comes with the matrix: in its file, or
// else beside it in its archive or folder.
func (f File) Included(ctx context.Context, which RHS) (Vector, error) {
	c, a, err := f.findMatrix(ctx)
	if err != nil {
		return Vector{}, err
	}
	defer c.close()
	if which.Variable != "" && c.isNamed() {
		return c.vector(ctx, f.Limits, int(a.Rows), which)
	}
	found, unreadable, err := f.included(ctx, c, a)
	if err != nil {
		return Vector{}, err
	}
	if len(found) == 0 && unreadable != nil {
		return Vector{}, unreadable
	}
	if len(found) == 0 {
		name := BaseName(f.Path)
		if c.archive != nil {
			name = array.Printable(BaseName(c.member))
		}
		return Vector{}, c.errorf("no right-hand side of %d rows comes with the matrix, in the file or as %s_b or %[2]s_rhs beside it; give one with rhs=FILE", a.Rows, name)
	}
	v, err := found[0].read(which)
	for _, other := range found[1:] { // the same b in two formats leaves no doubt
		if err != nil {
			break
		}
		if w, otherErr := other.read(which); otherErr != nil || !slices.Equal(v.B, w.B) || !slices.Equal(v.Imag, w.Imag) {
			err = c.errorf("different right-hand sides come with the matrix, %s; name one with rhs=FILE", describe(found))
		}
	}
	return v, err
}

// included finds the right-hand sides that come with the matrix a, and reads none.
// A file that has the name of one, but cannot be listed, gives the error unreadable.
func (f File) included(ctx context.Context, c *contents, a array.Array) (found []includedRHS, unreadable, err error) {
	n := int(a.Rows)
	if likely := c.vectors(a.Rows, &a); len(likely) > 1 {
		return []includedRHS{{"one of " + namesAndSizes(likely), func(RHS) (Vector, error) { return Vector{}, c.severalVectors(likely) }}}, nil, nil
	} else if len(likely) == 1 {
		place := "the file"
		if likely[0].Name != "" {
			place += ", as " + array.Printable(likely[0].Name)
		}
		return []includedRHS{{place, func(which RHS) (Vector, error) { return c.readVector(ctx, f.Limits, likely[0], n, which) }}}, nil, nil
	}
	neighbours, err := f.neighbours(ctx, c, n, rhsBeside)
	for _, neighbour := range neighbours {
		other, release, err := neighbour.open()
		if err != nil {
			unreadable = err
			continue
		}
		release()
		// A file of that name may be a second matrix.
		if !slices.ContainsFunc(other.arrays, func(b array.Array) bool { return fits(b, a.Rows) && (b.Rows != b.Cols || n == 1) || b.AsVector != nil }) {
			continue
		}
		found = append(found, includedRHS{neighbour.name, func(which RHS) (Vector, error) {
			other, release, err := neighbour.open()
			if err != nil {
				return Vector{}, err
			}
			defer release()
			v, err := other.vector(ctx, f.Limits, n, which)
			v.Notes = append([]string{"b is from " + neighbour.name}, v.Notes...)
			return v, err
		}})
	}
	return found, unreadable, err
}

// A neighbour is a file, or a member of an archive, that is named like the b or the side data of a matrix.
type neighbour struct {
	name string
	path string // empty for a member
	open func() (c *contents, release func(), err error)
}

// neighbours returns those that pick takes from the matrix's archive, or else from its folder.
// A length above 0 says that vectors so long are wanted.
func (f File) neighbours(ctx context.Context, c *contents, length int, pick picker) (list []neighbour, err error) {
	if c.archive != nil {
		members, err := c.archive.Members()
		if err != nil {
			return nil, err
		}
		for _, member := range pick(c.member, members, path.Split) {
			list = append(list, neighbour{name: fmt.Sprintf("the archive's %s", array.Printable(member)), open: func() (*contents, func(), error) {
				file, _, err := c.archive.Find(func(m string) bool { return m == member })
				if file == nil {
					return nil, nil, cmp.Or(err, c.errorf("the archive changed while it was read"))
				}
				other := &contents{file: file}
				return other, func() {}, other.list(f, vectorMember, length)
			}})
		}
	}
	if len(list) > 0 {
		return list, nil
	}
	for _, beside := range pick(f.Path, f.siblings(), filepath.Split) {
		list = append(list, neighbour{name: beside, path: beside, open: func() (*contents, func(), error) {
			other, err := File{Path: beside, Limits: f.Limits}.open(ctx, vectorMember, length)
			if err != nil {
				return nil, nil, err
			}
			return other, other.close, nil
		}})
	}
	return list, nil
}

// A picker returns those of the paths that belong to a matrix.
type picker func(matrix string, paths []string, split func(string) (dir, file string)) []string

// Beside returns the files in the matrix's folder that are named like its right-hand
// side or its side data, and PETSc's .info. No method of [File] reads any other.
func (f File) Beside() []string {
	siblings := f.siblings()
	beside := rhsBeside(f.Path, siblings, filepath.Split)
	for _, kind := range sideKinds {
		beside = append(beside, kind.beside(f.Path, siblings, filepath.Split)...)
	}
	if slices.Contains(siblings, f.infoPath()) {
		beside = append(beside, f.infoPath())
	}
	return beside
}

// siblings returns the files in the matrix's folder.
func (f File) siblings() (paths []string) {
	if f.Data != nil {
		return nil
	}
	dir, _ := filepath.Split(f.Path)
	entries, _ := os.ReadDir(dir + ".") // a folder that cannot be listed shows none
	for _, e := range entries {
		if !e.IsDir() {
			paths = append(paths, dir+e.Name())
		}
	}
	return paths
}

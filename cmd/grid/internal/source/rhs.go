package source

import (
	"context"
	"fmt"
	"os"
	"strconv"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/matlist"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
)

// withRHS gives a row the right-hand side that an item asks for.
func (r Resolver) withRHS(ctx context.Context, f Found, item matlist.Item) Found {
	which, path := matfile.RHS{Variable: item.RHSVariable, Column: item.Column}, within(item.Dir, item.RHS)
	if item.RHS == "" {
		item.RHS, item.Dir, path = r.RHS, "", r.RHS
	}
	var read func(context.Context, grid.Problem, matfile.RHS) (matfile.Vector, error)
	var from string
	switch {
	case item.RHS == "" && which == matfile.RHS{}:
		return f
	case item.RHS == "" || item.RHS == matlist.Included && !isFile(path):
		path, from, f.identity.rhs = matlist.Included, "; b came with it", matlist.Included
		f.distinctions = append([]string{"included b"}, f.distinctions...)
		file, name, generated := f.file, f.Name, f.Generated
		read = func(ctx context.Context, p grid.Problem, asked matfile.RHS) (matfile.Vector, error) {
			switch {
			case !generated:
				return file.Included(ctx, asked)
			case p.B == nil:
				return matfile.Vector{}, fmt.Errorf("%s: no right-hand side comes with a generated problem of this family; give one with rhs=FILE", name)
			case which != matfile.RHS{}:
				return matfile.Vector{}, fmt.Errorf("%s has one right-hand side; leave out column= and rhsvar=", name)
			}
			return matfile.Vector{B: p.B}, nil
		}
	default:
		if item.RHS == Stdin {
			path = Stdin
		}
		file, stored, err := r.open(ctx, path)
		from, f.identity.rhs, f.files = "; b from "+file.Path, canonical(path), append(f.files, stored)
		f.distinctions = append([]string{matfile.BaseName(path)}, f.distinctions...)
		read = func(ctx context.Context, p grid.Problem, asked matfile.RHS) (matfile.Vector, error) {
			if err != nil {
				return matfile.Vector{}, err
			}
			n, _ := p.A.Dims()
			return file.Vector(ctx, n, asked)
		}
	}
	f.identity.which, f.Source, f.Args = which, f.Source+from, appendArgs(f.Args, "--rhs", path)
	if which.Variable != "" {
		f.qualify("rhsvar=" + which.Variable)
	}
	if which.Column > 0 {
		f.qualify("column=" + strconv.Itoa(which.Column))
	}
	load := f.load
	f.load = func(ctx context.Context) (loaded, error) {
		l, err := load(ctx)
		if err != nil {
			return l, err
		}
		asked := which
		asked.AllColumns, asked.Numbering = r.AllColumns, l.numbering
		v, err := read(ctx, l.Problem, asked)
		l.MoreB, l.imaginary.B, l.imaginary.MoreB = v.More, v.Imag, v.MoreImag
		l.B, l.Notes, l.unusedRHS = v.B, append(l.Notes, v.Notes...), ""
		return l, err
	}
	return f
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/matlist"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/generate"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A sideWord is a word such as coords=X.npy, once it is known what its value names.
type sideWord struct {
	kind matfile.SideKind
	// value is as "grid solve" takes it. identity is equal for two spellings of one value.
	value, identity string
	file            string // that must not be overwritten, or ""
	entries         int64  // of a pmat=, by estimate
	// sizes is set for fields=N1,N2, and read for all others.
	sizes []int
	read  func(ctx context.Context, n int) (matfile.Side, error)
}

// withSide gives a row the side data that an item asks for, and else what its file states.
func (r Resolver) withSide(ctx context.Context, f Found, item matlist.Item) Found {
	if item.Block > 0 {
		f.identity.side = "block=" + strconv.Itoa(item.Block)
		f.qualify(f.identity.side)
	}
	var words []sideWord
	for _, w := range []sideWord{
		{kind: matfile.Coords, value: item.Coords}, {kind: matfile.Modes, value: item.Modes}, {kind: matfile.Fields, value: item.Fields},
		{kind: matfile.Null, value: item.Null}, {kind: matfile.Pmat, value: item.Pmat},
	} {
		if w.value == "" {
			continue
		}
		f.Err = cmp.Or(f.Err, r.locate(ctx, &w, f, item.Dir))
		f.qualify(string(w.kind) + "=" + w.value)
		f.identity.side += fmt.Sprintf(" %s=%q", w.kind, w.identity)
		if w.file != "" {
			f.files = append(f.files, w.file)
		}
		if w.kind == matfile.Pmat {
			_, f.PmatStored = matfile.Header{N: f.N, Entries: w.entries, Complex: f.isComplex}.RealForm()
		}
		words = append(words, w)
	}
	load := f.load
	f.load = func(ctx context.Context) (loaded, error) {
		l, err := load(ctx)
		if err != nil {
			return l, err
		}
		if l.hasPmat && item.Pmat == "" && item.Variable == "" {
			err = l.readOwnPmat(ctx, f.file)
		}
		if err == nil {
			err = l.readSide(ctx, item, words)
		}
		return l, err
	}
	return f
}

var listOfSizes = regexp.MustCompile(`^[-+\d\s,;]+$`)

// locate finds what the value of a word names: a file, else what comes with the row's
// matrix, the sizes of the fields, a generated matrix, or a variable of a file.
func (r Resolver) locate(ctx context.Context, w *sideWord, f Found, dir string) (err error) {
	kind, path, variable := w.kind, within(dir, w.value), ""
	w.identity = w.value
	switch colon := strings.LastIndexByte(path, ':'); {
	case isFile(path):
	case w.value == Stdin:
		path = Stdin
	case w.value == matlist.Included && f.Generated:
		return fmt.Errorf("a generated problem uses its own side data unasked; leave out %s=included", kind)
	case w.value == matlist.Included:
		w.read = func(ctx context.Context, _ int) (matfile.Side, error) { return f.file.IncludedSide(ctx, kind) }
		w.entries = f.Stored
		return nil
	case kind == matfile.Fields && listOfSizes.MatchString(w.value):
		w.sizes, err = parseSizes(w.value)
		return err
	case kind == matfile.Pmat && strings.HasPrefix(w.value, generate.Prefix):
		generated := r.generated(w.value)
		w.read = func(ctx context.Context, _ int) (matfile.Side, error) {
			l, err := generated.load(ctx)
			return matfile.Side{Matrix: l.A}, err
		}
		w.entries = generated.Stored
		return generated.Err
	case colon > 0 && isFile(path[:colon]):
		path, variable = path[:colon], path[colon+1:]
	}
	file, stored, err := r.open(ctx, path)
	file.Variable, file.Symmetry = variable, f.file.Symmetry
	w.value, w.identity, w.file = path, stored+":"+variable, stored
	if variable != "" {
		w.value += ":" + variable
	}
	w.read = func(ctx context.Context, n int) (matfile.Side, error) { return file.Side(ctx, kind, n) }
	if _, absent := os.Stat(path); err == nil && file.Data == nil && errors.Is(absent, fs.ErrNotExist) {
		return fmt.Errorf("%s=%s: no such file", kind, w.value)
	}
	if err == nil && kind == matfile.Pmat {
		header, _ := file.Header(ctx) // read reports whatever is wrong with it
		w.entries = header.Entries
	}
	return err
}

func parseSizes(text string) (sizes []int, err error) {
	for field := range strings.SplitSeq(text, ",") {
		size, err := strconv.ParseInt(strings.TrimSpace(field), 10, 32)
		if err != nil || size < 1 || len(sizes) == structure.Most {
			return nil, fmt.Errorf("fields=%.40s must be a file, or the sizes of up to %d fields, each 1 or more, as in fields=5890,769", text, structure.Most)
		}
		sizes = append(sizes, int(size))
	}
	return sizes, nil
}

// readSide reads what the words name. It replaces what a generated problem has of its own.
func (l *loaded) readSide(ctx context.Context, item matlist.Item, words []sideWord) error {
	n, _ := l.A.Dims()
	if item.Block > 0 && item.Block != l.Side.Block {
		l.Side.Block, l.Side.Coords = item.Block, nil
	}
	for _, w := range words {
		var err error
		if w.sizes != nil {
			l.Side.Fields, err = structure.FieldsOfSizes(n, cmp.Or(l.Side.Block, l.statedBlock), w.sizes)
		} else {
			err = l.readWord(ctx, w, n)
		}
		if err != nil {
			return err
		}
	}
	// Coordinates of another number of nodes say more than the layout of a file does.
	coords := l.Side.Coords
	if l.statedBlock > 0 && item.Block == 0 && (coords == nil || len(coords) == 1 || len(coords[0])*l.statedBlock == n) {
		l.Side.Block, l.Side.Hints = structure.Stated(l.A, l.statedBlock)
	}
	if coords == nil && l.Side.Modes == nil {
		l.Side.Hints = append(l.Side.Hints, unusedSides(l.sides, item.Dir)...)
	}
	return nil
}

// readOwnPmat takes the second matrix of a dump of PETSc's, which is most often A again.
func (l *loaded) readOwnPmat(ctx context.Context, file matfile.File) error {
	side, err := file.IncludedSide(ctx, matfile.Pmat)
	if err != nil {
		return err
	}
	if isSame(side.Matrix, l.A) && isSame(side.Imag, l.imaginary.A) {
		return nil
	}
	l.Notes = append(l.Notes, "the file has two matrices and then b, as -ksp_view_mat, -ksp_view_pmat and -ksp_view_rhs write them, so M is built from the second; var=mat1 takes A alone")
	l.setPmat(side)
	return nil
}

func isSame(a, b *sparse.CSR) bool {
	return a == b || a != nil && b != nil && system.HashMatrix(a) == system.HashMatrix(b)
}

func (l *loaded) setPmat(side matfile.Side) {
	l.Side.Pmat, l.imaginary.Pmat, l.warning = side.Matrix, side.Imag, cmp.Or(l.warning, side.Warning)
}

func (l *loaded) readWord(ctx context.Context, w sideWord, n int) error {
	side, err := w.read(ctx, n)
	if err != nil {
		return err
	}
	l.Notes = append(l.Notes, side.Notes...)
	switch w.kind {
	case matfile.Coords:
		l.Side.Coords = side.Vectors
	case matfile.Modes:
		l.Side.Modes = side.Vectors
	case matfile.Null:
		l.Side.Null = side.Vectors
	case matfile.Pmat:
		l.setPmat(side)
	case matfile.Fields:
		l.Side.Fields, err = structure.FieldsOfLabels(side.Vectors[0])
		if err != nil {
			return fmt.Errorf("fields=%s: %w", w.value, err)
		}
	}
	return nil
}

// unusedSides says how to use the first coordinates and the first modes that come with
// a matrix, whose paths start from dir.
func unusedSides(sides []matfile.Included, dir string) (notes []string) {
	sameKind := func(a, b matfile.Included) bool { return a.Kind == b.Kind }
	for _, side := range slices.CompactFunc(slices.Clone(sides), sameKind) {
		what, value := "modes", matlist.Included
		if side.Kind == matfile.Coords {
			what = "coordinates"
		}
		if side.Path != "" {
			value = strings.TrimPrefix(side.Path, within(dir, ""))
		}
		if strings.ContainsAny(value, " \t") {
			value = `"` + value + `"`
		}
		notes = append(notes, fmt.Sprintf("%s come with the matrix, in %s, and are not used; to give them to multigrid, add %s=%s", what, side.Place, side.Kind, value))
	}
	return notes
}

// sideData returns that of a generated problem.
func sideData(d structure.Data) grid.SideData {
	return grid.SideData{Block: d.Block, Coords: d.Coords, Modes: d.Modes, Fields: d.Fields, Null: d.Null, Pmat: d.Pmat}
}

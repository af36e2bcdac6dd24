package numpy

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

// IsArchive reports whether a zip file with these members is a .npz file.
func IsArchive(members []string) bool {
	return len(members) > 0 && !slices.ContainsFunc(members, func(m string) bool { return !strings.HasSuffix(m, ".npy") })
}

// parts are the arrays of a .npz file, by name.
type parts map[string]*npy

// sparseParts are the names under which scipy.sparse.save_npz stores a matrix.
var sparseParts = []string{"format", "shape", "data", "indices", "indptr", "row", "col", "coords", "offsets", "_is_array"}

// ListArchive returns the sparse matrix of a .npz file, if it holds one, and its other arrays.
func ListArchive(f *pack.File, archive pack.Archive, members []string) ([]array.Array, error) {
	var arrays []array.Array
	p := parts{}
	for _, member := range members {
		file, _, err := archive.Find(func(m string) bool { return m == member })
		if err != nil {
			return nil, err
		}
		n, err := open(file)
		if err != nil {
			return nil, array.At(file.Name, err)
		}
		name := strings.TrimSuffix(member, ".npy")
		p[name], arrays = n, append(arrays, n.dense(name))
	}
	if p["data"] == nil || p["format"] == nil && p["indptr"] == nil && (p["row"] == nil || p["col"] == nil) {
		return arrays, nil
	}
	a, err := p.sparse()
	a.Where, a.Role = f.Name, array.Matrix
	arrays = slices.DeleteFunc(arrays, func(a array.Array) bool { return slices.Contains(sparseParts, a.Name) })
	return append([]array.Array{a}, arrays...), err
}

func (p parts) sparse() (a array.Array, err error) {
	format, err := p.format()
	if err != nil {
		return a, err
	}
	a.Rows, a.Cols, err = p.size()
	if err != nil {
		return a, err
	}
	data := p["data"]
	a.Format, a.Entries = "SciPy "+strings.ToUpper(format), data.count()
	data.describeValues(&a)
	if a.Refusal != nil {
		return a, nil //nolint:nilerr // the file's other arrays may still be read
	}
	m := matrix{parts: p, rows: a.Rows, cols: a.Cols}
	var layout func(array.Sink, *array.Numbers) error
	var ranks map[string]int // the dimensions of each part
	switch {
	case format == "csr":
		layout, ranks = m.csr, map[string]int{"data": 1, "indices": 1, "indptr": 1}
	case format == "csc":
		layout, ranks = m.csc, map[string]int{"data": 1, "indices": 1, "indptr": 1}
	case format == "bsr":
		layout, ranks = m.bsr, map[string]int{"data": 3, "indices": 1, "indptr": 1}
	case format == "coo" && p["coords"] != nil:
		layout, ranks = m.coords, map[string]int{"data": 1, "coords": 2}
	case format == "coo":
		layout, ranks = m.coo, map[string]int{"data": 1, "row": 1, "col": 1}
	case format == "dia": // SciPy too takes its zeros for filling
		layout, ranks, a.Dense = m.dia, map[string]int{"data": 2, "offsets": 1}, true
	default:
		return a, fmt.Errorf("the sparse format is %s, not csr, csc, coo, bsr or dia; convert the matrix with tocsr()", array.Quote(format))
	}
	for _, name := range sparseParts {
		if rank, ok := ranks[name]; ok && (p[name] == nil || len(p[name].shape) != rank) {
			return a, fmt.Errorf("the %s matrix has no %d-dimensional array %q; %s", format, rank, name, saveAdvice)
		}
	}
	if format == "bsr" && data.shape[1] == data.shape[2] {
		a.Block = data.shape[1]
	}
	a.Each = func(sink array.Sink) error { return data.values(sink, layout) }
	return a, nil
}

const saveAdvice = `write it with scipy.sparse.save_npz("A.npz", A)`

// format returns the three letters that name the layout.
func (p parts) format() (string, error) {
	n := p["format"]
	switch {
	case n == nil && p["indptr"] != nil:
		return "", errors.New("the file does not say whether indptr points to rows (CSR) or to columns (CSC), which gives the transpose; " + saveAdvice)
	case n == nil:
		return "coo", nil
	case len(n.descr) < 2 || n.descr[1] != 'S' && n.descr[1] != 'U':
		return "", errors.New("the name of the sparse format is not text; " + saveAdvice)
	}
	s, err := n.file.OpenAt(n.start)
	if err != nil {
		return "", err
	}
	letters, err := io.ReadAll(io.LimitReader(s, 64))
	return strings.ReplaceAll(string(letters), "\x00", ""), err // which leaves ASCII of UTF-32
}

func (p parts) size() (rows, cols int64, err error) {
	if p["shape"] == nil {
		return 0, 0, errors.New(`the file has the entries of a sparse matrix, but no array "shape" with its size; add shape=A.shape to numpy.savez, or ` + saveAdvice)
	}
	if p["shape"].count() != 2 {
		return 0, 0, errors.New("the sparse array has no shape of two dimensions; a matrix is needed, and a vector must be dense")
	}
	err = p["shape"].read(func(numbers *array.Numbers) error {
		for _, size := range []*int64{&rows, &cols} {
			v, err := numbers.Next()
			if err != nil {
				return err
			}
			*size = int64(min(v, 1<<62))
			if v < 0 || float64(*size) != min(v, 1<<62) {
				return fmt.Errorf("the shape holds %g; the file is damaged", v)
			}
		}
		return nil
	})
	return rows, cols, err
}

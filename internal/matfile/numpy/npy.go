// Package numpy reads NumPy's .npy files, and .npz archives of them, among those
// SciPy's sparse matrices. The layout is that of numpy.lib.format.
//
// It reads the short header itself, because the Go library for the format
// allocates by a header's word, and unpickles arrays of objects.
package numpy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

const magic = "\x93NUMPY"

// Is reports whether a file with these first bytes is a .npy file.
func Is(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

// An npy is a file whose header has been read.
type npy struct {
	file    *pack.File
	start   int64  // the offset of the data
	descr   string // the type, as in "<f8"
	shape   []int64
	fortran bool // the first index runs fastest
}

var (
	descrKey   = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)`)
	fortranKey = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeKey   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\sL,]*)\)`) // Python 2 wrote 9L
	errHeader  = errors.New("the NumPy header is damaged; write the file again")
)

func open(f *pack.File) (*npy, error) {
	const longestHeader = 1 << 16
	if !Is(f.Head) || len(f.Head) < 12 {
		return nil, errHeader
	}
	start, length := int64(10), int64(binary.LittleEndian.Uint16(f.Head[8:]))
	if version := f.Head[6]; version == 2 || version == 3 {
		start, length = 12, int64(binary.LittleEndian.Uint32(f.Head[8:]))
	} else if version != 1 {
		return nil, errHeader
	}
	if length > longestHeader {
		return nil, errHeader
	}
	s, err := f.OpenAt(start)
	if err != nil {
		return nil, err
	}
	header := make([]byte, length)
	if err := array.ReadFull(s, header); err != nil {
		return nil, err
	}
	descr, fortran, shape := descrKey.FindSubmatch(header), fortranKey.FindSubmatch(header), shapeKey.FindSubmatch(header)
	if descr == nil || fortran == nil || shape == nil {
		return nil, errHeader
	}
	n := &npy{file: f, start: start + length, descr: string(descr[1]), fortran: fortran[1][0] == 'T'}
	for _, field := range strings.FieldsFunc(string(shape[1]), func(c rune) bool { return c < '0' || c > '9' }) {
		size, _ := strconv.ParseInt(field, 10, 64) // the largest on overflow, for a limit to refuse
		n.shape = append(n.shape, size)
	}
	return n, nil
}

func (n *npy) count() int64 { return array.Product(n.shape...) }

var typePattern = regexp.MustCompile(`^([<>|])([A-Za-z])(\d{0,3})$`)

// numberType returns the type of the elements, or why they are of no use.
func (n *npy) numberType() (array.Type, error) {
	m := typePattern.FindStringSubmatch(n.descr)
	if m == nil {
		return array.Type{}, errors.New("the array holds records or other data, not plain numbers")
	}
	t := array.Type{Kind: m[2][0], Order: binary.LittleEndian}
	t.Size, _ = strconv.Atoi(m[3])
	if m[1] == ">" {
		t.Order = binary.BigEndian
	}
	switch {
	case t.Kind == 'O':
		return t, errors.New(`the array holds pickled Python objects, which are never loaded; write a sparse matrix with scipy.sparse.save_npz("A.npz", A)`)
	case t.Kind == 'b':
		return array.Type{Kind: 'u', Size: 1, Order: t.Order}, array.ErrPattern
	case !t.Valid():
		return t, fmt.Errorf("the array has the type %s, which is not a real, complex or integer one; convert it with astype(float)", array.Quote(n.descr))
	}
	return t, nil
}

// read passes the elements to use, and then checks that the file ends with them.
func (n *npy) read(use func(*array.Numbers) error) error {
	t, err := n.numberType()
	if err != nil && !errors.Is(err, array.ErrPattern) { // whoever can use a mask reads it as 0 and 1
		return array.At(n.file.Name, err)
	}
	size := array.Product(n.count(), int64(t.Size))
	if err := n.file.Fits(size); err != nil {
		return err
	}
	s, err := n.file.OpenAt(n.start)
	if err != nil {
		return err
	}
	if err := use(array.NewNumbers(s, t, n.count())); err != nil {
		return err
	}
	if err := s.Skip(n.start + size - s.Offset()); err != nil {
		return err
	}
	end, err := s.AtEnd()
	if err == nil && !end {
		err = array.At(n.file.Name, errors.New("more follows the array than its header declares; save one array a file, or several with numpy.savez"))
	}
	return err
}

// values is read for entries. What a long double is depends on the machine, and
// the file does not say: ARM's, read as x86's, are zeros or no numbers at all.
func (n *npy) values(sink array.Sink, use func(array.Sink, *array.Numbers) error) error {
	if t, _ := n.numberType(); t.Part().Size <= 8 {
		return n.read(func(values *array.Numbers) error { return use(sink, values) })
	}
	sink.Note("the values are long doubles; they were read as x86's, and rounded to double precision")
	nonzero, add := false, sink.Add
	sink.Add = func(i, j int, v complex128) error {
		nonzero = nonzero || v != 0
		return add(i, j, v)
	}
	err := n.read(func(values *array.Numbers) error { return use(sink, values) })
	if err == nil && !nonzero {
		err = errors.New("the long doubles are all zero, or not x86's; convert them with astype(float)")
	}
	return err
}

// describeValues enters in a what the type of the elements says.
func (n *npy) describeValues(a *array.Array) {
	t, err := n.numberType()
	a.Complex, a.Refusal = t.Kind == 'c', err
}

// dense describes a file as a matrix, or as a column if it has one dimension.
func (n *npy) dense(name string) array.Array {
	size := append(append([]int64{}, n.shape...), 1, 1)
	a := array.Array{Name: name, Where: n.file.Name, Format: "NumPy array", Rows: size[0], Cols: size[1], Entries: n.count(), Dense: true}
	n.describeValues(&a)
	if len(n.shape) > 2 {
		a.Refusal = fmt.Errorf("the array has %d dimensions; a matrix has two, and a vector one", len(n.shape))
	}
	a.Each = func(sink array.Sink) error {
		return n.values(sink, func(sink array.Sink, values *array.Numbers) error {
			return array.EachDense(sink, values, a.Rows, a.Cols, n.fortran)
		})
	}
	return a
}

// List returns the one array of a .npy file.
func List(f *pack.File) ([]array.Array, error) {
	n, err := open(f)
	if err != nil {
		return nil, err
	}
	return []array.Array{n.dense("")}, nil
}

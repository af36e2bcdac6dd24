package matlab

import (
	"encoding/binary"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

// A container is what an array's offsets count from: the file, or the content of one
// compressed variable.
type container struct {
	file  *pack.File
	order binary.ByteOrder
	// A compressed variable takes packed bytes from start on, and unpacks to end bytes.
	start, packed, end int64
}

func (c container) openAt(offset int64) (reader, error) {
	if c.packed == 0 {
		s, err := c.file.OpenAt(offset)
		return reader{s, c.order}, err
	}
	s, err := c.file.OpenAt(c.start)
	if err == nil {
		s, err = s.Inflate(c.packed)
	}
	if err == nil {
		err = s.Skip(offset)
	}
	return reader{s, c.order}, err
}

// A numeric array has its data between two offsets of its container.
type numeric struct {
	container  container
	start, end int64
	rows, cols int64
	isComplex  bool
}

// values starts on the values, which come next in r. Imaginary parts follow all the real
// ones, so a further reading takes those. The function finish is for after the last value.
func (v numeric) values(r reader) (values *array.Numbers, finish func() error, err error) {
	values, last, err := r.numbers(v.end)
	if err == nil && v.isComplex {
		r, err = v.container.openAt(last.end)
		if err != nil {
			return nil, nil, err
		}
		var imaginary *array.Numbers
		imaginary, last, err = r.numbers(v.end)
		if err == nil && imaginary.Left() != values.Left() {
			err = damaged("%d real parts have %d imaginary ones", values.Left(), imaginary.Left())
		}
		values.SetImaginary(imaginary)
	}
	return values, func() error { return v.finish(r, last) }, err
}

// finish checks that the values were the last of the array, and any checksum.
func (v numeric) finish(r reader, values element) error {
	if values.end != v.end {
		return errOverlong
	}
	if v.container.packed == 0 {
		return nil
	}
	return r.finish(v.container.end)
}

func (v numeric) eachDense(sink array.Sink) error {
	r, err := v.container.openAt(v.start)
	if err != nil {
		return err
	}
	values, finish, err := v.values(r)
	if err != nil {
		return err
	}
	if values.Left() != v.rows*v.cols {
		return damaged("a %d×%d array has %d values", v.rows, v.cols, values.Left())
	}
	if err := array.EachDense(sink, values, v.rows, v.cols, true); err != nil {
		return err
	}
	return finish()
}

// eachSparse reads row indices, column pointers and values. A second reading
// passes the indices and goes on to the values, so that neither has to be kept.
func (v numeric) eachSparse(sink array.Sink) error {
	first, err := v.container.openAt(v.start)
	if err != nil {
		return err
	}
	indices, e, err := first.numbers(v.end)
	if err != nil {
		return err
	}
	r, err := v.container.openAt(e.end)
	if err != nil {
		return err
	}
	pointers, e, err := r.numbers(v.end)
	if err != nil {
		return err
	}
	room := indices.Left()
	lengths, err := array.ReadPointers(pointers, v.cols, room)
	if err != nil {
		return err
	}
	if err := r.skipTo(e.end); err != nil {
		return err
	}
	values, finish, err := v.values(r)
	if err != nil {
		return err
	}
	if values.Left() > room+1 { // an empty matrix keeps room for one
		return errOverlong
	}
	if err := array.EachPosition(lengths, indices, v.rows, func(j, i int) error { return values.Put(sink, i, j) }); err != nil {
		return err
	}
	return finish()
}

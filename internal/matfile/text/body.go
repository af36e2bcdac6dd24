package text

import (
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

// A body takes the entries that follow a header.
type body struct {
	header
	file *pack.File
	s    *scanner
	sink array.Sink
}

// add takes the entry on the scanner's current line, with indices from 0.
func (m *body) add(i, j int, v complex128) error {
	if i == j && v != 0 && m.symmetry == array.Skew {
		return m.s.errorf("the diagonal entry (%d, %d) is %s, but a skew-symmetric matrix has a zero diagonal; declare the matrix general", i+1, j+1, array.Spell(v))
	}
	return m.sink.Add(i, j, v)
}

// parts returns how many numbers make a value.
func (h header) parts() int {
	if h.isComplex {
		return 2
	}
	return 1
}

// parseEntry parses a line of so many indices, counted from base, and then a value.
func (m *body) parseEntry(line []byte, indices int, base int64) (i, j int, v complex128, err error) {
	fields := appendFields(make([][]byte, 0, 4), line)
	if len(fields) != indices+m.parts() {
		return 0, 0, 0, misshapenEntry(m.s, line, len(fields), indices, m.parts())
	}
	if indices > 0 {
		i, err = parseIndexFrom(base, fields[0], "row", m.rows)
	}
	if indices > 1 && err == nil {
		j, err = parseIndexFrom(base, fields[1], "column", m.cols)
	}
	if err == nil {
		v, err = parseParts(fields[indices:])
	}
	if err != nil {
		return 0, 0, 0, m.s.errorf("%w", err)
	}
	return i, j, v, nil
}

package text

import (
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

// A body takes the entries that follow a header, and fills in the triangle that a
// symmetric file leaves out.
type body struct {
	header
	file *pack.File
	s    *scanner
	sink array.Sink
	// The first line with an entry in each triangle, or 0.
	lowerLine, upperLine int
}

// add takes the entry on the scanner's current line, with indices from 0.
func (m *body) add(i, j int, v float64) error {
	if m.dense && v == 0 && m.symmetry != general {
		return nil
	}
	if err := m.sink.Add(i, j, v); err != nil || m.symmetry == general {
		return err
	}
	return m.mirror(i, j, v)
}

func (m *body) mirror(i, j int, v float64) error {
	if i == j {
		if m.symmetry == skew && v != 0 {
			return m.s.errorf("the diagonal entry (%d, %d) is %g, but a skew-symmetric matrix has a zero diagonal; declare the matrix general", i+1, j+1, v)
		}
		return nil
	}
	this, other := &m.lowerLine, m.upperLine
	if i < j {
		this, other = &m.upperLine, m.lowerLine
	}
	if other != 0 {
		return m.s.errorf("a %s file has entries in both triangles: (%d, %d) here, and one across the diagonal on line %d; keep one triangle, or declare the matrix general",
			m.symmetry, i+1, j+1, other)
	}
	if *this == 0 {
		*this = m.s.lines.Number()
	}
	if m.symmetry == skew {
		v = -v
	}
	return m.sink.Add(j, i, v)
}

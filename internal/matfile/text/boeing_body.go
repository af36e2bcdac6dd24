package text

import (
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

func (l boeingLayout) read(m *body) error {
	if err := l.readColumns(m); err != nil {
		return err
	}
	return l.skipRHS(m)
}

// readColumns reads column pointers, row indices and values.
func (l boeingLayout) readColumns(m *body) error {
	starts, err := l.readPointers(m)
	if err != nil {
		return err
	}
	var rows []int32
	err = l.indices.read(m.s, m.stored, "row indices", func(field []byte, _ fortranField, _ bool) error {
		i, err := parseIndex(field, "row", m.rows)
		if err != nil {
			return m.s.errorf("%w", err)
		}
		rows = array.AppendUpTo(rows, int32(i), m.stored)
		return nil
	})
	if err != nil {
		return err
	}
	j, k := 0, int32(0)
	return l.values.readValues(m, m.stored, func(v complex128) error {
		for starts[j+1] <= k {
			j++
		}
		k++
		return m.add(int(rows[k-1]), j, v)
	})
}

// skipRHS reads to the end, where a compressed file has its checksum.
func (l boeingLayout) skipRHS(m *body) error {
	var lines int64
	for line, ok := m.s.nextData(); ok; line, ok = m.s.nextData() {
		if l.rhsLines == 0 {
			return m.s.errorf("more entries than declared: %s follows the %d values on line %d", array.Quote(line), m.stored, m.sizeLine)
		}
		lines++
	}
	if lines == 0 {
		return m.s.err()
	}
	// If lines of values are missing, the right-hand side has just stood in for them.
	if lines < l.rhsLines {
		return m.s.endedEarly("fewer entries than declared: %d lines are left for a right-hand side of %d; lines are missing, or the header's count is wrong", lines, l.rhsLines)
	}
	return m.s.err()
}

// readPointers returns where each column starts and the last ends, from 0.
func (l boeingLayout) readPointers(m *body) ([]int32, error) {
	var starts []int32
	last := int64(1)
	err := l.pointers.read(m.s, m.cols+1, "column pointers", func(field []byte, _ fortranField, _ bool) error {
		p, ok := parseInteger(field)
		switch {
		case !ok:
			return m.s.errorf("the column pointer %s is not a plain whole number", array.Quote(field))
		case len(starts) == 0 && p == 0:
			return m.s.errorf("the first column pointer is 0, not 1; the file looks 0-based, so add 1 to every pointer and index")
		case len(starts) == 0 && p != 1:
			return m.s.errorf("the first column pointer is %d, not 1", p)
		case p < last:
			return m.s.errorf("the column pointers fall from %d to %d", last, p)
		case p-1 > m.stored:
			return m.s.errorf("more entries than declared: the column pointer %d is beyond the %d on line %d", p, m.stored, m.sizeLine)
		}
		starts, last = array.AppendUpTo(starts, int32(p-1), m.cols+1), p
		return nil
	})
	if err == nil && last-1 < m.stored {
		err = m.s.errorf("fewer entries than declared: the column pointers cover %d of the %d on line %d", last-1, m.stored, m.sizeLine)
	}
	return starts, err
}

// readValues passes on count values. A complex one is two numbers in a row.
func (f fortranFormat) readValues(m *body, count int64, use func(complex128) error) error {
	scaled, re, hasReal := 0, 0.0, false
	err := f.read(m.s, count*int64(m.parts()), "values", func(field []byte, layout fortranField, aligned bool) error {
		v, wasScaled, err := layout.parseReal(field)
		if err != nil {
			return m.s.errorf("%w", err)
		}
		if wasScaled {
			if !aligned {
				return m.s.errorf("the value %s is ambiguous: the format %s would scale it to %g, but the line does not keep to that format; write it with a decimal point and an exponent",
					array.Quote(field), f.text, v)
			}
			scaled++
		}
		switch {
		case !m.isComplex:
			return use(complex(v, 0))
		case hasReal:
			hasReal = false
			return use(complex(re, v))
		}
		re, hasReal = v, true
		return nil
	})
	if scaled > 0 {
		m.sink.Note(fmt.Sprintf("values with no decimal point or no exponent (%d of them) were scaled as the Fortran format %s prescribes", scaled, f.text))
	}
	return err
}

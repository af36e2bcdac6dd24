package text

import (
	"bytes"
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// readCoordinates reads the entries, whose indices count from base.
func readCoordinates(m *body, base uint64) error {
	return readEntryLines(m, m.stored, func(line []byte) error {
		if i, j, v, ok := quickEntry(line); ok && !m.isComplex && i-base < uint64(m.rows) && j-base < uint64(m.cols) {
			return m.add(int(i-base), int(j-base), complex(v, 0))
		}
		i, j, v, err := m.parseEntry(line, 2, int64(base))
		if err != nil {
			return err
		}
		return m.add(i, j, v)
	})
}

func readVectorCoordinates(m *body) error {
	err := readEntryLines(m, m.stored, func(line []byte) error {
		i, _, v, err := m.parseEntry(line, 1, 1)
		if err != nil {
			return err
		}
		return m.add(i, 0, v)
	})
	return m.ends(err, m.stored)
}

// readArray reads values column by column: all of them, the lower triangle of a
// symmetric matrix, or what lies below the diagonal of a skew-symmetric one.
// Some programs write that one's diagonal too, which only the count shows.
func readArray(m *body) error {
	count, firstRow := m.rows*m.cols, func(int) int { return 0 }
	longestValue := int64(40 * m.parts())
	m.s.stream.Expect(count * longestValue)
	triangle := m.rows * (m.rows + 1) / 2
	switch {
	case m.symmetry == array.Symmetric, m.symmetry == array.Hermitian, m.symmetry == array.Skew && hasValues(m, triangle, count*longestValue):
		count, firstRow = triangle, func(j int) int { return j }
	case m.symmetry == array.Skew:
		count, firstRow = m.rows*(m.rows-1)/2, func(j int) int { return j + 1 }
	}
	i, j := firstRow(0), 0
	err := readEntryLines(m, count, func(line []byte) error {
		_, _, v, err := m.parseEntry(line, 0, 1)
		if err != nil {
			return err
		}
		err = m.add(i, j, v)
		i++
		if int64(i) == m.rows {
			j++
			i = firstRow(j)
		}
		return err
	})
	return m.ends(err, count)
}

// hasValues reports whether exactly count lines follow the size line. Whatever is
// wrong with the file is left for the reading proper to find.
func hasValues(m *body, count, expectedBytes int64) bool {
	s, err := newScanner(m.file)
	if err != nil {
		return false
	}
	s.stream.Expect(expectedBytes)
	for _, ok := s.nextData(); ok && count >= 0; _, ok = s.nextData() {
		if s.lines.Number() > m.sizeLine {
			count--
		}
	}
	return count == 0
}

// readEntryLines passes on exactly count lines.
func readEntryLines(m *body, count int64, entry func(line []byte) error) error {
	for done := range count {
		line, ok := m.s.nextData()
		if !ok {
			return m.s.endedEarly("fewer entries than declared: the file ends after %d of the %d on line %d; it may be cut short", done, count, m.sizeLine)
		}
		if err := entry(line); err != nil {
			return err
		}
	}
	return nil
}

// ends checks, unless there is an error already, that nothing follows count entries.
func (m *body) ends(err error, count int64) error {
	if err != nil {
		return err
	}
	if line, ok := m.s.nextData(); ok {
		return m.s.errorf("more entries than declared: %s follows the %d on line %d; correct that line", array.Quote(line), count, m.sizeLine)
	}
	return m.s.err()
}

// misshapenEntry explains a line with the wrong number of fields, where so many indices and parts of a value belong.
func misshapenEntry(s *scanner, line []byte, got, indices, parts int) error {
	want, expected := indices+parts, [...]string{"one value a line", "a row and a value", "a row, a column and a value"}[indices]
	if parts == 2 {
		expected += ", as a real and an imaginary part"
	}
	problem := fmt.Sprintf("expected %s, but found %s", expected, array.Quote(line))
	switch {
	case got < want && bytes.ContainsAny(line, ",;"):
		problem += "; separate them with spaces"
	case got == want+1 && parts == 1:
		problem += "; if that is an imaginary part, the file needs a Matrix Market banner that says complex"
	case got < want:
		if _, more := s.lines.Next(); !more {
			return s.endedEarly("%s; fewer entries than declared, as the file is cut short here", problem)
		}
		return s.errorAt(s.lines.Number()-1, "%s", problem)
	}
	return s.errorf("%s", problem)
}

package text

import (
	"bytes"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// describeRHS parses the fifth line: F for full or M for stored like the matrix,
// then the number of right-hand sides and, for M, of their entries. What is wrong
// with it matters only to someone who asks for them.
func (l boeingLayout) describeRHS(s *scanner, h header, line []byte) *includedRHS {
	line = bytes.ToUpper(bytes.TrimSpace(line))
	size, _ := parseCounts(appendFields(nil, bytes.TrimLeft(line, "FMGXN ")))
	isSparse := bytes.HasPrefix(line, []byte("M"))
	rhs := &includedRHS{cols: 1}
	format, err := parseFormat(l.rhsFormat)
	switch {
	case err != nil:
		rhs.refusal = s.errorAt(s.lines.Number()-1, "%w", err)
		return rhs
	case len(size) == 0 || size[0] == 0 || isSparse && len(size) < 2:
		rhs.refusal = s.errorf("expected the type and the number of the right-hand sides, as in \"F 1 0\", but found %s", array.Quote(line))
		return rhs
	}
	rhs.cols = size[0]
	if isSparse {
		rhs.stored = size[1]
	}
	sizeLine := s.lines.Number()
	rhs.read = func(m *body, sink array.Sink) error {
		if err := l.readColumns(m); err != nil {
			return err
		}
		b := &body{header: header{isComplex: h.isComplex, rows: h.rows, cols: rhs.cols, stored: rhs.stored, sizeLine: sizeLine}, s: m.s, sink: sink}
		var err error
		if isSparse {
			err = boeingLayout{pointers: l.pointers, indices: l.indices, values: format}.readColumns(b)
		} else {
			k := int64(-1)
			err = format.readValues(b, b.rows*b.cols, func(v complex128) error {
				k++
				return b.add(int(k%b.rows), int(k/b.rows), v)
			})
		}
		if err != nil {
			return err
		}
		for ok := true; ok; { // past any guess and solution, to the checksum of a compressed file
			_, ok = m.s.nextData()
		}
		return m.s.err()
	}
	return rhs
}

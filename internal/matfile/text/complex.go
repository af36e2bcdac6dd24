package text

import (
	"bytes"
	"regexp"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

const unsigned = `(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?`

// complexLine matches a lone value as NumPy, MATLAB and PETSc write it: (1+2j), 1+2i, 1. - 2. i, or 1.
// PETSc may put the index before it.
var complexLine = regexp.MustCompile(`^\s*(?:\d+:\s*)?"?\(?([-+]?` + unsigned + `)(?:\s*([-+])\s*(` + unsigned + `)\s*(?:im|[ij]))?\)?"?[\s,;]*$`)

// listComplexColumn describes a file that has one value a line, some of them complex, and reports whether it is one.
func listComplexColumn(f *pack.File) (a array.Array, ok bool) {
	rows, isComplex, err := eachComplexLine(f, array.Discard, array.DefaultLimits.Entries)
	a = array.Array{Where: f.Name + ":1", Format: "table", Rows: rows, Cols: 1, Entries: rows, Dense: true, Complex: true}
	a.Each = func(sink array.Sink) error {
		_, _, err := eachComplexLine(f, sink, rows)
		return err
	}
	return a, err == nil && isComplex
}

// eachComplexLine passes on at most so many values.
func eachComplexLine(f *pack.File, sink array.Sink, most int64) (rows int64, isComplex bool, err error) {
	s, err := newScanner(f)
	if err != nil {
		return 0, false, err
	}
	headings := 0
	for line, ok := s.nextData(); ok; line, ok = s.nextData() {
		m := complexLine.FindSubmatch(line)
		switch {
		case m != nil && rows < most:
		case bytes.HasPrefix(line, []byte("Process [")), bytes.HasPrefix(line, []byte("];")):
			continue
		case rows == 0 && headings < mostHeadings && !startsLikeANumber.Match(bytes.TrimLeft(line, " \t(\"")):
			headings++
			continue
		default:
			return 0, false, s.errorf("expected one value, but found %s", array.Quote(line))
		}
		parts := m[1:2]
		if m[2] != nil {
			parts, isComplex = [][]byte{m[1], bytes.Join(m[2:], nil)}, true
		}
		v, err := parseParts(parts)
		if err == nil {
			err = sink.Add(int(rows), 0, v)
		}
		if err != nil {
			return 0, false, s.errorf("%w", err)
		}
		rows++
	}
	return rows, isComplex, s.err()
}

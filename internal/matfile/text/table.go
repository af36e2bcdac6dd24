package text

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

// A table is a file of bare numbers. It declares nothing, so a first reading, in
// constant memory, finds what it is and how large; a second passes the entries on.
type table struct {
	file        *pack.File
	longestLine int
	rows        *rows // as the first reading left them

	first     []float64
	firstLine int
	width     int
	lines     int64 // without hypre's ranges

	triplets *triplets // for three columns, if a matrix is wanted
	hypre    *hypre    // for hypre's print of a matrix
	vector   hypreVector
}

func listTable(f *pack.File, limits array.Limits, length int) (array.Array, error) {
	const bytesPerValue, widestMatrix = 64, 16384
	t := &table{file: f, longestLine: bytesPerValue * max(length, widestMatrix), vector: hypreVector{last: -1}}
	var err error
	t.rows, err = newRows(f, t.longestLine)
	if err != nil {
		return array.Array{}, err
	}
	if err := t.rows.each(func(values []float64) error { return t.inspect(values, limits, length) }); err != nil {
		return array.Array{}, err
	}
	switch {
	case t.hypre != nil:
		return t.hypre.describe(t)
	case t.triplets != nil:
		return t.triplets.describe(t)
	case t.vector.isWhole() && t.lines != int64(length) && (length > 0 || t.lines > 2):
		return t.vector.describe(t), nil
	}
	return t.dense(length == 0), nil
}

func (t *table) inspect(values []float64, limits array.Limits, length int) error {
	s := t.rows.s
	switch {
	case t.first == nil:
		t.first, t.firstLine, t.width = append([]float64{}, values...), s.lines.Number(), len(values)
		if t.width == 3 && length == 0 {
			t.triplets = newTriplets(t.rows.heading)
		}
	case t.lines == 1 && t.hypre == nil && t.width == 4 && len(values) == 3 && isRange(t.first):
		t.hypre, t.lines = &hypre{}, 0
		if err := t.hypre.extend(s, t.firstLine, t.first); err != nil {
			return err
		}
	}
	t.vector.take(values)
	entries := t.lines + 1
	switch {
	case t.hypre != nil && len(values) == 4 && isRange(values):
		return t.hypre.extend(s, s.lines.Number(), values)
	case t.hypre != nil && len(values) != 3:
		return misshapenEntry(s, t.rows.line, len(values), 3)
	case t.hypre != nil:
	case len(values) != t.width:
		return t.ragged(len(values))
	case t.triplets != nil:
		t.triplets.inspect(s, values)
	default:
		entries *= int64(t.width)
		if t.width > 4 { // a dense matrix is mostly zeros
			s.stream.Expect(int64(len(t.rows.line)))
		}
	}
	t.lines++
	if entries > limits.Entries {
		return s.errorf("the file holds more entries than the limit of %s; raise it with --max-entries", humanize.Comma(limits.Entries))
	}
	return nil
}

func (t *table) ragged(got int) error {
	problem := fmt.Sprintf("found %s in %s, but line %d has %d", english.Plural(got, "number", ""), array.Quote(t.rows.line), t.firstLine, t.width)
	if t.rows.separator == ',' {
		problem += "; if a comma is a decimal comma, write a decimal point"
	}
	return t.rows.s.errorf("%s", problem)
}

// array describes the table, given how to pass on one line's values.
func (t *table) array(format string, notes []string, newReader func(array.Sink, *scanner) func([]float64) error) array.Array {
	if t.rows.firstComma.number > 0 {
		notes = append(notes, "commas in numbers were taken for decimal commas, as semicolons separate the columns")
	}
	if t.rows.remarks > 0 {
		notes = append(notes, fmt.Sprintf("from column %d on the table holds words, which were left out", t.rows.remarks+1))
	}
	return array.Array{Where: t.rows.s.where(t.firstLine), Format: format, Each: func(sink array.Sink) error {
		r, err := newRows(t.file, t.longestLine)
		if err != nil {
			return err
		}
		r.s.stream.Expect(t.rows.s.stream.Offset())
		for _, note := range notes {
			sink.Note(note)
		}
		return r.each(newReader(sink, r.s))
	}}
}

const changed = "the file changed while it was read"

// dense takes each line for a row.
func (t *table) dense(asMatrix bool) array.Array {
	var notes []string
	if asMatrix {
		notes = append(notes, fmt.Sprintf("the file has no header, and was read as a dense %d×%d matrix, a row a line", t.lines, t.width))
	}
	a := t.array("table", notes, func(sink array.Sink, s *scanner) func([]float64) error {
		i := 0
		return func(values []float64) error {
			i++
			if int64(i) > t.lines || len(values) != t.width {
				return s.errorf(changed)
			}
			for j, v := range values {
				if err := sink.Add(i-1, j, v); err != nil {
					return err
				}
			}
			return nil
		}
	})
	a.Rows, a.Cols, a.Entries, a.Dense = t.lines, int64(t.width), t.lines*int64(t.width), true
	if len(t.rows.heading) == t.width {
		a.Heading = t.rows.heading
	}
	if asMatrix && t.width > 1 && t.lines > 1 && a.Rows != a.Cols {
		hint := ""
		if t.width == 4 && !slices.ContainsFunc(t.first[:2], isNoIndex) {
			hint = "; if the fourth is an imaginary part, complex matrices are not supported"
		}
		a.Refusal = fmt.Errorf("the file has %d lines of %d numbers, which are neither a square matrix nor triplets of a row, a column and a value%s", t.lines, t.width, hint)
	}
	return a
}

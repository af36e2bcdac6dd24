package text

import (
	"cmp"
	"errors"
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
	abaqus   abaqus    // for five columns, if a matrix is wanted
	vector   hypreVector
	wrapped  wrapped
	// uneven is the error for the first line of another width, which only a wrapped vector may have.
	uneven error
	// firstEmpty is an empty cell at either end of the first line, counted from 1, or 0.
	firstEmpty int
	// gaps counts the lines with no value between the heading and the last value, from firstGap on.
	gaps               int64
	firstGap, lastLine int
}

func listTable(f *pack.File, limits array.Limits, length int) (array.Array, error) {
	const bytesPerValue, widestMatrix = 64, 16384
	t := &table{file: f, longestLine: bytesPerValue * max(length, widestMatrix)}
	var err error
	t.rows, err = newRows(f, t.longestLine)
	if err != nil {
		return array.Array{}, err
	}
	err = t.rows.each(func(values []float64) error { return t.inspect(values, limits, length) })
	switch {
	case err != nil:
		if a, ok := listComplexColumn(f); ok {
			return a, nil
		}
		return array.Array{}, cmp.Or(t.uneven, err)
	case t.hypre != nil:
		return t.hypre.describe(t)
	case t.triplets != nil:
		return t.triplets.describe(t)
	case t.abaqus.isMeant(t.lines):
		return t.abaqus.describe(t), nil
	case t.vector.isWhole() && t.lines != int64(length) && (length > 0 || t.lines > 2):
		return t.vector.describe(t), nil
	case length > 0:
		return t.vectors(length)
	}
	return t.dense(true), nil
}

// vectors describes a table in which vectors of the given length are wanted.
func (t *table) vectors(length int) (array.Array, error) {
	s, w, n := t.rows.s, &t.wrapped, int64(length)
	// With fewer than four values a line, a table is as likely to hold indices, or decimal commas.
	isWide := t.width >= 4 && t.rows.heading == nil
	isEven := t.uneven == nil
	switch {
	case t.vector.isCutShort(n):
		return array.Array{}, s.errorf("hypre's print of %d rows ends after %d of them; the file is cut short, so copy or write it again", n, t.vector.rows)
	case w.isCounted(length) && (!isEven || t.width == 1):
		return t.wrappedVector(length, true), nil
	case w.fillsLines(t.width, length) && !isEven && (isWide || t.rows.separator == ' '):
		return t.wrappedVector(length, false), nil
	case w.fillsLines(t.width, length) && isWide && t.lines > 1:
		a := t.dense(false)
		a.AsVector = new(t.wrappedVector(length, false))
		return a, nil
	case !isEven && w.count == float64(length) && !w.mixed:
		return array.Array{}, s.errorf("line %d declares %d values, but %d follow", t.firstLine, length, w.values)
	case !isEven:
		return array.Array{}, t.uneven
	case t.width == 1 && t.lines < n && t.lines+t.gaps == n:
		return array.Array{}, s.errorAt(t.firstGap, "the line is empty, and the file has only %d of %d values; write 0 for a zero", t.lines, n)
	}
	return t.dense(false), nil
}

// start takes the first line of numbers.
func (t *table) start(values []float64, length int) {
	t.first, t.firstLine, t.width = slices.Clone(values), t.rows.s.lines.Number(), len(values)
	t.firstEmpty, t.lastLine = t.rows.emptyEnd(), cmp.Or(t.rows.headingLine, t.firstLine-1)
	t.wrapped.start(values)
	switch {
	case t.width == 3 && length == 0:
		t.triplets = newTriplets(t.rows.heading)
	case t.width == 5 && length == 0:
		t.abaqus.unknowns = map[array.NodeDirection]bool{}
	}
}

func (t *table) inspect(values []float64, limits array.Limits, length int) error {
	s := t.rows.s
	if t.first == nil {
		t.start(values, length)
	} else {
		t.wrapped.take(values)
	}
	if t.lines == 1 && t.hypre == nil && t.width == 4 && len(values) == 3 && isRange(t.first) && !t.wrapped.fillsLines(t.width, length) {
		t.hypre, t.lines = &hypre{}, 0
		if err := t.hypre.extend(s, t.firstLine, t.first); err != nil {
			return err
		}
	}
	if gap := s.lines.Number() - t.lastLine - 1; gap > 0 {
		t.gaps, t.firstGap = t.gaps+int64(gap), cmp.Or(t.firstGap, t.lastLine+1)
	}
	t.lastLine = s.lines.Number()
	t.vector.take(values, t.rows.line)
	entries := t.lines + 1
	switch {
	case t.hypre != nil && len(values) == 4 && isRange(values):
		return t.hypre.extend(s, s.lines.Number(), values)
	case t.hypre != nil && len(values) != 3:
		return misshapenEntry(s, t.rows.line, len(values), 2, 1)
	case t.hypre != nil:
		t.hypre.inspect(values)
	case len(values) != t.width || t.uneven != nil:
		if t.uneven == nil {
			t.uneven = t.ragged(len(values))
		}
		if t.wrapped.mixed || t.wrapped.values > int64(length) {
			return t.uneven
		}
	case t.triplets != nil:
		t.triplets.inspect(s, values)
	case t.abaqus.unknowns != nil:
		t.abaqus.inspect(values)
		if int64(len(t.abaqus.unknowns)) > limits.Rows {
			return s.errorf("the file holds more unknowns than the limit of %s; raise it with --max-rows", humanize.Comma(limits.Rows))
		}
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

// ragged blames an empty cell at the end of the shorter line, if it has one.
func (t *table) ragged(got int) error {
	const empty = "cell %d is empty; write 0 for a zero"
	s := t.rows.s
	switch cell := t.rows.emptyEnd(); {
	case got > t.width && t.firstEmpty > 0 && t.lines == 1:
		return s.errorAt(t.firstLine, empty, t.firstEmpty)
	case got < t.width && cell > got && t.firstEmpty == 0:
		return s.errorf(empty, cell)
	}
	problem := fmt.Sprintf("found %s in %s, but line %d has %d", english.Plural(got, "number", ""), array.Quote(t.rows.line), t.firstLine, t.width)
	if t.rows.separator == ',' {
		problem += "; if a comma is a decimal comma, write a decimal point"
	}
	return s.errorf("%s", problem)
}

// array describes the table, given how to pass on one line's values.
func (t *table) array(format string, notes []string, newReader func(array.Sink, *rows) func([]float64) error) array.Array {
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
		return r.each(newReader(sink, r))
	}}
}

var errChanged = errors.New("the file changed while it was read")

// dense takes each line for a row.
func (t *table) dense(asMatrix bool) array.Array {
	var notes []string
	if asMatrix {
		notes = append(notes, fmt.Sprintf("the file has no header, and was read as a dense %d×%d matrix, a row a line", t.lines, t.width))
	}
	if n := float64(t.lines); t.width == 1 && t.lines > 8 && (t.first[0] == n || t.first[0] == n-1) {
		notes = append(notes, fmt.Sprintf("the first of the %d values is %.0f; if that is their count, the file has too few", t.lines, t.first[0]))
	}
	a := t.array("table", notes, func(sink array.Sink, _ *rows) func([]float64) error {
		i := 0
		return func(values []float64) error {
			i++
			if int64(i) > t.lines || len(values) != t.width {
				return errChanged
			}
			for j, v := range values {
				if err := sink.Add(i-1, j, complex(v, 0)); err != nil {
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
			hint = "; if the fourth is an imaginary part, put a Matrix Market banner that says complex, and a line with the size, above them"
		}
		a.Refusal = fmt.Errorf("the file has %d lines of %d numbers, which are neither a square matrix nor triplets of a row, a column and a value%s", t.lines, t.width, hint)
	}
	return a
}

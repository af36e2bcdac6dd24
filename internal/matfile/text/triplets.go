package text

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// triplets gathers what a table of three columns shows about its indices.
type triplets struct {
	row, col, value int  // the places on a line
	named           bool // a heading gives those places
	noIndex         error
	// Of the lines after the first, which may be a size line.
	lines                   int64
	first                   [3]float64
	least, lastRow, lastCol float64
	firstRepeats            bool
}

var (
	rowName = regexp.MustCompile(`^(i|r|ia|ii|i?rows?([ _.]?(index|indices|idx|ind|id|no|number))?)$`)
	colName = regexp.MustCompile(`^(j|c|ja|jj|[ij]?col(umn)?s?([ _.]?(index|indices|idx|ind|id|no|number))?)$`)
	// sizeName matches the third word of a heading over a size line.
	sizeName = regexp.MustCompile(`^(nnz|nz|non-?zeros|entries)$`)
)

// A declaredSize is what the comments above triplets say, as MFEM and PETSc write them for MATLAB.
type declaredSize struct {
	rows, cols, entries int64
	line                int // that of the size, or 0
}

var (
	sizeComment  = regexp.MustCompile(`(?i)^\s*[%#]+\s*(?:size|shape)\s*[=:]?\s*\(?(\d+)\s*[ ,x]\s*(\d+)\)?[\s,;]*$`)
	countComment = regexp.MustCompile(`(?i)^\s*[%#]+\s*(?:non[ -]?zeros|nnz)\s*[=:]?\s*(\d+)[\s,;]*$`)
)

func (d *declaredSize) parse(comment []byte, line int) {
	if m := sizeComment.FindSubmatch(comment); m != nil {
		d.rows, _ = parseInteger(m[1])
		d.cols, _ = parseInteger(m[2])
		d.line = line
	}
	if m := countComment.FindSubmatch(comment); m != nil {
		d.entries, _ = parseInteger(m[1])
	}
}

func newTriplets(heading []string) *triplets {
	t := &triplets{row: 0, col: 1, value: 2, least: math.Inf(1), lastRow: -1, lastCol: -1}
	row, col := slices.IndexFunc(heading, rowName.MatchString), slices.IndexFunc(heading, colName.MatchString)
	if len(heading) == 3 && row >= 0 && col >= 0 {
		t.row, t.col, t.value = row, col, 3-row-col
		t.named = !sizeName.MatchString(heading[t.value])
	}
	return t
}

func isNoIndex(v float64) bool { return v < 0 || v != math.Trunc(v) }

func (t *triplets) inspect(s *scanner, values []float64) {
	i, j := values[t.row], values[t.col]
	if t.noIndex == nil && (isNoIndex(i) || isNoIndex(j)) {
		t.noIndex = s.errorf("three numbers a line are read as a row, a column and a value, but (%g, %g) is no position in a matrix", i, j)
	}
	t.lines++
	if t.lines == 1 {
		t.first = [3]float64{i, j, values[t.value]}
		return
	}
	t.least, t.lastRow, t.lastCol = min(t.least, i, j), max(t.lastRow, i), max(t.lastCol, j)
	t.firstRepeats = t.firstRepeats || i == t.first[0] && j == t.first[1]
}

const tripletsRemedy = `for triplets, put the heading "row col value" above it`

// ambiguity returns why the file could be something other than triplets, or nil.
func (t *triplets) ambiguity() error {
	rows, cols, entries := t.first[0], t.first[1], t.first[2]
	isSize := t.lines > 1 && rows >= t.lastRow && cols >= t.lastCol && entries > 0 && !isNoIndex(entries)
	// A count that is wrong leaves it a size line if the file is cut short.
	if isSize && !t.named && (entries == float64(t.lines-1) || entries >= rows && (t.firstRepeats || rows > t.lastRow && entries > float64(t.lines))) {
		return fmt.Errorf("the file can be read in two ways: this line is the entry (%.0f, %.0f), or it gives the size and the number of entries, and there is no Matrix Market banner; for a size, put %q above it (or symmetric, for one triangle), and %s",
			rows, cols, coordinateBanner, tripletsRemedy)
	}
	if t.lines == 3 && !t.named {
		return errors.New("the file can be read in two ways: as three triplets of a row, a column and a value, or as a dense 3×3 matrix; " + tripletsRemedy + ", and for a dense matrix, write Matrix Market")
	}
	return nil
}

func (t *triplets) describe(from *table) (array.Array, error) {
	if t.noIndex != nil {
		dense := from.dense(true)
		if t.lines != 3 || t.named {
			dense.Refusal = t.noIndex
		}
		return dense, nil
	}
	declared := from.rows.declared
	if t.lines < declared.entries {
		return array.Array{}, from.rows.s.errorf("fewer entries than declared: the file ends after %d of the %d that its comment gives; it may be cut short", t.lines, declared.entries)
	}
	t.named = t.named || declared.line > 0 && declared.entries >= t.lines-1
	if err := t.ambiguity(); err != nil {
		return array.Array{}, from.rows.s.errorAt(from.firstLine, "%w", err)
	}
	base, why := 1.0, "no index is 0"
	if min(t.least, t.first[0], t.first[1]) == 0 {
		base, why = 0, "an index is 0"
	}
	size := func(last float64) int64 { return int64(min(last+1-base, 1<<62)) }
	height, width := size(max(t.lastRow, t.first[0])), size(max(t.lastCol, t.first[1]))
	sizedBy := "the largest indices make"
	if declared.line > 0 {
		if height > declared.rows || width > declared.cols {
			return array.Array{}, from.rows.s.errorAt(declared.line, "the comment gives the size %d×%d, but the indices need %d×%d", declared.rows, declared.cols, height, width)
		}
		height, width, sizedBy = declared.rows, declared.cols, fmt.Sprintf("the comment on line %d makes", declared.line)
	}
	var order [3]string
	order[t.row], order[t.col], order[t.value] = "row", "column", "value"
	note := fmt.Sprintf("the file was read as triplets (%s, %s, %s) that count from %.0f, as %s; %s it %d×%d", order[0], order[1], order[2], base, why, sizedBy, height, width)
	if line := from.rows.headingLine; line > 0 {
		note += fmt.Sprintf("; line %d was taken for a heading", line)
	}
	a := from.array("triplets", []string{note}, func(sink array.Sink, _ *rows) func([]float64) error {
		return func(values []float64) error {
			if len(values) != 3 {
				return errChanged
			}
			i, j := values[t.row]-base, values[t.col]-base
			if isNoIndex(i) || isNoIndex(j) || i >= float64(height) || j >= float64(width) {
				return errChanged
			}
			return sink.Add(int(i), int(j), complex(values[t.value], 0))
		}
	})
	a.Rows, a.Cols, a.Entries = height, width, t.lines
	return a, nil
}

package text

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

// rows yields the numbers of a bare table, line by line.
type rows struct {
	s *scanner
	// heading holds the cells of the last line of words before the numbers.
	heading     []string
	headingLine int
	declared    declaredSize
	isPETSc     bool // the heading is that of PETSc's text viewer

	// The first line of numbers sets these.
	started   bool
	separator byte // ' ' for any blanks
	margin    int  // the empty cells to the left of the table
	labelled  bool // the first column labels the rows, as pandas and R write it
	remarks   int  // the first of the headed columns of words at the right, or 0

	// What the numbers of a table with semicolons say about their commas.
	sawPoint, sawDecimalComma bool
	firstComma                numberedLine

	line   []byte
	cells  [][]byte
	values []float64
}

func newRows(f *pack.File, longestLine int) (*rows, error) {
	s, err := newScanner(f)
	if err != nil {
		return nil, err
	}
	s.lines.Allow(longestLine)
	return &rows{s: s}, nil
}

const mostHeadings = 8

// each passes on the values of every line. They are valid until use returns.
func (r *rows) each(use func(values []float64) error) error {
	var first numberedLine
	headings := 0
	for line, ok := r.s.nextFilled(); ok; line, ok = r.s.nextFilled() {
		if isComment(line) && !spreadsheetError.Match(line) {
			if !r.started {
				r.declared.parse(line, r.s.lines.Number())
			}
			continue
		}
		r.line = line
		if r.started && r.separator == ' ' && !r.labelled && r.remarks == 0 {
			if i, j, v, ok := quickEntry(line); ok {
				if err := use(append(r.values[:0], float64(i), float64(j), v)); err != nil {
					return err
				}
				continue
			}
		}
		line = trimRow(line)
		if r.isFiller(line) {
			continue
		}
		if !r.started && !r.start(line) {
			if bytes.Contains(bytes.ToLower(line), []byte("%matrixmarket")) {
				return r.s.errorf("the banner should read like %q, but is %s", coordinateBanner, array.Quote(line))
			}
			headings++
			if headings == 1 {
				first = numberedLine{string(line), r.s.lines.Number()}
			}
			if headings > mostHeadings {
				break
			}
			continue
		}
		if err := r.parse(line); err != nil {
			if nextVec.Match(line) {
				return r.s.errorf("a second vector of PETSc's text viewer starts here, and only one is read; write them with PetscViewerBinaryOpen")
			}
			return err
		}
		if err := use(r.values); err != nil {
			return err
		}
	}
	switch {
	case r.s.err() != nil:
		return r.s.err()
	case headings == 0 && !r.started:
		return r.s.errorf("the file is empty, or holds only comments")
	case !r.started:
		return r.s.errorAt(first.number, "found %s, but no Matrix Market banner, no Harwell-Boeing header and no table of numbers; a Matrix Market file starts with a line like %q",
			array.Quote(first.text), coordinateBanner)
	case r.firstComma.number > 0 && (r.sawPoint || !r.sawDecimalComma):
		return r.s.errorAt(r.firstComma.number, "the value %s could have a decimal comma or a thousands separator; write numbers with a decimal point and no thousands separator", array.Quote(r.firstComma.text))
	}
	return nil
}

// nextVec matches the start of a vector in PETSc's default view, and in that for MATLAB.
var nextVec = regexp.MustCompile(`^(Vec Object:|Vec_\w+ = \[$)`)

// spreadsheetError matches a cell such as #N/A, which must not pass for a comment.
var spreadsheetError = regexp.MustCompile(`^\s*#(N/A|(DIV/0|NULL|NUM|REF|VALUE|SPILL)!|NAME\?)`)

// trimRow removes a comment, and the separators after the last cell.
func trimRow(line []byte) []byte {
	for k := 1; k < len(line); k++ {
		if (line[k] == '%' || line[k] == '#') && isSpace(line[k-1]) {
			line = line[:k]
		}
	}
	for len(line) > 0 && (isSpace(line[len(line)-1]) || line[len(line)-1] == ',' || line[len(line)-1] == ';') {
		line = line[:len(line)-1]
	}
	return skipSpace(line)
}

// isFiller recognises an empty row of a spreadsheet, a Markdown fence, the line that PETSc puts
// before each process's values, and the end of its MATLAB script.
func (r *rows) isFiller(line []byte) bool {
	return len(line) == 0 || string(line) == "]" || bytes.HasPrefix(line, []byte("```")) || line[0] == '"' && len(bytes.Trim(line, `",;`)) == 0 ||
		r.isPETSc && bytes.HasPrefix(line, []byte("Process [")) || bytes.HasSuffix(line, []byte("= spconvert(zzz)"))
}

// separatorOf prefers blanks to a comma that leaves blanks within a cell: in
// "1 1 2,5" it is a decimal comma.
func separatorOf(line []byte) byte {
	if bytes.IndexByte(line, ';') >= 0 {
		return ';'
	}
	cells := splitCells(nil, line, ',')
	if len(cells) > 1 && !slices.ContainsFunc(cells, func(c []byte) bool { return slices.ContainsFunc(c, isSpace) && startsLikeANumber.Match(c) }) {
		return ','
	}
	return ' '
}

// splitCells appends the cells of a line to dst, without their quotes.
func splitCells(dst [][]byte, line []byte, separator byte) [][]byte {
	for more := true; more; {
		line = skipSpace(line)
		from := 0
		if len(line) > 0 && (line[0] == '"' || line[0] == '\'') {
			from = 1 + max(bytes.IndexByte(line[1:], line[0]), 0)
		}
		end := from
		for end < len(line) && line[end] != separator && (separator != ' ' || !isSpace(line[end])) {
			end++
		}
		cell := bytes.TrimSpace(line[:end])
		if from > 0 && len(cell) == from+1 && cell[from] == cell[0] {
			cell = bytes.TrimSpace(cell[1:from])
		}
		dst, more, line = append(dst, cell), end < len(line), line[min(end+1, len(line)):]
	}
	return dst
}

// startsLikeANumber is generous, so that a mistyped number is reported and not
// passed over as a heading.
var startsLikeANumber = regexp.MustCompile(`^(?i:[-+−]?(\.?\d|[qs]?nan\b|inf(inity)?$|#[A-Z]))|^(?:` + missingWords + `)$`)

// start reports whether a line is the first of numbers, and otherwise keeps it as the heading.
func (r *rows) start(line []byte) bool {
	separator := separatorOf(line)
	cells := splitCells(nil, line, separator)
	margin := max(slices.IndexFunc(cells, func(c []byte) bool { return len(c) > 0 }), 0)
	numbers := 0
	for _, c := range cells {
		if startsLikeANumber.Match(c) {
			numbers++
		}
	}
	// pandas heads unnamed columns with 0, 1, …, after an empty cell over the labels.
	isPandas := r.heading == nil && margin == 1 && len(cells) > 1
	for k := 1; k < len(cells) && isPandas; k++ {
		n, ok := parseInteger(cells[k])
		isPandas = ok && n == int64(k-1)
	}
	words := len(cells) - margin - numbers
	if isPandas || words > 0 && !startsLikeANumber.Match(cells[margin]) && numbers <= words {
		r.heading, r.headingLine = r.heading[:0], r.s.lines.Number()
		for _, c := range cells {
			r.heading = append(r.heading, strings.ToLower(string(c)))
		}
		r.isPETSc = r.isPETSc || bytes.HasPrefix(line, []byte("Vec Object:"))
		return false
	}
	r.started, r.separator, r.margin = true, separator, margin
	r.values = make([]float64, 0, 4)
	if len(r.heading) == len(cells) && !r.isPETSc {
		for k := len(cells) - 1; k > margin && !startsLikeANumber.Match(cells[k]); k-- {
			r.remarks, r.heading, cells = k, r.heading[:k], cells[:k]
		}
	}
	switch {
	case r.isPETSc:
		r.labelled = bytes.HasSuffix(cells[0], []byte(":"))
	case len(r.heading) == len(cells) && len(cells) > margin+1 && r.heading[margin] == "":
		r.labelled, r.heading = true, r.heading[margin+1:]
	case len(r.heading) == len(cells):
		r.heading = r.heading[margin:]
	}
	return true
}

// emptyEnd returns the place, from 1, of an empty cell that ends or starts the current line, or 0.
func (r *rows) emptyEnd() int {
	line := bytes.TrimSpace(r.line)
	switch {
	case r.separator == ' ':
		return 0
	case line[len(line)-1] == r.separator:
		return len(r.cells) + 1
	case line[0] == r.separator:
		return 1
	}
	return 0
}

const minusSign = "\u2212" // in text pasted from a document

// thousands matches 1,234, which is one number in England and another in France.
var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)

func (r *rows) parse(line []byte) error {
	r.cells, r.values = splitCells(r.cells[:0], line, r.separator), r.values[:0]
	for k, cell := range r.cells {
		if k < r.margin && len(cell) == 0 || k == r.margin && r.labelled {
			continue
		}
		if r.remarks > 0 && k >= r.remarks {
			if _, isNumber := quickValue(cell); isNumber {
				return r.s.errorf("column %d has the number %s here, but words on the first line under the heading", k+1, array.Quote(cell))
			}
			continue
		}
		if bytes.IndexByte(cell, minusSign[0]) >= 0 {
			cell = bytes.ReplaceAll(cell, []byte(minusSign), []byte("-"))
		}
		if len(cell) == 0 {
			return r.s.errorf("cell %d of %s is empty; write 0 for a zero", k+1, array.Quote(line))
		}
		if r.separator == ';' {
			r.sawPoint = r.sawPoint || bytes.IndexByte(cell, '.') >= 0
			if bytes.Count(cell, []byte(",")) == 1 {
				if r.firstComma.number == 0 {
					r.firstComma = numberedLine{string(cell), r.s.lines.Number()}
				}
				r.sawDecimalComma = r.sawDecimalComma || !thousands.Match(cell)
				cell = bytes.Replace(cell, []byte(","), []byte("."), 1)
			}
		}
		v, err := parseValue(cell)
		if err != nil {
			return r.s.errorf("%w", err)
		}
		r.values = append(r.values, v)
	}
	return nil
}

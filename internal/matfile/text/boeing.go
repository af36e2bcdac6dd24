package text

import (
	"regexp"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// boeingType matches the third line: the type's three letters, then the size.
var boeingType = regexp.MustCompile(`(?i)^\s*[ricpq][urshz][ae](\s+\d+){3,4}\s*$`)

func isBoeingType(line []byte) bool { return boeingType.Match(line) }

// A boeingLayout says how the body of a Harwell-Boeing or Rutherford-Boeing file
// is written: column pointers, row indices, then values.
type boeingLayout struct {
	pointers, indices, values fortranFormat
	rhsLines                  int64
	// rhsFormat is parsed only if the right-hand side is asked for.
	rhsFormat string
}

// readBoeingHeader reads the header, given its second and third lines.
func readBoeingHeader(s *scanner, countLine numberedLine, typeLine []byte) (header, error) {
	// Only the count of right-hand side lines is used. The other counts repeat
	// what the size and the formats say, and some programs get them wrong.
	lineCounts, ok := parseCounts(appendFields(nil, []byte(countLine.text)))
	if !ok || len(lineCounts) < 4 || len(lineCounts) > 5 {
		return header{}, s.errorAt(countLine.number, "expected the four or five line counts of a Harwell-Boeing header, but found %s", array.Quote(countLine.text))
	}
	h, err := parseBoeingType(s, typeLine)
	if err != nil {
		return header{}, err
	}
	var layout boeingLayout
	if len(lineCounts) == 5 {
		layout.rhsLines = lineCounts[4]
	} else {
		h.format = "Rutherford-Boeing"
	}
	line, ok := s.nextFilled()
	if !ok {
		return header{}, s.endedEarly("the file ends before the line with the Fortran formats")
	}
	formats := splitFormats(string(line))
	if len(formats) < 3 {
		return header{}, s.errorf("expected Fortran formats for pointers, indices and values, such as (10I8) (10I8) (5E16.8), but found %s", array.Quote(line))
	}
	for k, f := range []*fortranFormat{&layout.pointers, &layout.indices, &layout.values} {
		*f, err = parseFormat(formats[k])
		if err != nil {
			return header{}, s.errorf("%w", err)
		}
	}
	if layout.rhsLines > 0 {
		line, ok = s.nextFilled()
		if !ok {
			return header{}, s.endedEarly("the file ends before the line that describes its right-hand side")
		}
		layout.rhsFormat = formats[min(3, len(formats)-1)]
		h.rhs = layout.describeRHS(s, h, line)
	}
	h.read = layout.read
	return h, nil
}

func parseBoeingType(s *scanner, line []byte) (header, error) {
	fields := appendFields(nil, line)
	kind := strings.ToUpper(string(fields[0]))
	size, ok := parseCounts(fields[1:])
	switch {
	case !ok:
		return header{}, s.errorf("expected a type and the numbers of rows, columns and entries, but found %s", array.Quote(line))
	case kind[0] == 'P' || kind[0] == 'Q':
		return header{}, s.errorf("%w", array.ErrPattern)
	case kind[2] == 'E':
		return header{}, s.errorf("type %s is a set of finite elements; assemble them into one matrix", kind)
	}
	h := header{format: "Harwell-Boeing", symmetry: array.General, isComplex: kind[0] == 'C', rows: size[0], cols: size[1], stored: size[2], sizeLine: s.lines.Number()}
	switch kind[1] {
	case 'S':
		h.symmetry = array.Symmetric
	case 'H':
		h.symmetry = array.Hermitian
	case 'Z':
		h.symmetry = array.Skew
	}
	return h, h.checkSquare(s)
}

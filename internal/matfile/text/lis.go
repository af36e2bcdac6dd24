package text

import (
	"regexp"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

// lisVectorMark starts Lis's own form of a vector. The number of processes follows, and
// then for each a comment with its rank and its length, and its values, three a line.
const lisVectorMark = "#LIS A vec"

var lisPart = regexp.MustCompile(`^#\s*(\d{1,9})\s+(\d{1,9})\s*$`)

func listLisVector(f *pack.File) ([]array.Array, error) {
	rows, numbers, err := eachLisNumber(f, func(int64, float64) error { return nil })
	a := array.Array{Where: f.Name + ":1", Format: "Lis's vector", Rows: rows, Cols: 1, Entries: rows, Dense: true, Complex: numbers > rows}
	a.Each = func(sink array.Sink) error {
		var re float64
		_, _, err := eachLisNumber(f, func(k int64, v float64) error {
			switch {
			case k >= numbers:
				return errChanged
			case !a.Complex:
				return sink.Add(int(k), 0, complex(v, 0))
			case k%2 == 1:
				return sink.Add(int(k/2), 0, complex(re, v))
			}
			re = v
			return nil
		})
		return err
	}
	return []array.Array{a}, err
}

// eachLisNumber passes on the numbers, of which a build for complex values writes two a row.
func eachLisNumber(f *pack.File, use func(k int64, v float64) error) (rows, numbers int64, err error) {
	s, err := newScanner(f)
	if err != nil {
		return 0, 0, err
	}
	line, _ := s.nextData()
	processes, ok := parseCounts(appendFields(nil, line))
	if !ok || len(processes) != 1 {
		return 0, 0, s.endedEarly("expected the number of processes, but found %s", array.Quote(line))
	}
	var parts int64
	var fields [][]byte
	for line, ok := s.nextFilled(); ok; line, ok = s.nextFilled() {
		if m := lisPart.FindSubmatch(line); m != nil {
			length, _ := parseInteger(m[2])
			parts, rows = parts+1, rows+length
		}
		fields = appendFields(fields[:0], line)
		for _, field := range fields {
			v, err := parseValue(field)
			if err == nil {
				err = use(numbers, v)
			}
			if err != nil {
				return 0, 0, s.errorf("%w", err)
			}
			numbers++
		}
	}
	if parts != processes[0] || numbers != rows && numbers != 2*rows {
		return 0, 0, s.endedEarly("the file has %d of its %d parts, and %d values for their %d rows; it may be cut short", parts, processes[0], numbers, rows)
	}
	return rows, numbers, s.err()
}

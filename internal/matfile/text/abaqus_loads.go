package text

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

// Abaqus writes the loads that are not zero after *CLOAD, REAL or *CLOAD, IMAGINARY. Each line has
// a node, a direction and a value, or in its coordinate form a row and a value.
var (
	loadsStart   = regexp.MustCompile(`(?i)^(\*\*.*\s+)*\*CLOAD`)
	loadsKeyword = regexp.MustCompile(`(?i)^\*CLOAD\s*(?:,\s*(?:REAL|(IMAGINARY)))?\s*$`)
)

// listLoads describes the loads as a vector of the given length, which the file does not state.
func listLoads(f *pack.File, limits array.Limits, length int) ([]array.Array, error) {
	a := array.Array{Where: f.Name + ":1", Format: "Abaqus's loads", Rows: int64(length), Cols: 1}
	if length == 0 {
		a.Rows, a.Refusal = 2, errors.New("these are Abaqus's loads; give them with rhs=")
		return []array.Array{a}, nil
	}
	err := eachLoad(f, func(_ []float64, v complex128) error {
		a.Entries, a.Complex = a.Entries+1, a.Complex || imag(v) != 0
		return limits.Check(a)
	})
	a.EachBy = func(numbering *array.Numbering, sink array.Sink) error {
		return eachLoad(f, func(place []float64, v complex128) error {
			row, err := rowOfLoad(place, numbering, length)
			if err != nil {
				return err
			}
			return sink.Add(row, 0, v)
		})
	}
	a.Each = func(sink array.Sink) error { return a.EachBy(nil, sink) }
	return []array.Array{a}, err
}

func rowOfLoad(place []float64, numbering *array.Numbering, length int) (int, error) {
	switch {
	case len(place) == 1 && (isNoIndex(place[0]-1) || place[0] > float64(length)):
		return 0, fmt.Errorf("row %g is outside 1..%d", place[0], length)
	case len(place) == 1:
		return int(place[0]) - 1, nil
	case numbering == nil:
		return 0, errors.New("the loads are by node and direction, and the matrix is not; write both with the same FORMAT")
	}
	u, _ := unknownAt(place)
	row, ok := (*numbering)[u]
	if !ok {
		return 0, fmt.Errorf("the matrix has no unknown for node %g in direction %g", place[0], place[1])
	}
	return int(row), nil
}

// eachLoad passes on each value, with the one or two numbers before it.
func eachLoad(f *pack.File, use func(place []float64, v complex128) error) error {
	s, err := newScanner(f)
	if err != nil {
		return err
	}
	isImaginary := false
	for line, ok := s.nextData(); ok; line, ok = s.nextData() {
		line = skipSpace(line)
		if m := loadsKeyword.FindSubmatch(line); m != nil {
			isImaginary = m[1] != nil
			continue
		}
		if bytes.HasPrefix(line, []byte("**")) {
			continue
		}
		fields := appendFields(nil, bytes.ReplaceAll(line, []byte(","), []byte(" ")))
		if len(fields) < 2 || len(fields) > 3 || line[0] == '*' {
			return s.errorf("expected a node, a direction and a value, or a row and a value, but found %s", array.Quote(line))
		}
		numbers := make([]float64, len(fields))
		for k := 0; k < len(fields) && err == nil; k++ {
			numbers[k], err = parseValue(fields[k])
		}
		last := len(numbers) - 1
		v := complex(numbers[last], 0)
		if isImaginary {
			v = complex(0, numbers[last])
		}
		if err == nil {
			err = use(numbers[:last], v)
		}
		if err != nil {
			return s.errorf("%w", err)
		}
	}
	return s.err()
}

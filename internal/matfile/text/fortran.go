package text

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// read passes on count fields, named by what, from as many lines as they fill.
// It tells use whether the line keeps to the columns of the format.
func (f fortranFormat) read(s *scanner, count int64, what string, use func(field []byte, layout fortranField, aligned bool) error) error {
	var fields [][]byte
	for done, layout := int64(0), f.first; done < count; done, layout = done+int64(len(fields)), f.later {
		line, ok := s.nextData()
		if !ok {
			return s.endedEarly("fewer entries than declared: the file ends after %d of %d %s; it may be cut short", done, count, what)
		}
		// Programs in other languages often miss the layout that they declare, so
		// blanks come first. Fields that touch are cut by width, but only if the
		// length fits exactly: a shifted line would give other, valid numbers.
		want := int(min(int64(len(layout)), count-done))
		line = bytes.TrimRight(line, " \t\x1a")
		aligned := len(line) == layout[want-1].end && bytes.IndexByte(line, '\t') < 0
		fields = appendFields(fields[:0], line)
		switch {
		case len(fields) == want:
		case aligned && !slices.ContainsFunc(layout[:want], func(c fortranField) bool { return len(c.cut(line)) == 0 }):
			fields = fields[:0]
			for _, c := range layout[:want] {
				fields = append(fields, c.cut(line))
			}
		case int64(len(fields)) > count-done:
			return s.errorf("more entries than declared: %d of the %s remain, but found %s; or an earlier line is missing", count-done, what, array.Quote(line))
		case slices.ContainsFunc(fields, func(field []byte) bool { return len(field) > f.widest }):
			return s.errorf("the line is cut short or its columns are out of line: expected %d %s in the format %s, but found %s", want, what, f.text, array.Quote(line))
		}
		for k, field := range fields {
			if err := use(field, layout[min(k, len(layout)-1)], aligned); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f fortranField) cut(line []byte) []byte { return bytes.TrimSpace(line[f.start:f.end]) }

// parseReal converts a field as Fortran does, and reports whether the format
// made the value differ from the number as written.
func (f fortranField) parseReal(field []byte) (v float64, scaled bool, err error) {
	at := exponentAt(field)
	if at+1 < len(field) && field[at+1] == ' ' {
		field[at+1] = '+' // old compilers wrote 0.1E 01
	}
	v, err = parseValue(field)
	if err != nil || v == 0 {
		return v, false, err
	}
	shift := 0
	if bytes.IndexByte(field, '.') < 0 {
		shift = f.decimals
	}
	if at == len(field) {
		shift += f.scale
	}
	if shift == 0 {
		return v, false, nil
	}
	// Dividing by a power of ten would round a second time.
	mantissa, exponent, _ := bytes.Cut(appendCExponent(nil, field), []byte("e"))
	power, _ := strconv.Atoi(string(exponent)) // 0 if there is none
	v, err = parseValue(fmt.Appendf(nil, "%se%d", mantissa, power-shift))
	return v, true, err
}

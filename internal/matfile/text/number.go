package text

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// parseValue converts a finite number, as C or Fortran writes it, with correct
// rounding.
func parseValue(field []byte) (float64, error) {
	if v, ok := quickValue(field); ok {
		return v, nil
	}
	v, err := strconv.ParseFloat(string(field), 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		var buf [32]byte
		v, err = strconv.ParseFloat(string(appendCExponent(buf[:0], field)), 64)
	}
	if isGoSyntax(field) {
		err = strconv.ErrSyntax
	}
	switch {
	case err == nil && v-v == 0: // neither NaN nor infinite
		return v, nil
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("the value %s is infinite in double precision; scale the data", array.Quote(field))
	case err == nil || nonFinite.Match(field):
		return 0, fmt.Errorf("the value %s is NaN or infinity; %w", array.Quote(field), array.ErrNotFinite)
	case decimalComma.Match(field):
		return 0, fmt.Errorf("the value %s has a decimal comma; write numbers with a decimal point and no thousands separator", array.Quote(field))
	case missingValue.Match(field):
		return 0, fmt.Errorf("the value %s stands for one that is missing; write the number, or 0 for a zero", array.Quote(field))
	case bytes.HasPrefix(field, []byte("*")):
		return 0, fmt.Errorf("the value %s overflowed its Fortran field; write the file with a wider format", array.Quote(field))
	}
	return 0, fmt.Errorf("the value %s is not a number", array.Quote(field))
}

// parseParts converts a real part, and an imaginary one if there is a second field.
func parseParts(fields [][]byte) (complex128, error) {
	re, err := parseValue(fields[0])
	im := 0.0
	if err == nil && len(fields) > 1 {
		im, err = parseValue(fields[1])
	}
	return complex(re, im), err
}

// isGoSyntax finds what ParseFloat takes and no matrix file holds: 1_0 and 0x1p3.
func isGoSyntax(field []byte) bool {
	return bytes.IndexByte(field, '_') >= 0 || len(field) > 2 && (field[1]|0x20 == 'x' || field[2]|0x20 == 'x')
}

// missingWords are what R, pandas, Julia, databases and people write where a value is missing.
const missingWords = `NA|<NA>|(?i:n/a|n\.a\.)|NULL|None|missing|\?|\\N`

var (
	// nonFinite matches the spellings of C libraries that Go does not know.
	nonFinite    = regexp.MustCompile(`(?i)^[-+]?([qs]?nan|1\.#(inf|ind|[qs]nan))`)
	missingValue = regexp.MustCompile(`^(?:` + missingWords + `)$`)
	decimalComma = regexp.MustCompile(`^[-+]?[\d.]*,\d[\d.,]*([eEdD]?[-+]?\d+)?$`)
)

// exponentAt returns where the exponent of a number starts, or its length.
// Fortran may mark it with D or Q, or with the sign alone, as in 0.15+003.
func exponentAt(field []byte) int {
	for k, c := range field {
		switch c {
		case 'e', 'E', 'd', 'D', 'q', 'Q':
			return k
		case '+', '-':
			// With no point, 1-2 is likelier a slip than 0.01.
			if bytes.IndexByte(field[:k], '.') >= 0 {
				return k
			}
		}
	}
	return len(field)
}

// appendCExponent appends a number to dst with its exponent marked by e.
func appendCExponent(dst, field []byte) []byte {
	at := exponentAt(field)
	dst = append(dst, field[:at]...)
	if at == len(field) {
		return dst
	}
	if field[at] != '+' && field[at] != '-' {
		at++
	}
	return append(append(dst, 'e'), field[at:]...)
}

// parseInteger converts an index or a count. One too large for an int64 becomes
// the largest, for a limit to refuse.
func parseInteger(field []byte) (int64, bool) {
	if n, end := appendDigits(0, field, 0); end == len(field) && end < maxDigits {
		return int64(n), end > 0
	}
	return parseUnusualInteger(field)
}

// grouped matches 1.000, which may be one or a thousand.
var grouped = regexp.MustCompile(`^\d{1,3}\.\d{3}$`)

// parseUnusualInteger accepts a sign, and the 3.0e+00 that MATLAB and NumPy
// write when they save indices and values as one table.
func parseUnusualInteger(field []byte) (int64, bool) {
	v, err := parseValue(field)
	switch {
	case err != nil || v != math.Trunc(v) || len(field) < 8 && grouped.Match(field):
		return 0, false
	case math.Abs(v) >= math.MaxInt64:
		return int64(math.Copysign(1, v)) * math.MaxInt64, true
	}
	return int64(v), true
}

// parseCounts converts fields that must all be whole numbers, none negative.
func parseCounts(fields [][]byte) ([]int64, bool) {
	counts := make([]int64, len(fields))
	for k, field := range fields {
		n, ok := parseInteger(field)
		if !ok || n < 0 {
			return nil, false
		}
		counts[k] = n
	}
	return counts, true
}

// parseIndex converts a row or column, as named by what, to count from 0.
func parseIndex(field []byte, what string, size int64) (int, error) {
	return parseIndexFrom(1, field, what, size)
}

// parseIndexFrom is parseIndex for a file that counts from base.
func parseIndexFrom(base int64, field []byte, what string, size int64) (int, error) {
	n, ok := parseInteger(field)
	switch {
	case !ok:
		return 0, fmt.Errorf("the %s %s is not a plain whole number", what, array.Quote(field))
	case n == 0 && base == 1:
		return 0, fmt.Errorf("%s 0 is outside 1..%d; the file looks 0-based, so add 1 to every index", what, size)
	case n < base || n-base >= size:
		return 0, fmt.Errorf("%s %d is outside %d..%d", what, n, base, size-1+base)
	}
	return int(n - base), nil
}

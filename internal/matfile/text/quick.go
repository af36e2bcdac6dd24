package text

import (
	"math"
	"math/bits"
	"strconv"
)

// This file is the short cut for the lines that make up nearly all of any file:
// it reads them in one pass. It decides nothing by itself. Whatever it does not
// recognise goes the general way, which also words the errors.

// quickEntry parses "row column value", with the indices as written.
func quickEntry(line []byte) (i, j uint64, v float64, ok bool) {
	i, line, okRow := quickIndex(line)
	j, line, okColumn := quickIndex(line)
	v, ok = quickValue(skipSpace(line))
	return i, j, v, ok && okRow && okColumn
}

func quickIndex(text []byte) (n uint64, rest []byte, ok bool) {
	text = skipSpace(text)
	n, end := appendDigits(0, text, 0)
	return n, text[end:], 0 < end && end <= maxDigits && end < len(text) && isSpace(text[end])
}

// maxDigits is how many digits always fit a uint64.
const maxDigits = 19

// appendDigits extends n by the digits from text[at] on, and returns their end.
func appendDigits(n uint64, text []byte, at int) (uint64, int) {
	for ; at < len(text) && text[at]-'0' <= 9; at++ {
		n = 10*n + uint64(text[at]-'0')
	}
	return n, at
}

// quickValue parses a number such as -4, .25 or 1.5D+02, and any blanks after it.
func quickValue(number []byte) (float64, bool) {
	sign, text := cutSign(number)
	mantissa, end := appendDigits(0, text, 0)
	digits, exponent := end, 0
	if end < len(text) && text[end] == '.' {
		mantissa, end = appendDigits(mantissa, text, end+1)
		digits, exponent = end-1, digits+1-end
	}
	text = text[end:]
	if len(text) > 0 && (text[0]|0x20 == 'e' || text[0]|0x20 == 'd') {
		direction, rest := cutSign(text[1:])
		power, end := appendDigits(0, rest, 0)
		if end == 0 || end > 3 {
			return 0, false
		}
		exponent, text = exponent+direction*int(power), rest[end:]
	}
	if digits == 0 || len(skipSpace(text)) > 0 {
		return 0, false
	}
	if v, ok := timesPowerOfTen(mantissa, exponent); ok && digits <= maxDigits {
		return float64(sign) * v, true
	}
	v, err := strconv.ParseFloat(string(number[:len(number)-len(text)]), 64)
	return v, err == nil
}

func cutSign(text []byte) (sign int, rest []byte) {
	switch {
	case len(text) > 0 && text[0] == '-':
		return -1, text[1:]
	case len(text) > 0 && text[0] == '+':
		return 1, text[1:]
	}
	return 1, text
}

// powersOfFive are all that fit a uint64.
var powersOfFive = func() (p [28]uint64) {
	p[0] = 1
	for k := 1; k < len(p); k++ {
		p[k] = 5 * p[k-1]
	}
	return p
}()

// timesPowerOfTen returns m·10ᵉ = m·5ᵉ·2ᵉ, if 64-bit integers can give it. Their
// arithmetic and the power of two are exact, so the only rounding is that of the
// conversion to float64, and the result is correctly rounded.
func timesPowerOfTen(m uint64, e int) (float64, bool) {
	switch {
	case m == 0:
		return 0, true
	case max(e, -e) >= len(powersOfFive):
		return 0, false
	case e >= 0:
		high, low := bits.Mul64(m, powersOfFive[e])
		return float64(low) * powerOfTwo(e), high == 0
	}
	// Scaled so, the quotient has 62 or 63 bits, well over the 53 that are kept,
	// and its lowest can stand for the remainder in breaking a tie.
	d := powersOfFive[-e]
	mShift, dShift := bits.LeadingZeros64(m), bits.LeadingZeros64(d)
	m, d = m<<mShift, d<<dShift
	q, remainder := bits.Div64(m>>2, m<<62, d)
	return float64(int64(q|min(remainder, 1))) * powerOfTwo(e-62-mShift+dShift), true
}

func powerOfTwo(e int) float64 { return math.Float64frombits(uint64(e+1023) << 52) }

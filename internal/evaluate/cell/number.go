package cell

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Number is a float64 whose NaN and infinities survive JSON, as the strings
// "NaN", "Inf" and "-Inf".
type Number float64

// String returns the shortest text that reads back exactly. It never starts
// with "+", which a spreadsheet would take for a formula.
func (x Number) String() string {
	return strings.TrimPrefix(strconv.FormatFloat(float64(x), 'g', -1, 64), "+")
}

// MarshalJSON implements json.Marshaler.
func (x Number) MarshalJSON() ([]byte, error) {
	if !finite(float64(x)) {
		return []byte(`"` + x.String() + `"`), nil
	}
	return []byte(x.String()), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (x *Number) UnmarshalJSON(data []byte) error {
	v, err := strconv.ParseFloat(strings.Trim(string(data), `"`), 64)
	if err != nil {
		return fmt.Errorf("%s is not a number", data)
	}
	*x = Number(v)
	return nil
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

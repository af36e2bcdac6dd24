package text

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"
)

func checkAgainstStrconv(t *testing.T, text string) {
	want, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	if got, ok := quickValue([]byte(text)); !ok || math.Float64bits(got) != math.Float64bits(want) {
		t.Fatalf("%s: got %v, %v; want %v", text, got, ok, want)
	}
}

func TestQuickValuesRoundLikeStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200_000 {
		digits := strconv.FormatUint(rng.Uint64()>>rng.IntN(64), 10)
		point := rng.IntN(len(digits) + 1)
		checkAgainstStrconv(t, fmt.Sprintf("%s%s.%se%d", "-"[:rng.IntN(2)], digits[:point], digits[point:], rng.IntN(80)-40))
	}
}

// The hard cases lie on or beside the midpoint of two neighbouring float64s.
func TestQuickValuesBreakTiesLikeStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 50_000 {
		midpoint := new(big.Float).SetUint64(1<<53 | rng.Uint64()>>11 | 1)
		midpoint.SetMantExp(midpoint, rng.IntN(100)-88)
		checkAgainstStrconv(t, midpoint.Text('e', 16+rng.IntN(3)))
	}
}

// FuzzQuickEntry checks that the short cut takes no line that strconv would
// refuse or read otherwise.
func FuzzQuickEntry(f *testing.F) {
	for _, line := range []string{"1 2 3", " 10\t20 -1.5D+02 ", "1 2.5 3", "1 2-3", "1 2 .", "1 2 1e", "1 2 3 4", "18446744073709551617 1 1"} {
		f.Add([]byte(line))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		i, j, v, ok := quickEntry(line)
		if !ok {
			return
		}
		fields := appendFields(nil, line)
		if len(fields) != 3 {
			t.Fatalf("%q was taken", line)
		}
		wantI, errI := strconv.ParseUint(string(fields[0]), 10, 64)
		wantJ, errJ := strconv.ParseUint(string(fields[1]), 10, 64)
		wantV, errV := strconv.ParseFloat(string(appendCExponent(nil, fields[2])), 64)
		if errI != nil || errJ != nil || errV != nil || i != wantI || j != wantJ || math.Float64bits(v) != math.Float64bits(wantV) {
			t.Fatalf("%q gave %d, %d, %v", line, i, j, v)
		}
	})
}

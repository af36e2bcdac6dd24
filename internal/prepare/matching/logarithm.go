package matching

import "math"

// The functions of package math round differently from one processor to another,
// and a last bit can decide between two matchings. These give the same bits everywhere.

// A logarithm is log₂|v| in two parts, so that scaling v by a power of two leaves
// the difference of two logarithms exactly as it was.
type logarithm struct{ whole, part float64 }

func (l logarithm) minus(m logarithm) float64 { return (l.whole - m.whole) + (l.part - m.part) }
func (l logarithm) value() float64            { return l.whole + l.part }

// log2 rounds to a multiple of 2⁻⁴⁴. Sums of such numbers are exact up to 512, so
// paths that should be equally long are.
func log2(v float64) logarithm {
	v, e := math.Abs(v), int64(0)
	if v < 0x1p-1022 {
		v, e = v*0x1p64, -64
	}
	// v = 2ᵉf with √½ ≤ f < √2. Then ln f = 2(s + s³/3 + s⁵/5 + …), and |s| < 0.172.
	const rootHalf = 0x3fe6a09e667f3bcd
	bits := int64(math.Float64bits(v))
	exponent := (bits - rootHalf) >> 52
	f, e := math.Float64frombits(uint64(bits-exponent<<52)), e+exponent
	s := (f - 1) / (f + 1)
	s2 := s * s
	s4 := s2 * s2
	even := 1 + float64(s4*(1./5+float64(s4*(1./9+float64(s4*(1./13+float64(s4*(1./17))))))))
	odd := 1./3 + float64(s4*(1./7+float64(s4*(1./11+float64(s4*(1./15))))))
	sum := even + float64(s2*odd)
	const rounder = 0x1.8p8 // its last place is 2⁻⁴⁴
	return logarithm{float64(e), (float64(2*math.Log2E*s*sum) + rounder) - rounder}
}

// exp2 returns 2ˣ⁺ˢʰⁱᶠᵗ.
func exp2(x float64, shift int) float64 {
	whole := math.Floor(x + 0.5)
	t, sum := (x-whole)*math.Ln2, 1.0
	for k := 13.0; k > 0 && t != 0; k-- { // Taylor's series of eᵗ, for |t| < 0.35
		sum = 1 + float64(sum*(t/k))
	}
	return math.Ldexp(sum, int(whole)+shift)
}

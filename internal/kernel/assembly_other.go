//go:build !amd64 || purego

package kernel

// Without assembly, the compiler drops every call of the functions below.
const useAVX2 = false

func directionsAVX2(_, _, _, _ *float64, _ float64, _ int)                   {}
func advanceAVX2(_, _, _, _ *float64, _ float64, _ int)                      {}
func advanceAndAddAVX2(_, _, _, _, _ *float64, _ float64, _ int)             {}
func addScaledAVX2(_, _ *float64, _ float64, _ int)                          {}
func reduceAVX2(_ *partialSums, _, _ *float64, _ float64, _ int)             {}
func scaleAVX2(_, _ *[maxLanes]*float64, _ int, _ *float64, _ int)           {}
func dotAVX2(_ *partialSums, _, _ *float64, _ int)                           {}
func combineAVX2(_, _, _ *float64, _, _ float64, _ int)                      {}
func foldAVX2(_, _, _, _ *float64, _, _ float64, _ int)                      {}
func addTwoAVX2(_, _, _ *float64, _, _ float64, _ int)                       {}
func divideAVX2(_, _ *float64, _ float64, _ int)                             {}
func dotAndSquareAVX2(_, _ *partialSums, _, _ *float64, _ int)               {}
func reduceAndDotAVX2(_, _ *partialSums, _, _, _ *float64, _ float64, _ int) {}
func packAVX2(_, _, _, _, _ *float64, _ int)                                 {}
func unpackAVX2(_, _, _, _, _ *float64, _ int)                               {}
func mul1AVX2(_ *layout, _, _, _ []float64)                                  {}
func mul4AVX2(_ *layout, _, _, _ []float64)                                  {}
func subtract1AVX2(_ *layout, _, _, _ []float64)                             {}
func subtract4AVX2(_ *layout, _, _, _ []float64)                             {}
func solve1AVX2(_ *layout, _, _, _ []float64)                                {}
func solve4AVX2(_ *layout, _, _, _ []float64)                                {}
func sweep1AVX2(_ *layout, _, _, _ []float64, _ *[maxLanes]float64)          {}
func sweep4AVX2(_ *layout, _, _, _ []float64, _ *[maxLanes]float64)          {}
func mul4Far(_ *layout, _, _, _ []float64)                                   {}
func subtract4Far(_ *layout, _, _, _ []float64)                              {}
func solve4Far(_ *layout, _, _, _ []float64)                                 {}
func diagonals1AVX2(_ *diagonals, _, _ *[maxLanes]*float64, _ *quad)         {}
func diagonals2AVX2(_ *diagonals, _, _ *[maxLanes]*float64, _ *quad)         {}
func diagonals3AVX2(_ *diagonals, _, _ *[maxLanes]*float64, _ *quad)         {}
func diagonals4AVX2(_ *diagonals, _, _ *[maxLanes]*float64, _ *quad)         {}

func subtractStripsAVX2(_ *float64, _ *int32, _ *[StripRows]int32, _, _ *float64, _, _, _ int) {}

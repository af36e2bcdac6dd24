//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// useAVX2 follows the processor, and GODEBUG=cpu.avx2=off.
var useAVX2 = cpu.X86.HasAVX2

//go:noescape
func directionsAVX2(u, p, r, q *float64, beta float64, n int)

//go:noescape
func advanceAVX2(q, w, u, v *float64, alpha float64, n int)

//go:noescape
func advanceAndAddAVX2(q, w, x, u, v *float64, alpha float64, n int)

//go:noescape
func addScaledAVX2(y, x *float64, alpha float64, n int)

//go:noescape
func reduceAVX2(s *partialSums, r, v *float64, alpha float64, n int)

//go:noescape
func scaleAVX2(y, x *[maxLanes]*float64, lanes int, d *float64, n int)

//go:noescape
func dotAVX2(s *partialSums, x, y *float64, n int)

//go:noescape
func combineAVX2(z, x, y *float64, alpha, beta float64, n int)

//go:noescape
func foldAVX2(z, w, x, y *float64, alpha, beta float64, n int)

//go:noescape
func addTwoAVX2(z, x, y *float64, alpha, beta float64, n int)

//go:noescape
func divideAVX2(y, x *float64, alpha float64, n int)

//go:noescape
func dotAndSquareAVX2(xy, xx *partialSums, x, y *float64, n int)

//go:noescape
func reduceAndDotAVX2(ry, rr *partialSums, r, v, y *float64, alpha float64, n int)

//go:noescape
func packAVX2(block, v0, v1, v2, v3 *float64, n int)

//go:noescape
func unpackAVX2(block, v0, v1, v2, v3 *float64, n int)

//go:noescape
func mul1AVX2(p *layout, y, b, x []float64)

//go:noescape
func mul4AVX2(p *layout, y, b, x []float64)

//go:noescape
func subtract1AVX2(p *layout, y, b, x []float64)

//go:noescape
func subtract4AVX2(p *layout, y, b, x []float64)

//go:noescape
func solve1AVX2(p *layout, y, b, x []float64)

//go:noescape
func solve4AVX2(p *layout, y, b, x []float64)

//go:noescape
func sweep1AVX2(p *layout, y, b, x []float64, squares *[maxLanes]float64)

//go:noescape
func sweep4AVX2(p *layout, y, b, x []float64, squares *[maxLanes]float64)

//go:noescape
func mul4Far(p *layout, y, b, x []float64)

//go:noescape
func subtract4Far(p *layout, y, b, x []float64)

//go:noescape
func solve4Far(p *layout, y, b, x []float64)

//go:noescape
func diagonals1AVX2(p *diagonals, y, x *[maxLanes]*float64, all *quad)

//go:noescape
func diagonals2AVX2(p *diagonals, y, x *[maxLanes]*float64, all *quad)

//go:noescape
func diagonals3AVX2(p *diagonals, y, x *[maxLanes]*float64, all *quad)

//go:noescape
func diagonals4AVX2(p *diagonals, y, x *[maxLanes]*float64, all *quad)

//go:noescape
func subtractStripsAVX2(c *float64, rows *int32, cols *[StripRows]int32, a, b *float64, strips, columns, stride int)

// Package kernel holds every loop that an iteration spends time in: vector
// updates, and products, triangular solves and sweeps over up to four vectors
// at once. It also has the elimination on a fixed pattern, whose rows are as cheap.
//
// Each kernel exists in portable Go and in assembly, for AVX2, and both
// give the same bits. So does a lane whatever its neighbours hold, because every lane
// does the scalar operations in the scalar order. That rules out fused
// multiply-adds, which Go would emit on arm64: the float64(…) around each
// product forbids them.
package kernel

// Package kernel holds every loop that an iteration spends time in: vector
// updates, and products, triangular solves and sweeps over up to four vectors
// at once. It also has the elimination on a fixed pattern, whose rows are as cheap.
//
// Each kernel exists in portable Go and in assembly, for AVX2, and both
// give the same bits. So does a lane whatever its neighbours hold, because every lane
// does the scalar operations in the scalar order. That rules out fused
// multiply-adds, which Go would emit on arm64: the float64(…) around each
// product forbids them.
//
// A matrix gets the layout that suits its pattern:
//
//   - rows, sorted by length, on interleaved vectors: any product, triangular solve or sweep;
//   - bundles of four rows that share their columns: meshes with several unknowns to a node, and complete factors;
//   - diagonals of eight rows, padded with zeros, with equal values stored once: the product
//     by a stencil, which then needs no interleaving. This layout needs AVX2.
//
// Subnormal numbers are not flushed to zero, since that would change results. They may be slow on some processors.
package kernel

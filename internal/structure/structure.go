// Package structure holds what is known of a system beside its matrix.
package structure

import "github.com/pcgsgrid/pcgsgrid/sparse"

// Data is the side data of a system of n unknowns. The zero value says nothing.
type Data struct {
	// Block is the number of unknowns at a node, which are numbered next to each other. Zero means 1.
	Block int
	// Coords has a vector for each dimension of space, with an entry for each node.
	Coords [][]float64
	// Modes are vectors of length n that A takes nearly to zero, such as the rigid motions.
	Modes [][]float64
	// Fields has the field of each unknown, counted from 0. Nil means one field.
	Fields []int32
	// Null is an orthonormal basis of the null space of A.
	Null [][]float64
	// Pmat, if not nil, is the matrix from which M is built in place of A.
	Pmat *sparse.CSR
}

// Package structure holds what is known of a system beside its matrix. It checks
// what the user gave, finds what the matrix shows, and carries both through a scaling
// and an ordering.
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

	first   *Data // see FirstField
	complex *Data // see Complex
	// scale has the factor of each column of a scaled matrix, or is nil. Block, Coords and
	// Modes then still describe the unknowns before the scaling.
	scale []float64
}

// FirstField returns the block size, coordinates and modes of the first field alone, with
// its unknowns in their order in A. It knows only what [Resolve] has put there.
func (d Data) FirstField() Data {
	if d.first == nil {
		return Data{}
	}
	return *d.first
}

// Most is the largest block, and the largest number of fields, modes or null vectors.
// Multigrid holds a dense square of that order for each pair of neighbouring aggregates.
const Most = 64

// members returns the unknowns of a field, in order.
func members(fields []int32, field int32) (unknowns []int32) {
	for i, f := range fields {
		if f == field {
			unknowns = append(unknowns, int32(i))
		}
	}
	return unknowns
}

// gather returns the given entries of each vector.
func gather(vectors [][]float64, index []int32) (parts [][]float64) {
	for _, v := range vectors {
		part := make([]float64, len(index))
		for k, i := range index {
			part[k] = v[i]
		}
		parts = append(parts, part)
	}
	return parts
}

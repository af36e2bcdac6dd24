package structure

import (
	"math"
	"slices"
)

// NearNull returns the vectors of length n that multigrid must reproduce on its coarse levels.
// They are the Modes with the translations that those lack; or else the rigid motions, if a
// node has an unknown for each of the Coords; or else the translations alone.
func (d Data) NearNull(n int) [][]float64 {
	block := max(d.Block, 1)
	modes := translations(n, block)
	switch {
	case len(d.Modes) > 0:
		modes = completed(d.Modes, modes)
	case d.rotates():
		modes = append(modes[:len(d.Coords)], rotations(d.Coords, block)...)
	}
	if d.scale == nil {
		return modes
	}
	return divided(modes, d.scale)
}

// OnlyTranslations reports whether those are all of [Data.NearNull].
func (d Data) OnlyTranslations() bool { return len(d.Modes) == 0 && !d.rotates() }

// rotates reports whether a node has a displacement along each of its coordinates, and perhaps three angles.
func (d Data) rotates() bool {
	return len(d.Coords) > 1 && len(d.Coords) == d.Block || len(d.Coords) == 3 && d.Block == 6
}

// Unknowns returns the modes of some unknowns, which make no nodes.
func (d Data) Unknowns(unknowns []int32) Data {
	part := d.Constant(unknowns)
	part.Modes = gather(d.Modes, unknowns)
	return part
}

// Constant returns the side data of some unknowns, or of all for nil, whose only mode is the constant.
func (d Data) Constant(unknowns []int32) Data {
	if d.scale == nil || unknowns == nil {
		return Data{scale: d.scale}
	}
	return Data{scale: gather([][]float64{d.scale}, unknowns)[0]}
}

// translations returns a vector for each unknown of a block, which is 1 at that unknown of every node.
func translations(n, block int) [][]float64 {
	modes := make([][]float64, block)
	for c := range modes {
		modes[c] = make([]float64, n)
		for i := c; i < n; i += block {
			modes[c][i] = 1
		}
	}
	return modes
}

// rotations returns the rotation in each plane of two axes, about the centre of the nodes.
// A node with six unknowns, as in a shell or a frame, has its three angles last.
func rotations(coords [][]float64, block int) (modes [][]float64) {
	centre := make([]float64, len(coords))
	for axis, x := range coords {
		centre[axis] = float64(slices.Min(x)/2) + float64(slices.Max(x)/2)
	}
	for p := range coords {
		for q := p + 1; q < len(coords); q++ {
			mode := make([]float64, len(coords[p])*block)
			for i := range coords[p] {
				mode[i*block+p], mode[i*block+q] = centre[q]-coords[q][i], coords[p][i]-centre[p]
				if block == 6 { // the angle about the third axis, by the right-hand rule
					mode[i*block+6-p-q] = float64(3 - 2*(q-p))
				}
			}
			modes = append(modes, mode)
		}
	}
	return modes
}

// completed returns copies of the modes, which are independent, and those of the others that lie outside their span.
func completed(modes, others [][]float64) (all [][]float64) {
	// Modes from a text file may have no more than six digits.
	const leastOutside = 1e-4
	var basis [][]float64
	for k, mode := range slices.Concat(modes, others) {
		if w := outside(basis, mode); k < len(modes) || math.Sqrt(dot(w, w)) > leastOutside {
			basis, all = append(basis, unit(w)), append(all, slices.Clone(mode))
		}
	}
	return all
}

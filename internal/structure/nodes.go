package structure

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// setNodes sets the block size and the coordinates, of the whole system and of its first field.
func (d *Data) setNodes(a *sparse.CSR, given Data, f *Facts) error {
	n, _ := a.Dims()
	fromPattern := given.Block == 0 && len(given.Coords) == 0
	var err error
	d.Block, d.Coords, err = nodes(part{a: a}, given.Block, given.Coords)
	if fromPattern && d.Fields != nil && d.Block > 1 && hasConstraintNode(a, d.Block) {
		d.Block = 1
	}
	if d.Fields != nil {
		err = d.setFirstField(a, given, err)
	}
	if err != nil && given.Block > 0 && n%given.Block != 0 && given.Fields == nil {
		return fmt.Errorf("%w; if the last unknowns belong to no node, as those of wells do, set them apart with fields=N1,N2", err)
	}
	first := d.FirstField()
	if d.Block > 1 {
		f.Block = d.Block
	}
	if first.Block > 1 && first.Block != d.Block && !d.fieldsRepeat() {
		f.FirstBlock = first.Block
	}
	f.BlockFound = f.Block+f.FirstBlock > 0 && fromPattern
	f.Dimensions = max(len(d.Coords), len(first.Coords))
	return err
}

// setFirstField sets the nodes of the first field. It takes the error of the whole system's
// nodes, and returns an error only if what was given fits neither.
func (d *Data) setFirstField(a *sparse.CSR, given Data, wholeErr error) (err error) {
	unknowns := members(d.Fields, 0)
	d.first = &Data{Modes: gather(d.Modes, unknowns)}
	if d.fieldsRepeat() {
		d.first.Block, d.first.Coords = len(members(d.Fields[:d.Block], 0)), d.Coords
		return nil
	}
	coords := given.Coords
	if len(coords) > 0 && len(coords[0]) == len(d.Fields) {
		coords = gather(coords, unknowns)
	}
	d.first.Block, d.first.Coords, err = nodes(partOf(a, unknowns), given.Block, coords)
	switch {
	case err == nil || wholeErr == nil:
		return nil
	case errors.Is(err, errByComponent):
		return fmt.Errorf("in the first field, %w", err)
	}
	return fmt.Errorf("%w (nor does it fit the first field alone, which has %d unknowns)", wholeErr, len(unknowns))
}

// hasConstraintNode reports whether the diagonal is zero throughout some block. Such are the pressures of a
// flow, which can be too few to spoil the pattern of its velocities.
func hasConstraintNode(a *sparse.CSR, block int) bool {
	for node := range slices.Chunk(a.Diagonal(), block) {
		if largest(node) == 0 {
			return true
		}
	}
	return false
}

// fieldsRepeat reports whether every node has the same fields in the same order.
func (d Data) fieldsRepeat() bool {
	return d.Block > 1 && slices.Equal(d.Fields[d.Block:], d.Fields[:len(d.Fields)-d.Block])
}

var errByComponent = errors.New("the unknowns are numbered component by component; number those of a node next to each other, or give modes= in place of coords=")

// nodes returns the block size of some unknowns, and their coordinates with an entry for
// each node. Either may have been given.
func nodes(p part, block int, coords [][]float64) (int, [][]float64, error) {
	n := p.size()
	switch {
	case block > 0 && n%block != 0:
		return 0, nil, fmt.Errorf("block=%d does not divide the %d rows of the matrix", block, n)
	case len(coords) == 0 && block == 0:
		return p.findBlock(), nil, nil
	case len(coords) == 0:
		return block, nil, nil
	}
	if len(coords) == 1 {
		coords = unflattened(p, block, coords[0])
	}
	rows := len(coords[0])
	switch {
	case rows == n:
		return perUnknown(block, coords)
	case block > 0 && rows*block != n:
		return 0, nil, fmt.Errorf("coords= has %d rows, but with block=%d it needs %d, a row a node, or %d, a row an unknown", rows, block, n/block, n)
	case rows == 0 || n%rows != 0 || n/rows > Most:
		return 0, nil, fmt.Errorf("coords= has %d rows, and the matrix has %d; it needs a row for each unknown, or for each node of equally many unknowns, without the nodes that were eliminated", rows, n)
	case p.isByComponent(n / rows):
		return 0, nil, fmt.Errorf("coords= has a row for each node of %d unknowns, but the pattern shows that %w", n/rows, errByComponent)
	}
	return n / rows, withoutFlatAxes(coords, n/rows), nil
}

// unflattened takes apart a lone vector that runs x₁, y₁, z₁, x₂, …, as PETSc keeps coordinates.
func unflattened(p part, block int, v []float64) [][]float64 {
	n, lone := p.size(), [][]float64{v}
	if block == 0 {
		block = p.findBlock()
	}
	count := n / block
	dimensions := len(v) / count
	if len(v)%count != 0 || dimensions < 2 || dimensions > 3 || len(v) == n && repeats(lone)%block == 0 {
		return lone
	}
	coords := make([][]float64, dimensions)
	for k, x := range v {
		coords[k%dimensions] = append(coords[k%dimensions], x)
	}
	return coords
}

// perUnknown is nodes for coordinates with an entry for each unknown.
func perUnknown(block int, coords [][]float64) (int, [][]float64, error) {
	n, same := len(coords[0]), repeats(coords)
	switch {
	case same == 1 && block != 1 && byComponent(coords):
		return 0, nil, fmt.Errorf("coords= lists the same nodes %d times over, so %w", len(coords), errByComponent)
	case block == 0 && same > Most:
		return 0, nil, fmt.Errorf("coords= puts %d unknowns at each place, but a node may have at most %d", same, Most)
	case block == 0:
		block = same
	case same%block != 0:
		i := 1
		for i%block == 0 || samePlace(coords, i-1, i) {
			i++
		}
		return 0, nil, fmt.Errorf("coords= has a row an unknown, and rows %d and %d differ, though with block=%d they are of one node", i, i+1, block)
	}
	leading := make([]int32, n/block)
	for k := range leading {
		leading[k] = int32(k * block)
	}
	return block, withoutFlatAxes(gather(coords, leading), block), nil
}

func samePlace(coords [][]float64, i, j int) bool {
	return !slices.ContainsFunc(coords, func(axis []float64) bool { return axis[i] != axis[j] })
}

// repeats returns the largest k for which the rows come in groups of k equal ones.
func repeats(coords [][]float64) int {
	k := len(coords[0])
	for i := 1; i < len(coords[0]) && k > 1; i++ {
		if samePlace(coords, i-1, i) {
			continue
		}
		for rest := i; rest != 0; { // k = gcd(k, i)
			k, rest = rest, k%rest
		}
	}
	return k
}

// byComponent reports whether the rows are one list of nodes, once for each dimension.
func byComponent(coords [][]float64) bool {
	n, times := len(coords[0]), len(coords)
	return times > 1 && n%times == 0 && !slices.ContainsFunc(coords, func(axis []float64) bool {
		return !slices.Equal(axis[n/times:], axis[:n-n/times])
	})
}

// withoutFlatAxes drops the constant z that mesh files give the nodes of a plane problem.
func withoutFlatAxes(coords [][]float64, block int) [][]float64 {
	varying := slices.DeleteFunc(slices.Clone(coords), func(axis []float64) bool { return slices.Min(axis) == slices.Max(axis) })
	if block == 2 && len(varying) == 2 {
		return varying
	}
	return coords
}

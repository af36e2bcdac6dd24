package system

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// SideData is what some methods can use beside the matrix, for a system of n unknowns. Any
// field may be left zero. Blocks, a second field and constant null vectors are then looked for in A.
type SideData struct {
	// Block is the number of unknowns at a node, which are numbered next to each other.
	Block int
	// Coords has a vector for each dimension of space, with an entry for each node or for each unknown.
	Coords [][]float64
	// Modes are independent vectors of length n that A takes nearly to zero, such as the rigid motions.
	Modes [][]float64
	// Fields has the field of each unknown, counted from 0.
	Fields []int32
	// Null is a basis of the null space of A. Each M⁻¹r and the error of x are projected off it.
	Null [][]float64
	// Pmat is the matrix from which M is built in place of A.
	Pmat *sparse.CSR
	// Hints are notes that are shown only where a method reads side data, such as how to add coordinates that are at hand.
	Hints []string
}

// inNullSpace is the part of a vector that may be left of it, once it is projected off
// a null space that it lies in, but that was written with seven digits.
const inNullSpace = 1e-6

func asData(side SideData) structure.Data {
	return structure.Data{Block: side.Block, Coords: side.Coords, Modes: side.Modes, Fields: side.Fields, Null: side.Null, Pmat: side.Pmat}
}

// CheckSide returns the error that [Open] would give for the side data of a problem with a square matrix.
func CheckSide(p Problem) error {
	own, err := ownMatrix(p)
	if err == nil {
		_, _, err = resolveSide(p.A, own, asData(p.Side))
	}
	return err
}

// resolveSide takes the matrix of a problem, and its [ownMatrix].
func resolveSide(a, own *sparse.CSR, given structure.Data) (structure.Data, structure.Facts, error) {
	if own != a {
		return structure.ResolveComplex(a, own, given)
	}
	return structure.Resolve(a, given)
}

// setSide checks the given side data, adds what A shows, and enters both in the facts.
func (s *System) setSide(own *sparse.CSR, side SideData) (err error) {
	given := asData(side)
	s.Side, s.Facts.Side, err = resolveSide(s.A, own, given)
	if err != nil {
		return err
	}
	s.Facts.Side.Hash, s.Facts.Side.Hints = hashSide(given), side.Hints
	if side.Pmat != nil {
		s.PreparedPmat, s.Facts.PmatStored = prepare.NewCache(side.Pmat), side.Pmat.Stored()
	}
	if len(side.Null) > 0 {
		s.null = s.Side.Null
	}
	return nil
}

// Projects reports whether the solves of a method are kept off the null space. One that was
// only found counts only for the methods that read side data, so that the others stay the paper's.
func (s *System) Projects(uses structure.Uses) bool {
	return s.null != nil || s.Side.Null != nil && uses.Any()
}

// OffNull returns the system in which Exact and the errors are projected off the null space, given or found.
func (s *System) OffNull() *System {
	if s.null != nil {
		return s
	}
	s = new(*s)
	s.null = s.Side.Null
	s.Exact = s.projected(s.Exact)
	return s
}

// projected returns x without its part in the null space that is in use. It leaves nil as it is.
func (s *System) projected(x []float64) []float64 {
	if x == nil || s.null == nil {
		return x
	}
	x = slices.Clone(x)
	Project(x, s.null)
	return x
}

// Project takes out of x its part in the span of an orthonormal basis.
func Project(x []float64, basis [][]float64) {
	for _, q := range basis {
		kernel.AddScaled(x, -kernel.Dot(q, x), q)
	}
}

// hashSide returns "" if nothing was given. Like [HashMatrix], it is part of the stored format.
func hashSide(d structure.Data) string {
	if d.Block == 0 && len(d.Coords)+len(d.Modes)+len(d.Fields)+len(d.Null) == 0 && d.Pmat == nil {
		return ""
	}
	return hash(func(put func(uint64)) {
		put(uint64(d.Block))
		for _, vectors := range [][][]float64{d.Coords, d.Modes, d.Null} {
			put(uint64(len(vectors)))
			for _, v := range vectors {
				put(uint64(len(v)))
				putFloats(put, v)
			}
		}
		put(uint64(len(d.Fields)))
		for _, field := range d.Fields {
			put(uint64(field))
		}
		if d.Pmat != nil {
			putMatrix(put, d.Pmat)
		}
	})
}

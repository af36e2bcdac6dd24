package structure

import (
	"fmt"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// Facts describe the side data of a system, given or found. A zero means that there is none.
type Facts struct {
	// Hash is the SHA-256 of all that was given, or empty if nothing was.
	Hash string `json:"hash,omitempty"`
	// Block is the number of unknowns at a node. FirstBlock is that of the first field,
	// if its nodes are not those of the others. BlockFound is set if they are from the pattern.
	Block      int  `json:"block,omitempty"`
	FirstBlock int  `json:"first_block,omitempty"`
	BlockFound bool `json:"block_found,omitempty"`
	// Dimensions is the number of coordinates of a node, and Modes that of the given modes.
	Dimensions int `json:"dimensions,omitempty"`
	Modes      int `json:"modes,omitempty"`
	// Fields has the number of unknowns in each field. FieldsFound is set if they are
	// from the zeros on the diagonal.
	Fields      []int `json:"fields,omitempty"`
	FieldsFound bool  `json:"fields_found,omitempty"`
	// Null is the number of null vectors. If NullFound is set, they are the constants
	// on the fields in NullFields, counted from 1, or else the one on all unknowns.
	Null       int   `json:"null,omitempty"`
	NullFound  bool  `json:"null_found,omitempty"`
	NullFields []int `json:"null_fields,omitempty"`
	// LeastResidual is the part of b in the null space, over ‖b‖, where that is the null
	// space of Aᵀ too. No x has a smaller residual.
	LeastResidual float64 `json:"least_residual,omitempty"`
	// Pmat is set if M is built from another matrix than A.
	Pmat bool `json:"pmat,omitempty"`
	// Hints are notes from the reader of the input, for the methods that read side data.
	Hints []string `json:"hints,omitempty"`
}

// ChangesEveryMethod reports whether pmat= or null= was given. Other side data reaches only the methods that read it.
func (f Facts) ChangesEveryMethod() bool { return f.Pmat || f.NullGiven() }

// NullGiven reports whether null= was given.
func (f Facts) NullGiven() bool { return f.Null > 0 && !f.NullFound }

// Resolve checks the side data that was given for a square matrix, and adds what the
// matrix shows: blocks, a second field, and constant null vectors. It changes none of the given arrays.
//
// The given Coords may have an entry for each unknown, and the given Null may be any basis.
// With several fields, the given Block and Coords may fit only the first.
func Resolve(a *sparse.CSR, given Data) (Data, Facts, error) {
	n, _ := a.Dims()
	if err := check(n, given); err != nil {
		return Data{}, Facts{}, err
	}
	d, f, err := resolveLayout(a, given)
	if err == nil {
		err = d.setNull(a, given.Null, &f)
	}
	if err != nil {
		return Data{}, Facts{}, err
	}
	return d, f, nil
}

// resolveLayout is [Resolve] for all but the null space. It reads only which entries of a are zero.
func resolveLayout(a *sparse.CSR, given Data) (Data, Facts, error) {
	if _, err := orthonormal("modes", given.Modes); err != nil {
		return Data{}, Facts{}, err
	}
	d := Data{Modes: given.Modes, Fields: given.Fields, Pmat: given.Pmat}
	f := Facts{Modes: len(given.Modes), Pmat: given.Pmat != nil}
	if len(d.Fields) == 0 {
		d.Fields = findFields(a)
		f.FieldsFound = d.Fields != nil
	}
	f.Fields = sizes(d.Fields)
	if len(f.Fields) < 2 {
		d.Fields, f.Fields = nil, nil
	}
	err := d.setNodes(a, given, &f)
	return d, f, err
}

// check refuses what has the wrong size or is not finite. Whether the nodes fit is left to setNodes.
func check(n int, d Data) error {
	if d.Block < 0 || d.Block > Most {
		return fmt.Errorf("block=%d, but a node may have from 1 to %d unknowns", d.Block, Most)
	}
	if len(d.Coords) > 3 {
		return fmt.Errorf("coords= gives each node %d coordinates, but space has at most 3 dimensions", len(d.Coords))
	}
	if len(d.Coords) > 0 {
		if err := checkVectors("coords", d.Coords, len(d.Coords[0]), "the first has"); err != nil {
			return err
		}
	}
	if err := checkVectors("modes", d.Modes, n, "the order of A is"); err != nil {
		return err
	}
	if err := checkVectors("null", d.Null, n, "the order of A is"); err != nil {
		return err
	}
	if d.Pmat != nil {
		if rows, cols := d.Pmat.Dims(); rows != n || cols != n {
			return fmt.Errorf("pmat= is %d×%d, but A is %d×%[3]d", rows, cols, n)
		}
	}
	return checkFields(n, d.Fields)
}

func checkVectors(word string, vectors [][]float64, length int, lengthIs string) error {
	if len(vectors) > Most {
		return fmt.Errorf("%s= has %d vectors, and may have at most %d", word, len(vectors), Most)
	}
	for k, v := range vectors {
		if len(v) != length {
			return fmt.Errorf("vector %d of %s= has %d entries, but %s %d", k+1, word, len(v), lengthIs, length)
		}
		if i := slices.IndexFunc(v, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }); i >= 0 {
			return fmt.Errorf("entry %d of vector %d of %s= is %g", i+1, k+1, word, v[i])
		}
	}
	return nil
}

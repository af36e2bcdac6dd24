package grid

import (
	"context"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Matrix is a row of the grid before it is read.
type Matrix struct {
	// Name must differ from those of the other rows.
	Name string
	// Source says where the matrix comes from, for the report.
	Source string
	// Generated marks a matrix that was made up by formula.
	Generated bool
	// Args name the matrix to "grid solve". Without them the report shows no command.
	Args []string
	// N and Stored estimate the size, for ordering the work, sharing it among
	// shards and budgeting memory.
	N      int
	Stored int64
	// PmatStored estimates the entries of the problem's Side.Pmat, for budgeting memory.
	PmatStored int64
	// Load is called at most once in a run. An error makes the row unavailable.
	Load func(context.Context) (Problem, error)
}

// A Problem is a system Ax = b: the matrix A, the right-hand side B, the exact solution X, the data in Side, and
// Notes for the report. A nil B means A·X. If X is nil too, it is the one that the settings' Exact names.
// If Complex is set, A, B and X are the real form of a complex system: each entry a + bi as the block
// [a −b; b a], and each unknown as its two parts.
type Problem = system.Problem

// SideData is what some methods can use beside the matrix: the Block of unknowns at a node, the
// Coords of the nodes (a vector for each axis), Modes that A takes nearly to zero, the Fields of the
// unknowns (counted from 0), a basis of the Null space, and a Pmat from which M is built in place of A.
// Any may be left zero. Blocks, a second field and constant null vectors are then looked for in A.
type SideData = system.SideData

// FromCSR returns the row for a matrix in memory.
func FromCSR(name string, a *sparse.CSR) Matrix {
	n, _ := a.Dims()
	load := func(context.Context) (Problem, error) { return Problem{A: a}, nil }
	return Matrix{Name: name, N: n, Stored: int64(a.Stored()), Load: load}
}

// FromFile returns the row for a file that holds one matrix, in any format that
// the grid command reads. A right-hand side that comes with it is not used.
func FromFile(path string) Matrix {
	// Load reports whatever is wrong with the header.
	header, _ := matfile.File{Path: path}.Header(context.Background())
	n, stored := header.RealForm()
	load := func(ctx context.Context) (Problem, error) {
		m, err := matfile.Read(ctx, path, matfile.Limits{})
		if err != nil {
			return Problem{}, err
		}
		if m.RHS != "" {
			m.Notes = append(m.Notes, "a right-hand side comes with the matrix, "+m.RHS+", and is not used")
		}
		p := Problem{A: m.A, Notes: m.Notes}
		p = system.WarnOfTriangle(p, m.Warning)
		p.Side.Block, p.Side.Hints = structure.Stated(m.A, m.Block)
		return system.RealForm(p, system.Imaginary{A: m.Imag})
	}
	return Matrix{Name: matfile.BaseName(path), Source: path, Args: []string{path}, N: n, Stored: stored, Load: load}
}

package grid

import (
	"context"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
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
	// Load is called at most once in a run. An error makes the row unavailable.
	Load func(context.Context) (Problem, error)
}

// A Problem is a system Ax = b.
type Problem struct {
	A *sparse.CSR
	// B is the right-hand side. Nil means A·X.
	B []float64
	// X is the exact solution, against which the true error is measured. If B and
	// X are both nil, it is the one that [Settings.Exact] names.
	X []float64
	// Notes are remarks on the input, for the report.
	Notes []string
	// Side is what is known of the system beside A and b.
	Side SideData
}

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
	// Hints say how to add coordinates or modes that are at hand. They are shown where a method could use those.
	Hints []string
}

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
	n, stored, _ := matfile.ReadHeader(context.Background(), path, matfile.Limits{})
	load := func(ctx context.Context) (Problem, error) {
		m, err := matfile.Read(ctx, path, matfile.Limits{})
		if m.RHS != "" {
			m.Notes = append(m.Notes, "a right-hand side comes with the matrix, "+m.RHS+", and is not used")
		}
		return Problem{A: m.A, Notes: m.Notes, Side: SideData{Block: m.Block}}, err
	}
	return Matrix{Name: matfile.BaseName(path), Source: path, Args: []string{path}, N: n, Stored: stored, Load: load}
}

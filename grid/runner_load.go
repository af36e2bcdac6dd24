package grid

import (
	"context"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
)

// A loaded matrix is what the tasks of its row share.
type loaded struct {
	facts  *Facts
	notes  []string
	system *system.System // nil if the matrix is of no use
}

// load reads a matrix. If it was read but is of no use, its facts come with the error.
func load(ctx context.Context, m Matrix, s Settings) (loaded, error) {
	p, err := m.Load(ctx)
	if err != nil {
		return loaded{}, err
	}
	matrix, err := system.Open(ctx, p)
	if err != nil {
		return loaded{}, err
	}
	sys, err := evaluate.Pose(matrix, p.B, p.X, s)
	if err != nil {
		return loaded{matrix.Facts, p.Notes, nil}, err
	}
	return loaded{sys.Facts, p.Notes, sys}, nil
}

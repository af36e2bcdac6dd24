package bench

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	evaluated "github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/generate"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// structuredProblem reads a line of a list, with its paths from dir: a generated problem, or a
// file with the words rhs=, block=, coords=, modes= and fields=.
func structuredProblem(tb testing.TB, dir, line string) grid.Problem {
	words := strings.Fields(line)
	if strings.HasPrefix(words[0], generate.Prefix) {
		s := testenv.Must(testenv.Must(generate.Parse(words[0])).System())
		return grid.Problem{A: s.A, B: s.B, Side: grid.SideData{Block: s.Side.Block, Coords: s.Side.Coords, Fields: s.Side.Fields, Null: s.Side.Null}}
	}
	p := testenv.Must(grid.FromFile(filepath.Join(dir, words[0])).Load(ctx))
	n, _ := p.A.Dims()
	for _, word := range words[1:] {
		key, value, _ := strings.Cut(word, "=")
		file := matfile.File{Path: filepath.Join(dir, value), Limits: matfile.DefaultLimits}
		vectors := func() [][]float64 { return testenv.Must(file.Side(ctx, matfile.SideKind(key), n)).Vectors }
		switch key {
		case "rhs":
			p.B = testenv.Must(file.Vector(ctx, n, matfile.RHS{})).B
		case "block":
			p.Side.Block = testenv.Must(strconv.Atoi(value))
		case "coords":
			p.Side.Coords = vectors()
		case "modes":
			p.Side.Modes = vectors()
		case "fields":
			p.Side.Fields = testenv.Must(structure.FieldsOfLabels(vectors()[0]))
		default:
			tb.Fatalf("%s: the benchmarks do not read %s=", words[0], key)
		}
	}
	return p
}

// fittingMethod returns the method that an open system's structure asks for, and its solver.
func fittingMethod(sys *evaluated.System) (string, krylov.Variant) {
	side := sys.Facts.Side
	// A solid's boundary rows may break its symmetry, and a reservoir may have a zero on the diagonal of each cell.
	hasCells := side.Block > 1 && side.Dimensions+side.Modes == 0 &&
		(side.Fields == nil || side.FieldsFound && side.Fields[1]*side.Block == sys.Facts.N)
	switch {
	case hasCells && !sys.Facts.Symmetric:
		return "cpr", krylov.GMRES
	case sys.Side.Fields != nil:
		return "schur", krylov.GMRES
	case sys.Facts.Symmetric:
		return "amg", krylov.CG
	}
	return "amg", krylov.GMRES
}

// solveFitting solves to 1e-8 by the fitting method, as a run would. The CPU seconds have the set-up, the
// layout of A for products, and the verdict.
func solveFitting(tb testing.TB, p grid.Problem) (*cell.Solve, float64) {
	open := testenv.Must(evaluated.Open(ctx, p))
	name, solver := fittingMethod(open)
	s := grid.DefaultSettings()
	s.Preconditioners, s.Variants = []precond.Method{method(name)}, []krylov.Variant{solver}
	s.Tol, s.TrueTol, s.MaxIter = 1e-8, mostTrueResidual, 1000
	sys := testenv.Must(evaluate.Pose(open, p.B, p.X, s))
	start := processTime()
	setup := evaluate.Build(ctx, sys, s.Preconditioners[0], evaluate.BuildOptions{})
	defer setup.Close()
	cells, _ := setup.Cells(ctx, sys, name, s, evaluate.Slots(s), evaluate.SolveOptions{})
	if c := cells[0]; c.Status != score.Converged {
		tb.Fatalf("%s with %s is %s: %s", name, solver, c.Status, c.Reason)
	}
	return cells[0].Solve, (processTime() - start).Seconds()
}

// mostTrueResidual allows for the drift of CG's own residual on a thin beam, in PETSc too.
const mostTrueResidual = 1e-6

// The references are PyAMG's smoothed aggregation with CG, and the choices of structure_expert.py.
func TestOtherProjectsSystemsTakeFewIterations(t *testing.T) {
	dir := filepath.Join(testenv.Shared(t), "systems", "public")
	for _, c := range []struct {
		name, words string
		reference   int
	}{
		{"hypre_beam_tet2475", "block=3 modes=hypre_beam_tet2475_rotations.mtx.gz", 31},
		{"ml_cantilever2D", "block=2 modes=ml_cantilever2D_modes.mtx.gz", 10},
		{"teko_lsc", "", 44},
		{"opm_spe1", "block=3", 28},
	} {
		solve, _ := solveFitting(t, structuredProblem(t, dir, c.name+".mtx.gz rhs="+c.name+"_b.mtx.gz "+c.words))
		t.Logf("%s takes %d iterations, and the reference %d", c.name, solve.Iterations, c.reference)
		if 2*solve.Iterations > 3*c.reference {
			t.Errorf("%s takes over 1.5 times the reference's iterations", c.name)
		}
	}
}

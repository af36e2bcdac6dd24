package bench

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/outside"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// outsideRun runs one outside column from the start of its interpreter.
func outsideRun(b *testing.B, kind outside.Kind, text string, matrices []grid.Matrix, variants ...krylov.Variant) *grid.Run {
	host := testenv.Must(outside.NewHost(outside.Options{}))
	defer host.Close()
	m, err := host.Method(b.Context(), testenv.Must(outside.Parse(kind, text)))
	if err != nil {
		testenv.Missing(b, err.Error())
	}
	s := grid.DefaultSettings()
	s.Preconditioners, s.Variants, s.Tol, s.TrueTol = []precond.Method{m}, variants, 1e-8, 1e-7
	return testenv.Must(grid.Runner{Jobs: 1}.Run(b.Context(), matrices, s))
}

// BenchmarkOutsidePipe sets BoomerAMG under our CG against it under PETSc's, near 100,000 rows.
// Each side keeps its least time of seven, set-up included.
func BenchmarkOutsidePipe(b *testing.B) {
	for _, name := range []string{"jump:m=317", "convdiff3d:m=47:peclet=0"} {
		b.Run(name, func(b *testing.B) {
			a := testenv.Generated(name)
			var matrices []grid.Matrix
			for k := range 7 {
				matrices = append(matrices, grid.FromCSR(fmt.Sprint(k), a))
			}
			run := outsideRun(b, outside.PETSc, "-ksp_type cg -ksp_norm_type unpreconditioned -pc_type hypre", matrices, krylov.CG, krylov.Native)
			whole, solve := [2]float64{math.Inf(1), math.Inf(1)}, [2]float64{math.Inf(1), math.Inf(1)}
			for _, row := range run.Rows {
				for k, c := range row.Cells {
					if c.Solve == nil || c.Solve.Iterations != row.Cells[0].Solve.Iterations {
						b.Fatalf("the two solves differ: %+v", row.Cells)
					}
					whole[k], solve[k] = min(whole[k], c.SetupSeconds+c.Solve.Seconds), min(solve[k], c.Solve.Seconds)
				}
			}
			b.ReportMetric(whole[0]/whole[1], "ours/PETSc")
			b.ReportMetric(solve[0]/solve[1], "ours/PETSc-solve")
			b.ReportMetric(whole[1], "PETSc-s")
		})
	}
}

// BenchmarkOutsideCells times 200 cells of 400 rows, each on a matrix of its own, with the interpreter's start.
func BenchmarkOutsideCells(b *testing.B) {
	var matrices []grid.Matrix
	for k := range 200 {
		matrices = append(matrices, grid.FromCSR(fmt.Sprint(k), testenv.Generated("convdiff2d:m=20")))
	}
	for _, c := range []struct {
		kind    outside.Kind
		text    string
		variant krylov.Variant
	}{
		{outside.PETSc, "-pc_type ilu", krylov.Native},
		{outside.PETSc, "-pc_type ilu", krylov.Improved1},
		{outside.Python, "scipy.sparse.linalg:spilu", krylov.Improved1},
	} {
		b.Run(fmt.Sprint(c.kind, "/", c.variant), func(b *testing.B) {
			start := time.Now()
			if solved := outsideRun(b, c.kind, c.text, matrices, c.variant).Counts()[0].Converged.N; solved != len(matrices) {
				b.Fatalf("%d cells converged", solved)
			}
			b.ReportMetric(time.Since(start).Seconds(), "s")
		})
	}
}

package bench

import (
	"math"
	"runtime/debug"
	"testing"
)

// BenchmarkStructureGrowth solves each generated family at about 50,000 and 500,000 rows, and reports
// by what factor each measure grows at ten times the rows. Work is the entries touched by the set-up
// and the solve, and memory is the growth of the process's resident memory, solver included.
func BenchmarkStructureGrowth(b *testing.B) {
	for _, sizes := range [][2]string{
		{"gen:elasticity:m=15", "gen:elasticity:m=34"},
		{"gen:stokes:m=13", "gen:stokes:m=27"},
		{"gen:stokes:m=13:flow=cavity", "gen:stokes:m=27:flow=cavity"},
		{"gen:reservoir:m=29", "gen:reservoir:m=63"},
		{"gen:convdiff3d:m=37:peclet=0", "gen:convdiff3d:m=80:peclet=0"},
		{"gen:jump:m=224:decades=3", "gen:jump:m=707:decades=3"},
	} {
		b.Run(sizes[1], func(b *testing.B) {
			defer debug.SetGCPercent(debug.SetGCPercent(10)) // or the peak would be the collector's choice
			var rows, iterations, work, entries, memory [2]float64
			for b.Loop() {
				for k, name := range sizes {
					p := structuredProblem(b, "", name)
					n, _ := p.A.Dims()
					before := resetResidentPeak(b)
					solve, _ := solveFitting(b, p)
					stored := float64(p.A.Stored())
					rows[k], iterations[k], memory[k] = float64(n), float64(solve.Iterations), residentBytes(b, "VmHWM")-before
					work[k], entries[k] = (solve.SetupWork+solve.SolveWork)*stored, solve.Fill*stored
				}
			}
			b.Logf("rows %.0f, iterations %.0f, bytes %.3g", rows, iterations, memory)
			b.ReportMetric(0, "ns/op")
			for unit, x := range map[string][2]float64{"×iterations": iterations, "×work": work, "×entries": entries, "×memory": memory} {
				b.ReportMetric(math.Pow(x[1]/x[0], 1/math.Log10(rows[1]/rows[0])), unit)
			}
		})
	}
}

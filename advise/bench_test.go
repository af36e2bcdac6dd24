//go:build unix

package advise

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/choices"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/generate"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

func sharedMatrices(tb testing.TB, folder string) (matrices []grid.Matrix) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Shared(tb), folder, "*.mtx.gz"))
	if len(paths) == 0 {
		tb.Skipf("needs the real matrices of %s", folder)
	}
	for _, path := range paths {
		matrices = append(matrices, grid.FromFile(path))
	}
	return matrices
}

func cpuSeconds() float64 {
	var u syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &u) // it fails only for a bad argument
	return time.Duration(u.Utime.Nano() + u.Stime.Nano()).Seconds()
}

func median(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }

// BenchmarkSolved counts the matrices whose advice has a true error of at most 1e-4 and a
// fill of at most 10, within 1000 iterations. The times include the reading of the file.
func BenchmarkSolved(b *testing.B) {
	for _, folder := range []string{"other-matrices", "matrices"} {
		b.Run(folder, func(b *testing.B) {
			for b.Loop() {
				var wall, cpu []float64
				solved := 0.0
				for _, m := range sharedMatrices(b, folder) {
					start := cpuSeconds()
					a := testenv.Must(Search(b.Context(), []grid.Matrix{m}, Options{})).Matrices[0]
					wall, cpu = append(wall, a.Seconds), append(cpu, cpuSeconds()-start)
					if c := a.Best; c != nil && !(*c.TrueError <= 1e-4) {
						b.Errorf("%s: a true error of %v was recommended", m.Name, c.TrueError)
					} else if c != nil && c.Fill <= 10 && c.Iterations <= 1000 {
						solved++
					}
					fmt.Printf("%-24s %6.2f CPU s  %s\n", m.Name, cpu[len(cpu)-1], a.Summary)
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(solved, "solved")
				b.ReportMetric(median(wall), "median-s")
				b.ReportMetric(median(cpu), "median-cpu-s")
				b.ReportMetric(slices.Max(cpu), "most-cpu-s")
			}
		})
	}
}

// BenchmarkExhaustive sets the advice against the cheapest solved cell of a plain grid
// of every preconditioner and solver among the choices, to 1000 iterations. That cell has not
// passed the further checks, so the comparison is to the grid's advantage.
func BenchmarkExhaustive(b *testing.B) {
	s := grid.DefaultSettings()
	s.Tol, s.MaxIter, s.Variants, s.Preconditioners = 1e-9, maxIter, choices.Unrestricted().Solvers, nil
	for _, spec := range choices.Unrestricted().Specs(0) {
		s.Preconditioners = append(s.Preconditioners, testenv.Must(precond.Parse(spec)))
	}
	between := func(least, most int64) func() []grid.Matrix {
		return func() []grid.Matrix {
			all := append(sharedMatrices(b, "other-matrices"), sharedMatrices(b, "matrices")...)
			return slices.DeleteFunc(all, func(m grid.Matrix) bool { return m.Stored <= least || m.Stored > most })
		}
	}
	demo := func() (matrices []grid.Matrix) {
		for _, d := range generate.Demo() {
			matrices = append(matrices, generated(strings.TrimPrefix(d[1], generate.Prefix)))
		}
		return matrices
	}
	for _, set := range []struct {
		name     string
		matrices func() []grid.Matrix
	}{{"generated", demo}, {"small", between(0, 10_000)}, {"medium", between(10_000, 40_000)}, {"large", between(40_000, math.MaxInt64)}} {
		b.Run(set.name, func(b *testing.B) {
			for b.Loop() {
				var ratios, shares []float64
				var ours, theirs float64
				for _, m := range set.matrices() {
					ratio, search, whole := againstTheGrid(b.Context(), m, s)
					if ours, theirs, shares = ours+search, theirs+whole, append(shares, search/whole); ratio > 0 {
						ratios = append(ratios, ratio)
					}
					fmt.Printf("%-40s cost ×%.2f  %.2f of %.2f CPU s\n", m.Name, ratio, search, whole)
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(stat.GeometricMean(ratios, nil), "×cost")
				b.ReportMetric(slices.Max(ratios), "×cost-worst")
				b.ReportMetric(ours/theirs, "time-share")
				b.ReportMetric(median(shares), "median-time-share")
			}
		})
	}
}

// againstTheGrid returns the ratio of the costs, which is 0 if either side has no choice, and the two CPU times.
func againstTheGrid(ctx context.Context, m grid.Matrix, s grid.Settings) (ratio, search, whole float64) {
	start := cpuSeconds()
	best := testenv.Must(Search(ctx, []grid.Matrix{m}, Options{Budget: time.Hour})).Matrices[0].Best
	search = cpuSeconds() - start
	least := math.Inf(1)
	for _, c := range testenv.Must(grid.Runner{}.Run(ctx, []grid.Matrix{m}, s)).Rows[0].Cells {
		if c.Solved() && c.Solve.Fill <= defaultMaxFill {
			least = min(least, c.Solve.Cost)
		}
	}
	if whole = cpuSeconds() - start - search; best != nil {
		ratio = best.Cost / least
	}
	return ratio, search, whole
}

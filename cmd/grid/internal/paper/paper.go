// Package paper repeats the experiments of the paper's Section 4, and renders
// them beside the published figures.
package paper

import (
	"context"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/published"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// plotted are the matrices whose histories the paper draws.
var plotted = []string{"sherman4", "watt__1"}

// Matrices names the rows of the tables.
func Matrices() (names []string) {
	for _, row := range published.Tables[0].Rows {
		names = append(names, row.Matrix)
	}
	return names
}

// Results are the experiments as computed here.
type Results struct {
	// Runs has one run for each of published.Tables.
	Runs   []*grid.Run
	traces map[traceKey]grid.Trace
}

type traceKey struct {
	stop    krylov.Stop
	matrix  string
	variant krylov.Variant
}

// Compute runs the experiments on the matrices, which are those of [Matrices].
func Compute(ctx context.Context, jobs int, matrices []grid.Matrix) (*Results, error) {
	ilu0, err := precond.Parse("ilu0")
	if err != nil {
		return nil, err
	}
	r := &Results{traces: map[traceKey]grid.Trace{}}
	s := grid.DefaultSettings()
	s.Preconditioners, s.MaxIter, s.CellTimeout = []precond.Method{ilu0}, published.MaxIter, 0
	for _, table := range published.Tables {
		s.Stop, s.Variants = table.Stop, published.Variants[:]
		run, err := grid.Runner{Jobs: jobs}.Run(ctx, matrices, s)
		if err != nil {
			return nil, err
		}
		r.Runs = append(r.Runs, run)

		s.Variants = slices.DeleteFunc(krylov.Variants(), func(v krylov.Variant) bool { return v.Family() != "CGS" })
		tracer := grid.Runner{Jobs: jobs, Trace: func(t grid.Trace) { r.traces[traceKey{table.Stop, t.Matrix, t.Variant}] = t }}
		small := slices.DeleteFunc(slices.Clone(matrices), func(m grid.Matrix) bool { return !slices.Contains(plotted, m.Name) })
		if _, err := tracer.Run(ctx, small, s); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// Missing returns the rows that some table lacks, each as its name and the reason.
func (r *Results) Missing() (missing [][2]string) {
	for i, name := range Matrices() {
		for _, run := range r.Runs {
			if k := slices.IndexFunc(run.Rows[i].Cells, func(c grid.Cell) bool { return !c.Complete() }); k >= 0 {
				missing = append(missing, [2]string{name, run.Rows[i].Cells[k].Reason})
				break
			}
		}
	}
	return missing
}

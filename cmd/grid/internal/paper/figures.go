package paper

import (
	"bytes"
	"context"
	"encoding/base64"
	"fmt"
	"io"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/figure"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/published"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A picture is a figure as a data URL, which is empty if its matrix is missing.
type picture struct{ matrix, description, url string }

// A plan says what a figure shows.
type plan struct {
	title, norm string
	stop        krylov.Stop
	variants    []krylov.Variant
	of          func(grid.Trace) []float64
}

func trueResidual(t grid.Trace) []float64 { return t.TrueResidual }

var (
	cases = []plan{
		{"(a)", "algorithm's relative residual", krylov.StopAlgorithm, published.Variants[:], func(t grid.Trace) []float64 { return t.Residual }},
		{"(b)", "true relative residual", krylov.StopResidual, published.Variants[:], trueResidual},
		{"(c)", "true relative error", krylov.StopError, published.Variants[:], func(t grid.Trace) []float64 { return t.TrueError }},
	}
	switched = []plan{{
		"with the shadow residual switched", "true relative residual", krylov.StopResidual,
		[]krylov.Variant{krylov.Conventional, krylov.Left, krylov.Improved1, krylov.ConventionalISRV9, krylov.Improved1ISRV2}, trueResidual,
	}}
)

// Render writes paper.html.
func (r *Results) Render(ctx context.Context, w io.Writer) error {
	histories, err := r.draw(cases)
	if err != nil {
		return err
	}
	switches, err := r.draw(switched)
	if err != nil {
		return err
	}
	return r.page(histories, switches).Render(ctx, w)
}

func (r *Results) draw(plans []plan) (pictures []picture, err error) {
	for _, matrix := range plotted {
		for _, p := range plans {
			panel := figure.Panel{Title: matrix + " " + p.title, Norm: p.norm, Limits: []float64{r.Runs[0].Settings.Tol}}
			for _, v := range p.variants {
				if t, ok := r.traces[traceKey{p.stop, matrix, v}]; ok {
					panel.Curves = append(panel.Curves, figure.Curve{Label: v.Title(), Norms: p.of(t)})
				}
			}
			cutStagnation(panel.Curves)
			pic := picture{matrix: matrix, description: panel.Title + ": the " + p.norm + " by iteration"}
			if len(panel.Curves) > 0 {
				var svg bytes.Buffer
				if err := figure.Write(&svg, "svg", [][]figure.Panel{{panel}}); err != nil {
					return nil, err
				}
				pic.url = "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg.Bytes())
			}
			pictures = append(pictures, pic)
		}
	}
	return pictures, nil
}

// cutStagnation shortens a curve that runs on to many times the length of the
// shortest, which would squeeze the rest into a corner. Its label says so.
func cutStagnation(curves []figure.Curve) {
	limit := published.MaxIter
	for _, c := range curves {
		limit = min(limit, 2*len(c.Norms))
	}
	for k, c := range curves {
		if last := len(c.Norms) - 1; last > limit {
			curves[k] = figure.Curve{Label: fmt.Sprintf("%s (goes on to %d)", c.Label, last), Norms: c.Norms[:limit+1]}
		}
	}
}

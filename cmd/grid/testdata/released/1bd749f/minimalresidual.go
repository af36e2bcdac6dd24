// Minimalresidual adds a solver of its own to the grid, beside two built-in ones,
// and writes minimalresidual.html.
//
//	go run ./examples/minimalresidual MATRIX-FILE...
package main

import (
	"context"
	"errors"
	"log"
	"os"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/templates"
)

// minimalResidual steps along z = M⁻¹r as far as makes ‖r‖ least.
func minimalResidual(l *krylov.Loop, x, r []float64) {
	z, q := l.Vector(), l.Vector()
	normB := l.Norm(r)
	for l.Next() {
		l.Solve(z, r)                                   // z = M⁻¹r
		l.Mul(q, z)                                     // q = Az
		alpha := l.Ratio("α", l.Dot(q, r), l.Dot(q, q)) // α = (q, r) / (q, q)
		l.Combine(x, 1, x, alpha, z)                    // x = x + αz
		l.Combine(r, 1, r, -alpha, q)                   // r = r − αq
		if l.Stops(l.Norm(r) / normB) {
			return
		}
	}
}

func main() {
	if len(os.Args) < 2 {
		log.Fatal("usage: minimalresidual MATRIX-FILE...")
	}
	traits := krylov.Traits{Products: 1, Vectors: func(_, _ int) int { return 2 }}
	check(krylov.Register("mr", "Minimal residual", traits, minimalResidual))

	settings := grid.DefaultSettings()
	settings.Variants = []krylov.Variant{"mr", krylov.BiCGStab, krylov.Improved1}

	var matrices []grid.Matrix
	for _, path := range os.Args[1:] {
		matrices = append(matrices, grid.FromFile(path))
	}
	run, err := grid.Runner{}.Run(context.Background(), matrices, settings)
	check(err)

	page, err := os.Create("minimalresidual.html")
	check(err)
	check(errors.Join(templates.Report{Run: run}.Render(context.Background(), page), page.Close()))
	check(run.WriteCSV(os.Stdout))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

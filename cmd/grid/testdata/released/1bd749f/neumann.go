// Neumann adds a tenth preconditioner to the grid, and writes neumann.html.
//
//	go run ./examples/neumann [MATRIX-FILE...]
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/sparse"
	"github.com/pcgsgrid/pcgsgrid/templates"
)

// neumann builds two terms of the Neumann series: M⁻¹ = (2I − D⁻¹A)D⁻¹.
func neumann(_ context.Context, a *sparse.CSR) (*precond.Preconditioner, error) {
	d := a.Diagonal()
	for i, pivot := range d {
		if pivot == 0 {
			return nil, fmt.Errorf("zero pivot in row %d", i+1)
		}
	}
	az := make([]float64, len(d))
	solve := func(z, r []float64) {
		for i := range z {
			z[i] = r[i] / d[i]
		}
		a.MulVec(az, z)
		for i := range z {
			z[i] += (r[i] - az[i]) / d[i]
		}
	}
	return &precond.Preconditioner{Solve: sparse.Each(a.Stored()+2*len(d), solve), Entries: int64(a.Stored())}, nil
}

func main() {
	settings := grid.DefaultSettings()
	settings.Preconditioners = append(settings.Preconditioners, precond.Method{Name: "neumann", Title: "Neumann", Build: neumann})

	matrices := []grid.Matrix{grid.FromCSR("tridiagonal", tridiagonal(500))}
	for _, path := range os.Args[1:] {
		matrices = append(matrices, grid.FromFile(path))
	}
	run, err := grid.Runner{}.Run(context.Background(), matrices, settings)
	check(err)

	page, err := os.Create("neumann.html")
	check(err)
	check(errors.Join(templates.Report{Run: run}.Render(context.Background(), page), page.Close()))
	check(run.WriteCSV(os.Stdout))
}

func tridiagonal(n int) *sparse.CSR {
	b := sparse.NewBuilder(n, n)
	for i := range n {
		b.Add(i, i, 2.5)
		if i > 0 {
			b.Add(i, i-1, -1.2)
			b.Add(i-1, i, -0.8)
		}
	}
	a, err := b.Build()
	check(err)
	return a
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// Package generate makes test matrices from names such as
// "gen:convdiff2d:m=40:peclet=100". One name gives the same bits everywhere.
package generate

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// Prefix starts the name of every generated problem.
const Prefix = "gen:"

type family struct {
	name, about string
	params      []param.Param
	// size returns the rows and an upper bound on the entries.
	size  func(param.Values) (n int, entries int64)
	build builder
}

// A builder makes a family's system of n rows.
type builder func(n int, v param.Values) (System, error)

var (
	side2D = param.Param{Name: "m", Default: 32, Min: 1, Max: 20000, Whole: true}
	side3D = param.Param{Name: "m", Default: 12, Min: 1, Max: 400, Whole: true}
	rowsN  = param.Param{Name: "n", Default: 1000, Min: 2, Max: 1e8, Whole: true}
	peclet = param.Param{Name: "peclet", Default: 10, Max: 1e12}
	seed   = param.Param{Name: "seed", Default: 1, Max: 1e9, Whole: true}
)

func decades(standard float64) param.Param {
	return param.Param{Name: "decades", Default: standard, Max: 100, Whole: true}
}

var families = []family{
	{"olmstead", "Olmstead flow model", []param.Param{rowsN}, perRow(6), matrixOnly(olmstead)},
	{"convdiff2d", "convection-diffusion on a square", []param.Param{side2D, peclet}, onGrid(2, 5), matrixOnly(convectionDiffusion(2))},
	{"convdiff3d", "convection-diffusion on a cube", []param.Param{side3D, peclet}, onGrid(3, 7), matrixOnly(convectionDiffusion(3))},
	{"stencil27", "convection-diffusion on a cube, 27-point stencil", []param.Param{side3D, peclet}, onGrid(3, 27), matrixOnly(stencil27)},
	{"anisotropic", "anisotropic diffusion", []param.Param{side2D, decades(3)}, onGrid(2, 5), matrixOnly(anisotropic)},
	{"jump", "diffusion with jumping coefficients", []param.Param{side2D, decades(6)}, onGrid(2, 5), matrixOnly(jump)},
	{"rowscaled", "convection-diffusion with badly scaled rows", []param.Param{side2D, peclet, decades(12), seed}, onGrid(2, 5), matrixOnly(rowScaled)},
	{"helmholtz", "indefinite Helmholtz problem", []param.Param{side2D, {Name: "k", Default: 20, Max: 1e6}}, onGrid(2, 5), matrixOnly(helmholtz)},
	{"dirichlet", "Poisson problem that keeps its boundary rows", []param.Param{side2D}, onGrid(2, 5), matrixOnly(dirichlet)},
	{"circuit", "circuit-like graph", []param.Param{rowsN, decades(4), seed}, perRow(11), matrixOnly(circuit)},
	{"saddle", "saddle-point problem of incompressible flow", []param.Param{{Name: "m", Default: 16, Min: 2, Max: 10000, Whole: true}, peclet}, saddleSize, matrixOnly(saddle)},
	{"permuted", "convection-diffusion with its rows in a random order", []param.Param{side2D, peclet, decades(0), seed}, onGrid(2, 5), matrixOnly(permuted)},
	{"elasticity", "linear elasticity of a clamped beam", elasticityParams, elasticitySize, elasticity},
	{"stokes", "Stokes flow in a cube, Taylor-Hood elements", stokesParams, stokesSize, stokes},
	{"reservoir", "oil and water in porous rock", reservoirParams, reservoirSize, reservoir},
}

// A Problem is a generated matrix that has not been built yet.
type Problem struct {
	About   string
	N       int
	Entries int64 // an upper bound
	build   func() (System, error)
}

// A System is a generated matrix with what its family knows beside it.
type System struct {
	A *sparse.CSR
	// B is the right-hand side, or nil if the family has none of its own.
	B    []float64
	Side structure.Data
}

// Parse reads a name, which starts with [Prefix].
func Parse(spec string) (Problem, error) {
	name, settings, _ := strings.Cut(strings.TrimPrefix(spec, Prefix), ":")
	i := slices.IndexFunc(families, func(f family) bool { return f.name == name })
	if i < 0 {
		var names []string
		for _, f := range families {
			names = append(names, f.name)
		}
		return Problem{}, fmt.Errorf("unknown generated problem %q; the problems are %s", name, strings.Join(names, ", "))
	}
	f := families[i]
	v, err := param.Parse(f.params, settings)
	if err != nil {
		return Problem{}, fmt.Errorf("%s%s: %w", Prefix, name, err)
	}
	if name == "olmstead" && v.Int("n")%2 != 0 {
		return Problem{}, fmt.Errorf("%s: n must be even", spec)
	}
	n, entries := f.size(v)
	return Problem{f.about, n, entries, func() (System, error) { return f.build(n, v) }}, nil
}

// System makes the matrix, with its right-hand side and side data.
func (p Problem) System() (System, error) {
	if p.Entries > math.MaxInt32 {
		return System{}, fmt.Errorf("up to %d entries are more than 32-bit indices can address", p.Entries)
	}
	return p.build()
}

// Build makes the matrix alone.
func (p Problem) Build() (*sparse.CSR, error) {
	s, err := p.System()
	return s.A, err
}

// matrixOnly is the builder of a family that has no right-hand side and no side data.
func matrixOnly(fill func(*sparse.Builder, param.Values)) builder {
	return func(n int, v param.Values) (System, error) {
		b := sparse.NewBuilder(n, n)
		fill(b, v)
		a, err := b.Build()
		return System{A: a}, err
	}
}

func perRow(entries int64) func(param.Values) (int, int64) {
	return func(v param.Values) (int, int64) { return v.Int("n"), entries * int64(v.Int("n")) }
}

func onGrid(dimensions int, entries int64) func(param.Values) (int, int64) {
	return func(v param.Values) (int, int64) {
		n := points(v.Int("m"), dimensions)
		return n, entries * int64(n)
	}
}

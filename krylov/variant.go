package krylov

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
)

// A Variant names a solver, with its parameters if it has any: "left", "gmres:restart=50".
type Variant string

// Traits are what a grid needs to know of a solver.
type Traits struct {
	// Products is the number of products by A in an iteration, those of a restart
	// aside. Zero means 2. Scores and limits count two products as one iteration.
	Products int
	// Symmetric is set if the solver is meant only for a symmetric A.
	Symmetric bool
	// Left is set if its residual is ‖M⁻¹r‖/‖M⁻¹b‖, not ‖r‖/‖b‖.
	Left bool
	// Minimises is set if each iterate has the least residual in its Krylov space, so
	// that the residual cannot grow in exact arithmetic.
	Minimises bool
	// Estimates is set if its residual is not that of its iterate even in exact
	// arithmetic, but a bound or an estimate.
	Estimates bool
	// Vectors returns the most vectors of length n that a solve holds, under any
	// stopping test, given [Request.MaxIter]. It is never nil from [Variant.Traits].
	Vectors func(n, maxIter int) int
}

// Limit returns the most iterations on a system of size n, given [Request.MaxIter]:
// maxIter itself, or if that is 0, as many as take 2n products.
func (t Traits) Limit(n, maxIter int) int {
	products := cmp.Or(t.Products, 2)
	return cmp.Or(maxIter, (2*n+products-1)/products)
}

// Variants lists the built-in solvers, then the registered ones.
func Variants() (all []Variant) {
	for _, d := range definitions() {
		all = append(all, d.variant)
	}
	return all
}

// Defaults lists the three variants of the paper's grid.
func Defaults() (three []Variant) {
	for _, d := range builtIn {
		if d.paper {
			three = append(three, d.variant)
		}
	}
	return three
}

// Parse returns the solver for a name with optional parameters, such as
// "GMRES:restart=50". The result has only the parameters that differ from their
// defaults, so two spellings of one solver get one name.
func Parse(spec string) (Variant, error) {
	name, settings, _ := strings.Cut(spec, ":")
	d, values, err := find(strings.ToLower(strings.TrimSpace(name)), settings)
	if err != nil {
		return "", err
	}
	return Variant(d.spell(string(d.variant), ":", values)), nil
}

// Check returns an error, which lists the valid names or parameters, if v is not a solver.
func (v Variant) Check() error {
	_, _, err := v.definition()
	return err
}

// Title returns the solver's name as a heading.
func (v Variant) Title() string {
	if d, values, err := v.definition(); err == nil {
		return d.spell(d.title, " ", values)
	}
	return string(v)
}

// Family returns the method of which a built-in solver is a form, such as "CGS" or
// "GMRES". It is "" for any other name.
func (v Variant) Family() string {
	d, _, _ := v.definition()
	return d.family
}

// Traits returns what is known of the solver. Those of an invalid name are Conventional's.
func (v Variant) Traits() Traits {
	d, values, err := v.definition()
	if err != nil {
		d = builtIn[0]
	}
	t := d.traits
	t.Vectors = func(n, maxIter int) int {
		n = max(n, 1)
		return d.vectors(n, d.traits.Limit(n, maxIter), values) + 1 // the stopping test's
	}
	return t
}

func (v Variant) definition() (definition, param.Values, error) {
	name, settings, _ := strings.Cut(string(v), ":")
	return find(name, settings)
}

func find(name, settings string) (definition, param.Values, error) {
	all := definitions()
	if name == string(Native) {
		all = []definition{native}
	}
	i := slices.IndexFunc(all, func(d definition) bool { return string(d.variant) == name })
	if i < 0 {
		return definition{}, nil, fmt.Errorf("unknown variant %q; the variants are %s, and native for an outside library's own", name, join(Variants()))
	}
	values, err := param.Parse(all[i].params, settings)
	if err != nil {
		return definition{}, nil, fmt.Errorf("%s: %w", name, err)
	}
	return all[i], values, nil
}

func (d definition) spell(name, separator string, values param.Values) string {
	return strings.Join(append([]string{name}, param.Changed(d.params, values)...), separator)
}

func join[S ~string](names []S) string {
	parts := make([]string, len(names))
	for i, name := range names {
		parts[i] = string(name)
	}
	return strings.Join(parts, ", ")
}

package krylov

import (
	"fmt"
	"slices"
	"strings"
)

// A Variant is an algorithm with its initial shadow residual vector (ISRV).
type Variant string

// The variants. The first three make the paper's grid; the last two switch the
// direction of the preconditioned system (Theorem 1).
const (
	Conventional      Variant = "conventional"       // Algorithm 2 with r♭₀ = r₀
	Left              Variant = "left"               // Algorithm 3 with r♯₀ = M⁻¹r₀
	Improved1         Variant = "improved1"          // Algorithm 4 with r♯₀ = M⁻¹r₀ (ISRV1)
	Improved2         Variant = "improved2"          // Algorithm 5 with r♯₀ = M⁻¹r₀
	Improved1ISRV2    Variant = "improved1-isrv2"    // Algorithm 4 with r♯₀ = Mᵀr₀
	ConventionalISRV9 Variant = "conventional-isrv9" // Algorithm 2 with r♭₀ = M⁻ᵀM⁻¹r₀
)

type definition struct {
	variant Variant
	title   string
	paper   bool // it is in the paper's grid, and so a default
	run     func(*solver)
}

var definitions = []definition{
	{Conventional, "Conventional", true, func(s *solver) { conventional(s, s.shadow(s.copyOfB)) }},
	{Left, "Left", true, left},
	{Improved1, "Improved1", true, func(s *solver) { improved1(s, nil) }},
	{Improved2, "Improved2", false, improved2},
	{Improved1ISRV2, "Improved1-ISRV2", false, func(s *solver) { improved1(s, s.shadow(s.isrv2)) }},
	{ConventionalISRV9, "Conventional-ISRV9", false, func(s *solver) { conventional(s, s.shadow(s.isrv9)) }},
}

// Variants lists all the variants.
func Variants() []Variant {
	all := make([]Variant, len(definitions))
	for i, d := range definitions {
		all[i] = d.variant
	}
	return all
}

// Defaults lists the three variants of the paper's grid.
func Defaults() (three []Variant) {
	for _, d := range definitions {
		if d.paper {
			three = append(three, d.variant)
		}
	}
	return three
}

func (v Variant) definition() (definition, error) {
	if i := slices.IndexFunc(definitions, func(d definition) bool { return d.variant == v }); i >= 0 {
		return definitions[i], nil
	}
	return definition{}, fmt.Errorf("unknown variant %q; the variants are %s", string(v), join(Variants()))
}

// Check returns an error, which lists the valid names, if v is not a variant.
func (v Variant) Check() error {
	_, err := v.definition()
	return err
}

// Title returns the variant's name as a heading.
func (v Variant) Title() string {
	if d, err := v.definition(); err == nil {
		return d.title
	}
	return string(v)
}

func join[S ~string](names []S) string {
	parts := make([]string, len(names))
	for i, name := range names {
		parts[i] = string(name)
	}
	return strings.Join(parts, ", ")
}

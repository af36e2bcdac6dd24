package krylov

import "github.com/pcgsgrid/pcgsgrid/internal/param"

// The variants of CGS. The first three make the paper's grid; the last two switch the
// direction of the preconditioned system (Theorem 1).
const (
	Conventional      Variant = "conventional"       // Algorithm 2 with r♭₀ = r₀
	Left              Variant = "left"               // Algorithm 3 with r♯₀ = M⁻¹r₀
	Improved1         Variant = "improved1"          // Algorithm 4 with r♯₀ = M⁻¹r₀ (ISRV1)
	Improved2         Variant = "improved2"          // Algorithm 5 with r♯₀ = M⁻¹r₀
	Improved1ISRV2    Variant = "improved1-isrv2"    // Algorithm 4 with r♯₀ = Mᵀr₀
	ConventionalISRV9 Variant = "conventional-isrv9" // Algorithm 2 with r♭₀ = M⁻ᵀM⁻¹r₀
)

// The other solvers. Both forms of GMRES take a parameter, as in "gmres:restart=50".
const (
	BiCGStab         Variant = "bicgstab"          // preconditioned from the right
	BiCGStabLeft     Variant = "bicgstab-left"     // preconditioned from the left
	BiCGStabImproved Variant = "bicgstab-improved" // α and β of the left system, ω and r of the right
	GPBiCG           Variant = "gpbicg"            // preconditioned from the right
	TFQMR            Variant = "tfqmr"             // preconditioned from the right
	GMRES            Variant = "gmres"             // flexible, preconditioned from the right
	GMRESLeft        Variant = "gmres-left"        // preconditioned from the left
	CG               Variant = "cg"                // for a symmetric A
	MINRES           Variant = "minres"            // for a symmetric A that may be indefinite
)

// Native stands for an outside library's own solver. It is a valid name in a grid, but not
// among [Variants], since this package cannot run it.
const Native Variant = "native"

var native = definition{variant: Native, title: "Native", traits: Traits{Products: 2}, vectors: fixed(2), run: func(*solver) {
	panic(abort("native is an outside library's own solver"))
}}

// A definition is all that is known of a solver.
type definition struct {
	variant Variant
	title   string
	family  string
	paper   bool // it is in the paper's grid, and so a default
	traits  Traits
	params  []param.Param
	vectors func(n, limit int, params param.Values) int // those of the loop, with x
	run     func(*solver)
}

var builtIn = []definition{
	{Conventional, "Conventional", "CGS", true, Traits{Products: 2}, nil, fixed(7), func(s *solver) { conventional(s, s.shadow(s.copyOfB)) }},
	{Left, "Left", "CGS", true, Traits{Products: 2, Left: true}, nil, fixed(7), left},
	{Improved1, "Improved1", "CGS", true, Traits{Products: 2}, nil, fixed(7), func(s *solver) { improved1(s, nil) }},
	{Improved2, "Improved2", "CGS", false, Traits{Products: 2}, nil, fixed(8), improved2},
	{Improved1ISRV2, "Improved1-ISRV2", "CGS", false, Traits{Products: 2}, nil, fixed(7), func(s *solver) { improved1(s, s.shadow(s.isrv2)) }},
	{ConventionalISRV9, "Conventional-ISRV9", "CGS", false, Traits{Products: 2}, nil, fixed(8), func(s *solver) { conventional(s, s.shadow(s.isrv9)) }},
	{BiCGStab, "BiCGStab", "BiCGStab", false, Traits{Products: 2}, nil, fixed(7), bicgstab},
	{BiCGStabLeft, "BiCGStab-Left", "BiCGStab", false, Traits{Products: 2, Left: true}, nil, fixed(7), bicgstabLeft},
	{BiCGStabImproved, "BiCGStab-Improved", "BiCGStab", false, Traits{Products: 2}, nil, fixed(7), bicgstabImproved},
	{GPBiCG, "GPBiCG", "GPBiCG", false, Traits{Products: 2}, nil, fixed(12), func(s *solver) { gpbicg(s, (*solver).zetaAndEta) }},
	{TFQMR, "TFQMR", "TFQMR", false, Traits{Products: 2, Estimates: true}, nil, fixed(9), tfqmr},
	{GMRES, "GMRES", "GMRES", false, Traits{Products: 1, Minimises: true}, restartParams, cycleVectors(2, 3), gmres},
	{GMRESLeft, "GMRES-Left", "GMRES", false, Traits{Products: 1, Minimises: true, Left: true}, restartParams, cycleVectors(1, 4), gmresLeft},
	{CG, "CG", "CG", false, Traits{Products: 1, Symmetric: true}, nil, fixed(6), cg},
	{MINRES, "MINRES", "MINRES", false, Traits{Products: 1, Symmetric: true}, nil, fixed(12), minres},
}

func fixed(vectors int) func(int, int, param.Values) int {
	return func(int, int, param.Values) int { return vectors }
}

package krylov

// GPBiCGWithoutEta is GPBiCG with η held at 0.
const GPBiCGWithoutEta Variant = "gpbicg-without-eta"

// BuiltIn lists the solvers that no test has registered.
var BuiltIn = Variants() // before any init

func init() {
	registry.all = append(registry.all, definition{variant: GPBiCGWithoutEta, vectors: fixed(12), run: func(s *solver) {
		gpbicg(s, func(s *solver, t, kt, _ []float64) (zeta, eta float64) { return s.omega(kt, t), 0 })
	}})
}

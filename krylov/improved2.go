package krylov

// improved2 is Algorithm 5, whose loop is Algorithm 2's with r♭₀ = M⁻ᵀr♯₀.
func improved2(s *solver) {
	conventional(s, s.solveT(s.shadow(s.isrv1)))
}

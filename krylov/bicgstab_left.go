package krylov

// bicgstabLeft is van der Vorst's BiCGStab (see bicgstab) on the left-preconditioned
// system M⁻¹Ax = M⁻¹b, with r♯₀ = M⁻¹r₀. Like left, it only ever sees r⁺ = M⁻¹r.
func bicgstabLeft(s *solver) {
	x, r := s.X, s.isrv1() // r⁺₀ = M⁻¹b
	p, q, v, t := s.vector(), s.vector(), s.vector(), s.vector()
	half := r // s⁺ₖ takes the place of r⁺ₖ
	shadow, normMb := s.shadowFrom(r), s.norm(r)
	rho, beta, omega := s.dot(shadow, r), 0.0, 0.0

	for s.next() {
		s.fold(p, r, beta, p, -omega, v)        // p⁺ₖ = r⁺ₖ + β(p⁺ₖ₋₁ − ωM⁻¹Ap⁺ₖ₋₁)
		s.mul(q, p)                             // q = Ap⁺ₖ
		s.solve(v, q)                           // v = M⁻¹Ap⁺ₖ
		alpha := s.alpha(rho, s.dot(shadow, v)) // αₖ = (r♯₀, r⁺ₖ) / (r♯₀, M⁻¹Ap⁺ₖ)
		s.sum(half, r, -alpha, v)               // s⁺ₖ = r⁺ₖ − αM⁻¹Ap⁺ₖ
		s.mul(q, half)                          // q = As⁺ₖ
		s.solve(t, q)                           // t = M⁻¹As⁺ₖ
		omega = s.omega(t, half)                // ωₖ = (t, s⁺ₖ) / (t, t)
		s.addTwo(x, alpha, p, omega, half)      // xₖ₊₁ = xₖ + αp⁺ₖ + ωs⁺ₖ
		normR := s.reduce(r, omega, t)          // r⁺ₖ₊₁ = s⁺ₖ − ωt
		if s.stops(normR/normMb, nil) {
			return
		}
		beta, rho = s.stabilisedBeta(s.dot(shadow, r), rho, "ω", omega) // βₖ = (α/ω)(r♯₀, r⁺ₖ₊₁) / (r♯₀, r⁺ₖ)
	}
}

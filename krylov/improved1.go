package krylov

// improved1 is Algorithm 4. It has Left's α and β, but updates r itself and
// solves for M⁻¹r afresh, so it can stop on ‖r‖. A nil shadow means M⁻¹r₀.
func improved1(s *solver, shadow []float64) {
	x, r, z := s.X, s.copyOfB(), s.isrv1() // z = M⁻¹r₀
	p, q, t := s.vector(), s.vector(), s.vector()
	u, v, w := q, z, z // each takes the place of a vector that is no longer needed
	if shadow == nil {
		shadow = s.shadowFrom(z)
	}
	normB, normMb := s.norm(r), s.norm(z)
	preconditioned := func() float64 { return s.norm(z) / normMb }
	rho, beta := s.dot(shadow, z), 0.0

	for s.next() {
		s.directions(u, p, z, beta, q)          // u⁺ₖ = M⁻¹rₖ + βq⁺ₖ₋₁; p⁺ₖ = u⁺ₖ + β(q⁺ₖ₋₁ + βp⁺ₖ₋₁)
		s.mul(t, p)                             // t = Ap⁺ₖ
		s.solve(v, t)                           // v = M⁻¹Ap⁺ₖ
		alpha := s.alpha(rho, s.dot(shadow, v)) // αₖ = (r♯₀, M⁻¹rₖ) / (r♯₀, M⁻¹Ap⁺ₖ)
		s.advanceAndAdd(q, w, x, u, alpha, v)   // q⁺ₖ = u⁺ₖ − αM⁻¹Ap⁺ₖ; w = u⁺ₖ + q⁺ₖ; xₖ₊₁ = xₖ + αw
		s.mul(t, w)                             // t = A(u⁺ₖ + q⁺ₖ)
		normR := s.reduce(r, alpha, t)          // rₖ₊₁ = rₖ − αA(u⁺ₖ + q⁺ₖ)
		s.solve(z, r)                           // z = M⁻¹rₖ₊₁
		if s.stops(normR/normB, preconditioned) {
			return
		}
		beta, rho = s.beta(s.dot(shadow, z), rho) // βₖ = (r♯₀, M⁻¹rₖ₊₁) / (r♯₀, M⁻¹rₖ)
	}
}

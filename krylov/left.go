package krylov

// left is Algorithm 3: CGS on the left-preconditioned system M⁻¹Ax = M⁻¹b. It
// only ever sees r⁺ = M⁻¹r, so its stopping test says little about b − Ax.
func left(s *solver) {
	x, r := s.X, s.isrv1() // r⁺₀ = M⁻¹b
	p, q, t, v := s.vector(), s.vector(), s.vector(), s.vector()
	u, w := q, v // each takes the place of a vector that is no longer needed
	shadow, normMb := s.shadowFrom(r), s.norm(r)
	rho, beta := s.dot(shadow, r), 0.0

	for s.next() {
		s.directions(u, p, r, beta, q)                         // u⁺ₖ = r⁺ₖ + βq⁺ₖ₋₁; p⁺ₖ = u⁺ₖ + β(q⁺ₖ₋₁ + βp⁺ₖ₋₁)
		s.mul(t, p)                                            // t = Ap⁺ₖ
		s.solve(v, t)                                          // v = M⁻¹Ap⁺ₖ
		alpha := s.alpha(rho, s.dot(shadow, v))                // αₖ = (r♯₀, r⁺ₖ) / (r♯₀, M⁻¹Ap⁺ₖ)
		s.advanceAndAdd(q, w, x, u, alpha, v)                  // q⁺ₖ = u⁺ₖ − αM⁻¹Ap⁺ₖ; w = u⁺ₖ + q⁺ₖ; xₖ₊₁ = xₖ + αw
		s.mul(t, w)                                            // t = A(u⁺ₖ + q⁺ₖ)
		s.solve(v, t)                                          // v = M⁻¹A(u⁺ₖ + q⁺ₖ)
		normR, next := s.reduceAndProject(r, alpha, v, shadow) // r⁺ₖ₊₁ = r⁺ₖ − αM⁻¹A(u⁺ₖ + q⁺ₖ); next = (r♯₀, r⁺ₖ₊₁)
		if s.stops(normR/normMb, nil) {
			return
		}
		beta, rho = s.beta(next, rho) // βₖ = (r♯₀, r⁺ₖ₊₁) / (r♯₀, r⁺ₖ)
	}
}

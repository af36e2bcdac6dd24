package krylov

// conventional is Algorithm 2: CGS on the right-preconditioned system
// (AM⁻¹)(Mx) = b, with the shadow residual r♭₀.
func conventional(s *solver, shadow []float64) {
	x, r := s.X, s.copyOfB()
	p, q, y, v := s.vector(), s.vector(), s.vector(), s.vector()
	u, w := q, v // each takes the place of a vector that is no longer needed
	normB := s.norm(r)
	rho, beta := s.dot(shadow, r), 0.0

	for s.next() {
		s.directions(u, p, r, beta, q)                         // uₖ = rₖ + βqₖ₋₁; pₖ = uₖ + β(qₖ₋₁ + βpₖ₋₁)
		s.solve(y, p)                                          // y = M⁻¹pₖ
		s.mul(v, y)                                            // v = AM⁻¹pₖ
		alpha := s.alpha(rho, s.dot(shadow, v))                // αₖ = (r♭₀, rₖ) / (r♭₀, AM⁻¹pₖ)
		s.advance(q, w, u, alpha, v)                           // qₖ = uₖ − αAM⁻¹pₖ; w = uₖ + qₖ
		s.solve(y, w)                                          // y = M⁻¹(uₖ + qₖ)
		s.mul(v, y)                                            // v = AM⁻¹(uₖ + qₖ)
		s.addScaled(x, alpha, y)                               // xₖ₊₁ = xₖ + αM⁻¹(uₖ + qₖ)
		normR, next := s.reduceAndProject(r, alpha, v, shadow) // rₖ₊₁ = rₖ − αAM⁻¹(uₖ + qₖ); next = (r♭₀, rₖ₊₁)
		if s.stops(normR/normB, nil) {
			return
		}
		beta, rho = s.beta(next, rho) // βₖ = (r♭₀, rₖ₊₁) / (r♭₀, rₖ)
	}
}

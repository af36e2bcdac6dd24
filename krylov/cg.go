package krylov

// cg is the preconditioned conjugate gradient method. Its theory needs A and M to
// be symmetric and definite, each of either sign. It often converges without that,
// so it goes on regardless, and says what it saw only if it fails.
//
// M. R. Hestenes and E. Stiefel, "Methods of conjugate gradients for solving linear
// systems", J. Res. Nat. Bur. Standards 49 (1952).
func cg(s *solver) {
	x, r, z := s.X, s.copyOfB(), s.isrv1() // z = M⁻¹r₀
	p, q := s.vector(), z                  // q takes the place of z, once that is in p
	a, m := s.spdChecks()
	defer s.addFindings(a, m)
	normB, preconditioned := s.norm(r), s.preconditionedResidual(z, r)
	rho, beta := m.dot(r, z), 0.0

	for s.next() {
		s.sum(p, z, beta, p)               // pₖ = M⁻¹rₖ + βpₖ₋₁
		s.mul(q, p)                        // q = Apₖ
		alpha := s.alpha(rho, a.dot(p, q)) // αₖ = (rₖ, M⁻¹rₖ) / (pₖ, Apₖ)
		s.addScaled(x, alpha, p)           // xₖ₊₁ = xₖ + αpₖ
		normR := s.reduce(r, alpha, q)     // rₖ₊₁ = rₖ − αApₖ
		if s.stops(normR/normB, preconditioned) {
			return
		}
		s.solve(z, r)                        // z = M⁻¹rₖ₊₁
		beta, rho = s.beta(m.dot(r, z), rho) // βₖ = (rₖ₊₁, M⁻¹rₖ₊₁) / (rₖ, M⁻¹rₖ)
	}
}

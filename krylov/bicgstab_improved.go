package krylov

// bicgstabImproved is to BiCGStab what improved1 is to CGS. It has α and β of the
// left-preconditioned system, and ω and r of the right, so it can stop on ‖r‖.
//
// The form is S. Itoh's, as in the manual of the library Xabclib.
func bicgstabImproved(s *solver) {
	x, r, z := s.X, s.copyOfB(), s.isrv1() // z = M⁻¹r₀
	p, q, v := s.vector(), s.vector(), s.vector()
	half, y, t := r, z, q // each takes the place of a vector that is no longer needed
	shadow, normB := s.shadowFrom(z), s.norm(r)
	preconditioned := s.preconditionedResidual(z, r)
	rho, beta, omega := s.dot(shadow, z), 0.0, 0.0

	for s.next() {
		s.fold(p, z, beta, p, -omega, v)        // p⁺ₖ = M⁻¹rₖ + β(p⁺ₖ₋₁ − ωM⁻¹Ap⁺ₖ₋₁)
		s.mul(q, p)                             // q = Ap⁺ₖ
		s.solve(v, q)                           // v = M⁻¹Ap⁺ₖ
		alpha := s.alpha(rho, s.dot(shadow, v)) // αₖ = (r♯₀, M⁻¹rₖ) / (r♯₀, M⁻¹Ap⁺ₖ)
		s.sum(half, r, -alpha, q)               // sₖ = rₖ − αAp⁺ₖ
		s.sum(y, z, -alpha, v)                  // y = M⁻¹rₖ − αM⁻¹Ap⁺ₖ, which stands for M⁻¹sₖ
		s.mul(t, y)                             // t = Ay
		omega = s.omega(t, half)                // ωₖ = (t, sₖ) / (t, t)
		s.addTwo(x, alpha, p, omega, y)         // xₖ₊₁ = xₖ + αp⁺ₖ + ωy
		normR := s.reduce(r, omega, t)          // rₖ₊₁ = sₖ − ωt
		if s.stops(normR/normB, preconditioned) {
			return
		}
		s.solve(z, r)                                                   // z = M⁻¹rₖ₊₁
		beta, rho = s.stabilisedBeta(s.dot(shadow, z), rho, "ω", omega) // βₖ = (α/ω)(r♯₀, M⁻¹rₖ₊₁) / (r♯₀, M⁻¹rₖ)
	}
}

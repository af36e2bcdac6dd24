package krylov

// bicgstab is BiCGStab on the right-preconditioned system (AM⁻¹)(Mx) = b, with the
// shadow residual r♭₀ = r₀.
//
// H. A. van der Vorst, "Bi-CGSTAB: a fast and smoothly converging variant of Bi-CG
// for the solution of nonsymmetric linear systems", SIAM J. Sci. Stat. Comput. 13 (1992).
func bicgstab(s *solver) {
	x, r, shadow := s.X, s.copyOfB(), s.shadowOrB()
	p, v, t, y, z := s.vector(), s.vector(), s.vector(), s.vector(), s.vector()
	half := r // sₖ takes the place of rₖ
	normB := s.norm(r)
	rho, beta, omega := s.dot(shadow, r), 0.0, 0.0

	for s.next() {
		s.fold(p, r, beta, p, -omega, v)        // pₖ = rₖ + β(pₖ₋₁ − ωAM⁻¹pₖ₋₁)
		s.solve(y, p)                           // y = M⁻¹pₖ
		s.mul(v, y)                             // v = AM⁻¹pₖ
		alpha := s.alpha(rho, s.dot(shadow, v)) // αₖ = (r♭₀, rₖ) / (r♭₀, AM⁻¹pₖ)
		s.sum(half, r, -alpha, v)               // sₖ = rₖ − αAM⁻¹pₖ
		s.solve(z, half)                        // z = M⁻¹sₖ
		s.mul(t, z)                             // t = AM⁻¹sₖ
		omega = s.omega(t, half)                // ωₖ = (t, sₖ) / (t, t)
		s.addTwo(x, alpha, y, omega, z)         // xₖ₊₁ = xₖ + αM⁻¹pₖ + ωM⁻¹sₖ
		normR := s.reduce(r, omega, t)          // rₖ₊₁ = sₖ − ωt
		if s.stops(normR/normB, nil) {
			return
		}
		beta, rho = s.stabilisedBeta(s.dot(shadow, r), rho, "ω", omega) // βₖ = (α/ω)(r♭₀, rₖ₊₁) / (r♭₀, rₖ)
	}
}

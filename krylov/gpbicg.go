package krylov

// gpbicg is GPBiCG on the right-preconditioned system, with K = AM⁻¹ and r♭₀ = r₀.
// Where BiCGStab minimises the residual over ω, it does so over two scalars, ζ and η.
//
// A hat marks what A takes to a vector: Aŵ = w, Aŷ = y and Aẑ = g. These follow
// the same recurrences, so x needs no third solve, and M need not be linear.
//
// S.-L. Zhang, "GPBi-CG: generalized product-type methods based on Bi-CG for
// solving nonsymmetric linear systems", SIAM J. Sci. Comput. 18 (1997).
func gpbicg(s *solver, minimise func(s *solver, t, kt, y []float64) (zeta, eta float64)) {
	x, r, shadow := s.X, s.copyOfB(), s.shadowOrB()
	p, mp, kp, mt, kt := s.vector(), s.vector(), s.vector(), s.vector(), s.vector()
	u, g, zHat := s.vector(), s.vector(), s.vector()
	t, w, y, wHat, yHat := r, kt, s.vector(), mt, s.vector() // t, w and ŵ take the place of vectors that are no longer needed
	normB := s.norm(r)
	rho, beta := s.dot(shadow, r), 0.0

	for s.next() {
		s.fold(p, r, beta, p, -1, u)             // pₖ = rₖ + β(pₖ₋₁ − uₖ₋₁)
		s.solve(mp, p)                           // M⁻¹pₖ
		s.mul(kp, mp)                            // Kpₖ
		alpha := s.alpha(rho, s.dot(shadow, kp)) // αₖ = (r♭₀, rₖ) / (r♭₀, Kpₖ)
		s.fold(y, g, alpha, kp, -1, w)           // yₖ = gₖ₋₁ + α(Kpₖ − wₖ₋₁), where gₖ₋₁ = tₖ₋₁ − rₖ
		s.fold(yHat, zHat, alpha, mp, -1, wHat)  // ŷₖ = ẑₖ₋₁ + α(M⁻¹pₖ − ŵₖ₋₁)
		s.sum(t, r, -alpha, kp)                  // tₖ = rₖ − αKpₖ
		s.solve(mt, t)                           // M⁻¹tₖ
		s.mul(kt, mt)                            // Ktₖ
		zeta, eta := minimise(s, t, kt, y)       // ζₖ and ηₖ minimise ‖tₖ − ζKtₖ − ηyₖ‖
		s.sum(u, g, beta, u)                     // gₖ₋₁ + βuₖ₋₁
		s.combine(u, zeta, kp, eta, u)           // uₖ = ζKpₖ + η(gₖ₋₁ + βuₖ₋₁)
		s.combine(g, zeta, kt, eta, y)           // gₖ = ζKtₖ + ηyₖ
		s.combine(zHat, zeta, mt, eta, yHat)     // ẑₖ = ζM⁻¹tₖ + ηŷₖ
		s.addTwo(x, alpha, mp, 1, zHat)          // xₖ₊₁ = xₖ + αM⁻¹pₖ + ẑₖ
		normR := s.reduce(r, 1, g)               // rₖ₊₁ = tₖ − gₖ
		if s.stops(normR/normB, nil) {
			return
		}
		beta, rho = s.stabilisedBeta(s.dot(shadow, r), rho, "ζ", zeta) // βₖ = (α/ζ)(r♭₀, rₖ₊₁) / (r♭₀, rₖ)
		s.sum(w, kt, beta, kp)                                         // wₖ = Ktₖ + βKpₖ
		s.sum(wHat, mt, beta, mp)                                      // ŵₖ = M⁻¹tₖ + βM⁻¹pₖ
	}
}

// zetaAndEta minimises ‖t − ζKt − ηy‖. It eliminates η from the normal equations,
// since their determinant, a fourth power, would overflow far sooner. η is 0 in the
// first iteration, and wherever y adds no direction to Kt.
func (s *solver) zetaAndEta(t, kt, y []float64) (zeta, eta float64) {
	ktT, ktKt := s.dotAndSquare(kt, t)
	if ktKt == 0 { // as in omega
		return 0, 0
	}
	if s.Iterations > 1 {
		if yT, yY := s.dotAndSquare(y, t); yY != 0 {
			yKt := s.dot(y, kt)
			c := s.ratio("η", yKt, yY)
			if pivot := ktKt - float64(c*yKt); pivot != 0 {
				zeta = s.ratio("ζ", ktT-float64(c*yT), pivot)
				return zeta, s.ratio("η", yT-float64(zeta*yKt), yY)
			}
		}
	}
	return s.ratio("ζ", ktT, ktKt), 0
}

package krylov

import "math"

// minres is the minimal residual method, for a symmetric A that may be indefinite. M must be
// symmetric and definite, of either sign. Each iterate has the least residual in the norm of
// M⁻¹. The stopping test is on the 2-norm, as for the other solvers, so r has a recurrence too.
//
// C. C. Paige and M. A. Saunders, "Solution of sparse indefinite systems of linear
// equations", SIAM J. Numer. Anal. 12 (1975).
func minres(s *solver) {
	x, r, normB := s.X, s.copyOfB(), s.norm(s.B)
	v, vOld, q := s.copyOfB(), s.vector(), s.vector() // Lanczos vectors, orthonormal under M⁻¹
	z, zNext := s.isrv1(), s.vector()                 // ±M⁻¹v
	w, wOld := s.vector(), s.vector()
	a, m := s.minresChecks()
	defer s.addFindings(a, m)
	square := m.dot(v, z)
	sign, beta := math.Copysign(1, square), math.Sqrt(math.Abs(square))
	qr := tridiagonalQR{cos: -1, phiBar: beta}

	for s.next() {
		s.mustNormalise(sign * square)
		s.divide(v, beta)
		s.divide(z, sign*beta)
		s.mul(q, z)
		alpha := a.dot(z, q)                // αₖ = (zₖ, Azₖ)
		s.addTwo(q, -beta, vOld, -alpha, v) // βₖ₊₁vₖ₊₁ = Azₖ − βₖvₖ₋₁ − αₖvₖ
		s.solve(zNext, q)
		square = m.dot(q, zNext)
		beta = math.Sqrt(math.Abs(square))
		s.lastAlpha, s.lastBeta = alpha, beta

		epsilon, delta, gamma, phi := qr.addColumn(alpha, beta)
		step := s.ratio("the step φ/γ", phi, gamma)
		s.combine(wOld, -epsilon, wOld, -delta, w)
		s.combine(wOld, 1/gamma, wOld, 1/gamma, z) // wₖ = (zₖ − εₖwₖ₋₂ − δₖwₖ₋₁)/γₖ
		s.addScaled(x, phi, wOld)                  // xₖ = xₖ₋₁ + φₖwₖ
		s.combine(r, qr.sin*qr.sin, r, -step, q)   // rₖ = sₖ²rₖ₋₁ − (φₖ/γₖ)βₖ₊₁vₖ₊₁
		if s.stops(s.norm(r)/normB, nil) {
			return
		}
		vOld, v, q = v, q, vOld
		z, zNext = zNext, z
		w, wOld = wOld, w
	}
}

// mustNormalise ends the solve unless a Lanczos vector's squared norm is positive.
func (s *solver) mustNormalise(square float64) {
	s.mustBeFinite(square, "(v, M⁻¹v)")
	if square == 0 {
		s.breakDown("(v, M⁻¹v) is 0")
	}
	if square < 0 {
		s.breakDown("MINRES needs a definite M, and (v, M⁻¹v) has changed its sign")
	}
}

// A tridiagonalQR factors the Lanczos matrix column by column, by reflections [c s; s −c].
type tridiagonalQR struct {
	cos, sin          float64 // of the last reflection
	epsilon, deltaBar float64 // what the reflection before it has made of the next column's β
	phiBar            float64 // the norm of the residual
}

// addColumn takes the column whose diagonal entry is alpha, with beta below it. It returns the
// column of R from the top, and the new entry of the right-hand side.
func (t *tridiagonalQR) addColumn(alpha, beta float64) (epsilon, delta, gamma, phi float64) {
	epsilon = t.epsilon
	delta = float64(t.cos*t.deltaBar) + float64(t.sin*alpha)
	gammaBar := float64(t.sin*t.deltaBar) - float64(t.cos*alpha)
	t.epsilon, t.deltaBar = t.sin*beta, -t.cos*beta
	t.cos, t.sin, gamma = rotation(gammaBar, beta)
	phi, t.phiBar = t.cos*t.phiBar, t.sin*t.phiBar
	return epsilon, delta, gamma, phi
}

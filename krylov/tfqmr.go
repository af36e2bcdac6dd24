package krylov

import "math"

// tfqmr is TFQMR on the right-preconditioned system, with K = AM⁻¹ and r♭₀ = r₀. It
// takes each step of CGS in two halves, and lets x follow each only as far as
// minimises the quasi-residual τ. r is the residual of CGS, not that of x.
//
// The weights of the halves are √(‖rₖ‖‖rₖ₊₁‖) and ‖rₖ₊₁‖, as in PETSc. The first only
// stands for the norm of the residual between the two, so the √(m + 1)·τ on which it
// stops after m halves estimates ‖b − Ax‖, and is no strict bound.
//
// R. W. Freund, "A transpose-free quasi-minimal residual algorithm for
// non-Hermitian linear systems", SIAM J. Sci. Comput. 14 (1993).
func tfqmr(s *solver) {
	x, r, shadow := s.X, s.copyOfB(), s.shadowOrB()
	q, mu, ku, mq, kq, v, d := s.vector(), s.vector(), s.vector(), s.vector(), s.vector(), s.vector(), s.vector()
	u := q // it takes the place of a vector that is no longer needed
	normB := s.norm(r)
	rho, beta := s.dot(shadow, r), 0.0
	normR, tau, lag := 1.0, 1.0, 0.0 // the norms are relative to ‖b‖

	// d leads from x to the iterate of CGS, which has just moved by αy.
	follow := func(alpha float64, y []float64, weight float64) {
		cos, sin, _ := rotation(tau, weight)
		s.combine(d, lag, d, alpha, y) // dₘ = sin²ₘ₋₁·dₘ₋₁ + αy
		s.addScaled(x, cos*cos, d)     // xₘ = xₘ₋₁ + cos²ₘ·dₘ
		tau, lag = tau*sin, sin*sin    // τₘ = sinₘ·τₘ₋₁
	}

	for s.next() {
		s.sum(u, r, beta, q)                    // uₖ = rₖ + βqₖ₋₁
		s.solve(mu, u)                          // M⁻¹uₖ
		s.mul(ku, mu)                           // Kuₖ
		s.fold(v, ku, beta, kq, beta, v)        // vₖ = Kuₖ + β(Kqₖ₋₁ + βvₖ₋₁), which is Kpₖ
		alpha := s.alpha(rho, s.dot(shadow, v)) // αₖ = (r♭₀, rₖ) / (r♭₀, vₖ)
		s.sum(q, u, -alpha, v)                  // qₖ = uₖ − αvₖ
		s.solve(mq, q)                          // M⁻¹qₖ
		s.mul(kq, mq)                           // Kqₖ
		s.addScaled(r, -alpha, ku)              // rₖ − αKuₖ
		next := s.reduce(r, alpha, kq) / normB  // rₖ₊₁ = rₖ − αKuₖ − αKqₖ
		s.mustBeFinite(next, "the residual norm")
		follow(alpha, mu, math.Sqrt(normR)*math.Sqrt(next))
		follow(alpha, mq, next)
		normR = next
		if s.stops(math.Sqrt(float64(2*s.Iterations+1))*tau, nil) {
			return
		}
		beta, rho = s.beta(s.dot(shadow, r), rho) // βₖ = (r♭₀, rₖ₊₁) / (r♭₀, rₖ)
	}
}

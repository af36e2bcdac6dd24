package krylov

// gmres is restarted GMRES on the right-preconditioned system. It is flexible: it
// keeps each zⱼ = M⁻¹vⱼ, so that AZ = VH holds even if M is no fixed linear operator.
// A cycle's iterate is x + Zy, where y minimises ‖b − A(x + Zy)‖ = ‖‖r‖e₁ − Hy‖.
//
// Y. Saad and M. H. Schultz, "GMRES: a generalized minimal residual algorithm for
// solving nonsymmetric linear systems", SIAM J. Sci. Stat. Comput. 7 (1986), and
// Y. Saad, "A flexible inner-outer preconditioned GMRES algorithm", SIAM J. Sci.
// Comput. 14 (1993).
func gmres(s *solver) {
	c := s.newCycle(true)
	defer c.finish()
	x, v, z := s.X, c.v, c.z
	s.assign(v[0], s.B)
	normB := c.open() // v₀ = b/‖b‖

	for s.next() {
		if c.over() {
			c.close()                  // x = x + Zy
			s.mul(v[0], x)             // Ax
			s.sum(v[0], s.B, -1, v[0]) // r = b − Ax
			c.open()                   // v₀ = r/‖r‖
		}
		if c.solved() {
			return
		}
		j := c.steps
		s.solve(z[j], v[j]) // zⱼ = M⁻¹vⱼ
		s.mul(v[j+1], z[j]) // w = Azⱼ
		normR := c.extend() // hⱼ₊₁,ⱼvⱼ₊₁ = w − Σ hᵢⱼvᵢ; ‖r‖ = min ‖‖r₀‖e₁ − Hy‖
		if s.stops(normR/normB, nil) {
			return
		}
	}
}

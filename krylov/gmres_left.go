package krylov

// gmresLeft is Saad and Schultz's restarted GMRES (see gmres) on the
// left-preconditioned system M⁻¹Ax = M⁻¹b, which is PETSc's default solver. A cycle's
// iterate is x + Vy, where y minimises the norm of r⁺ = M⁻¹r, not that of r.
func gmresLeft(s *solver) {
	c := s.newCycle(false)
	defer c.finish()
	x, v, t := s.X, c.v, s.vector()
	s.solve(v[0], s.B)
	normMb := c.open() // v₀ = M⁻¹b/‖M⁻¹b‖

	for s.next() {
		if c.over() {
			c.close()            // x = x + Vy
			s.mul(t, x)          // Ax
			s.sum(t, s.B, -1, t) // r = b − Ax
			s.solve(v[0], t)     // r⁺ = M⁻¹r
			c.open()             // v₀ = r⁺/‖r⁺‖
		}
		if c.solved() {
			return
		}
		j := c.steps
		s.mul(t, v[j])      // t = Avⱼ
		s.solve(v[j+1], t)  // w = M⁻¹Avⱼ
		normR := c.extend() // hⱼ₊₁,ⱼvⱼ₊₁ = w − Σ hᵢⱼvᵢ; ‖r⁺‖ = min ‖‖r⁺₀‖e₁ − Hy‖
		if s.stops(normR/normMb, nil) {
			return
		}
	}
}

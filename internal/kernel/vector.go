package kernel

import "math"

// stride is the number of partial sums in a reduction, and so the number of
// elements that the assembly takes at a time. Element i goes to sum i mod stride.
const stride = 8

type partialSums [stride]float64

func (s *partialSums) total() float64 {
	return ((s[0] + s[4]) + (s[1] + s[5])) + ((s[2] + s[6]) + (s[3] + s[7]))
}

func (s *partialSums) set(low, high quad) {
	low.store(s[:], 0)
	high.store(s[:], 4)
}

// whole returns how many leading elements of n make whole strides. A plain loop takes the rest.
func whole(n int) int { return n &^ (stride - 1) }

// assemblyPart returns how many leading elements of n the assembly handles.
func assemblyPart(n int) int {
	if useAVX2 {
		return whole(n)
	}
	return 0
}

// Directions sets u = r + βq and p = u + β(q + βp).
func Directions(u, p, r []float64, beta float64, q []float64) {
	p, r, q = p[:len(u)], r[:len(u)], q[:len(u)]
	done := whole(len(u))
	if useAVX2 && done > 0 {
		directionsAVX2(&u[0], &p[0], &r[0], &q[0], beta, done)
	} else {
		for i := 0; i < done; i += 4 {
			qi := load(q, i)
			ui := load(r, i).plus(qi.times(beta))
			pi := ui.plus(qi.plus(load(p, i).times(beta)).times(beta))
			ui.store(u, i)
			pi.store(p, i)
		}
	}
	for i := done; i < len(u); i++ {
		qi := q[i]
		ui := r[i] + float64(beta*qi)
		u[i], p[i] = ui, ui+float64(beta*(qi+float64(beta*p[i])))
	}
}

// Advance sets q = u − αv and w = u + q. Each element of u and v is read before
// that of q or w is written, so either result may be the very slice u or v, as
// when the variants pass u as q and v as w. q and w must differ, and no two
// slices may overlap in part.
func Advance(q, w, u []float64, alpha float64, v []float64) {
	w, u, v = w[:len(q)], u[:len(q)], v[:len(q)]
	done := whole(len(q))
	if useAVX2 && done > 0 {
		advanceAVX2(&q[0], &w[0], &u[0], &v[0], alpha, done)
	} else {
		for i := 0; i < done; i += 4 {
			ui := load(u, i)
			qi := ui.minus(load(v, i).times(alpha))
			qi.store(q, i)
			ui.plus(qi).store(w, i)
		}
	}
	for i := done; i < len(q); i++ {
		ui := u[i]
		qi := ui - float64(alpha*v[i])
		q[i], w[i] = qi, ui+qi
	}
}

// AdvanceAndAdd is [Advance], and then x = x + αw.
func AdvanceAndAdd(q, w, x, u []float64, alpha float64, v []float64) {
	w, x, u, v = w[:len(q)], x[:len(q)], u[:len(q)], v[:len(q)]
	done := assemblyPart(len(q))
	if done > 0 {
		advanceAndAddAVX2(&q[0], &w[0], &x[0], &u[0], &v[0], alpha, done)
	}
	Advance(q[done:], w[done:], u[done:], alpha, v[done:])
	AddScaled(x[done:], alpha, w[done:])
}

// AddScaled sets y = y + αx.
func AddScaled(y []float64, alpha float64, x []float64) {
	x = x[:len(y)]
	done := whole(len(y))
	if useAVX2 && done > 0 {
		addScaledAVX2(&y[0], &x[0], alpha, done)
	} else {
		for i := 0; i < done; i += 4 {
			load(y, i).plus(load(x, i).times(alpha)).store(y, i)
		}
	}
	for i := done; i < len(y); i++ {
		y[i] += float64(alpha * x[i])
	}
}

// Reduce sets r = r − αv and returns the new ‖r‖.
func Reduce(r []float64, alpha float64, v []float64) float64 {
	v = v[:len(r)]
	var s partialSums
	done := whole(len(r))
	if useAVX2 && done > 0 {
		reduceAVX2(&s, &r[0], &v[0], alpha, done)
	} else {
		var low, high quad
		for i := 0; i < done; i += stride {
			ri := load(r, i).minus(load(v, i).times(alpha))
			ri.store(r, i)
			low = low.plus(ri.each(ri))
			ri = load(r, i+4).minus(load(v, i+4).times(alpha))
			ri.store(r, i+4)
			high = high.plus(ri.each(ri))
		}
		s.set(low, high)
	}
	for i := done; i < len(r); i++ {
		ri := r[i] - float64(alpha*v[i])
		r[i] = ri
		s[uint(i)%stride] += float64(ri * ri)
	}
	return root(s.total(), r)
}

// Scale sets yᵢ = dᵢxᵢ.
func Scale(y, d, x []float64) {
	d, x = d[:len(y)], x[:len(y)]
	done := whole(len(y))
	if useAVX2 && done > 0 {
		scaleAVX2(&[maxLanes]*float64{&y[0]}, &[maxLanes]*float64{&x[0]}, 1, &d[0], done)
	} else {
		for i := 0; i < done; i += 4 {
			load(d, i).each(load(x, i)).store(y, i)
		}
	}
	for i := done; i < len(y); i++ {
		y[i] = d[i] * x[i]
	}
}

// Dot returns (x, y).
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	var s partialSums
	done := whole(len(x))
	if useAVX2 && done > 0 {
		dotAVX2(&s, &x[0], &y[0], done)
	} else {
		var low, high quad
		for i := 0; i < done; i += 4 { // Both halves at once would push a sum out of the registers.
			if terms := load(x, i).each(load(y, i)); i%stride == 0 {
				low = low.plus(terms)
			} else {
				high = high.plus(terms)
			}
		}
		s.set(low, high)
	}
	for i := done; i < len(x); i++ {
		s[uint(i)%stride] += float64(x[i] * y[i])
	}
	return s.total()
}

// Norm returns ‖x‖, even where its square overflows or underflows.
func Norm(x []float64) float64 { return root(Dot(x, x), x) }

// root returns ‖x‖ from the plain sum of its squares. A sum near either end of
// the range is taken again on x scaled by a power of two, so that an underflow
// cannot pass for convergence.
func root(squares float64, x []float64) float64 {
	var scale float64
	switch {
	case squares < 0x1p-800:
		scale = 0x1p600
	case squares > math.MaxFloat64:
		scale = 0x1p-600
	default:
		return math.Sqrt(squares)
	}
	var s partialSums
	for i, v := range x {
		v *= scale
		s[uint(i)%stride] += float64(v * v)
	}
	return math.Sqrt(s.total()) / scale
}

// Distance returns ‖x − y‖/‖y‖, or 0 if x = y, and overwrites x.
func Distance(x, y []float64) float64 {
	if d := Reduce(x, 1, y); d != 0 {
		return d / Norm(y)
	}
	return 0
}

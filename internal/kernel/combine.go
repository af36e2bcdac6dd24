package kernel

// The updates and sums of several vectors in one pass. Each reads element i of
// every operand before it writes element i of the result, so the result may be
// the very slice of an operand.

// Combine sets z = αx + βy.
func Combine(z []float64, alpha float64, x []float64, beta float64, y []float64) {
	x, y = x[:len(z)], y[:len(z)]
	done := whole(len(z))
	if useAVX2 && done > 0 {
		combineAVX2(&z[0], &x[0], &y[0], alpha, beta, done)
	} else {
		for i := 0; i < done; i += 4 {
			load(x, i).times(alpha).plus(load(y, i).times(beta)).store(z, i)
		}
	}
	for i := done; i < len(z); i++ {
		z[i] = float64(alpha*x[i]) + float64(beta*y[i])
	}
}

// Fold sets z = w + α(x + βy).
func Fold(z, w []float64, alpha float64, x []float64, beta float64, y []float64) {
	w, x, y = w[:len(z)], x[:len(z)], y[:len(z)]
	done := whole(len(z))
	if useAVX2 && done > 0 {
		foldAVX2(&z[0], &w[0], &x[0], &y[0], alpha, beta, done)
	} else {
		for i := 0; i < done; i += 4 {
			load(w, i).plus(load(x, i).plus(load(y, i).times(beta)).times(alpha)).store(z, i)
		}
	}
	for i := done; i < len(z); i++ {
		z[i] = w[i] + float64(alpha*(x[i]+float64(beta*y[i])))
	}
}

// AddTwo sets z = z + (αx + βy).
func AddTwo(z []float64, alpha float64, x []float64, beta float64, y []float64) {
	x, y = x[:len(z)], y[:len(z)]
	done := whole(len(z))
	if useAVX2 && done > 0 {
		addTwoAVX2(&z[0], &x[0], &y[0], alpha, beta, done)
	} else {
		for i := 0; i < done; i += 4 {
			load(z, i).plus(load(x, i).times(alpha).plus(load(y, i).times(beta))).store(z, i)
		}
	}
	for i := done; i < len(z); i++ {
		z[i] += float64(alpha*x[i]) + float64(beta*y[i])
	}
}

// Divide sets y = x/α, even where 1/α overflows.
func Divide(y, x []float64, alpha float64) {
	x = x[:len(y)]
	done := assemblyPart(len(y))
	if done > 0 {
		divideAVX2(&y[0], &x[0], alpha, done)
	}
	for i := done; i < len(y); i++ {
		y[i] = x[i] / alpha
	}
}

// DotAndSquare returns (x, y) and (x, x).
func DotAndSquare(x, y []float64) (float64, float64) {
	if !useAVX2 { // sixteen sums would not fit in the registers
		return Dot(x, y), Dot(x, x)
	}
	y = y[:len(x)]
	var xy, xx partialSums
	done := whole(len(x))
	if done > 0 {
		dotAndSquareAVX2(&xy, &xx, &x[0], &y[0], done)
	}
	for i := done; i < len(x); i++ {
		xy[uint(i)%stride] += float64(x[i] * y[i])
		xx[uint(i)%stride] += float64(x[i] * x[i])
	}
	return xy.total(), xx.total()
}

// ReduceAndDot sets r = r − αv and returns (r, y) for the new r. It is one step of
// modified Gram-Schmidt with the start of the next. y must not be r.
func ReduceAndDot(r []float64, alpha float64, v, y []float64) float64 {
	v, y = v[:len(r)], y[:len(r)]
	var s partialSums
	done := whole(len(r))
	if useAVX2 && done > 0 {
		reduceAndDotAVX2(&s, new(partialSums), &r[0], &v[0], &y[0], alpha, done)
	} else {
		var low, high quad
		for i := 0; i < done; i += stride {
			ri := load(r, i).minus(load(v, i).times(alpha))
			ri.store(r, i)
			low = low.plus(ri.each(load(y, i)))
			ri = load(r, i+4).minus(load(v, i+4).times(alpha))
			ri.store(r, i+4)
			high = high.plus(ri.each(load(y, i+4)))
		}
		s.set(low, high)
	}
	for i := done; i < len(r); i++ {
		ri := r[i] - float64(alpha*v[i])
		r[i] = ri
		s[uint(i)%stride] += float64(ri * y[i])
	}
	return s.total()
}

// ReduceAndProject is [Reduce], and also returns (r, y) for the new r. y must not be r.
func ReduceAndProject(r []float64, alpha float64, v, y []float64) (norm, dot float64) {
	done := assemblyPart(len(r))
	if done == 0 { // sixteen sums would not fit in the registers
		return Reduce(r, alpha, v), Dot(r, y)
	}
	v, y = v[:len(r)], y[:len(r)]
	var ry, rr partialSums
	reduceAndDotAVX2(&ry, &rr, &r[0], &v[0], &y[0], alpha, done)
	for i := done; i < len(r); i++ {
		r[i] -= float64(alpha * v[i])
		ry[uint(i)%stride] += float64(r[i] * y[i])
		rr[uint(i)%stride] += float64(r[i] * r[i])
	}
	return root(rr.total(), r), ry.total()
}

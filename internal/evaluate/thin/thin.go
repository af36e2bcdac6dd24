// Package thin records the course of a solve in bounded memory, for plotting.
package thin

import (
	"math"
	"slices"
)

type sample struct {
	iteration int
	norm      float64
}

const maxStretches = 32

// A Recorder keeps the lowest and highest residual in each of up to 32 equal
// stretches of iterations, and samples of the true residual.
type Recorder struct {
	stretches  [][2]sample // the lowest and highest of each
	width      int
	truth      []sample
	nextSample int
	nextDepth  float64
}

// NewRecorder returns an empty record.
func NewRecorder() *Recorder {
	return &Recorder{stretches: make([][2]sample, 0, maxStretches), width: 1, truth: make([]sample, 0, 64), nextSample: 1, nextDepth: 0.01}
}

// Add records the recurrence's residual, and calls trueResidual if a sample is
// due: at intervals that grow by half, and whenever the recurrence claims two
// more digits, which is where the two norms part.
func (r *Recorder) Add(iteration int, residual float64, trueResidual func() float64) {
	if !finite(residual) {
		return
	}
	if iteration > r.width*maxStretches {
		for k := range maxStretches / 2 {
			r.stretches[k] = widen(r.stretches[2*k], r.stretches[2*k+1])
		}
		r.stretches, r.width = r.stretches[:maxStretches/2], 2*r.width
	}
	s := sample{iteration, residual}
	if k := (iteration - 1) / r.width; k < len(r.stretches) {
		r.stretches[k] = widen(r.stretches[k], [2]sample{s, s})
	} else {
		r.stretches = append(r.stretches, [2]sample{s, s})
	}
	if iteration >= r.nextSample || residual < r.nextDepth && r.nextDepth > 1e-20 {
		r.truth = append(r.truth, sample{iteration, trueResidual()})
		r.nextSample, r.nextDepth = iteration+1+iteration/2, min(r.nextDepth, residual/100)
	}
}

func widen(a, b [2]sample) [2]sample {
	if b[0].norm < a[0].norm {
		a[0] = b[0]
	}
	if b[1].norm > a[1].norm {
		a[1] = b[1]
	}
	return a
}

// Curves closes the record with the solve's final norms. Each point is an iteration
// and the base-10 logarithm of a norm, to two decimals.
func (r *Recorder) Curves(iterations int, residual, trueResidual float64) (recurrence, truth [][2]float64) {
	return plotted(append(flatten(r.stretches), sample{iterations, residual})), plotted(append(r.truth, sample{iterations, trueResidual}))
}

func flatten(stretches [][2]sample) (samples []sample) {
	for _, s := range stretches {
		samples = append(samples, s[0], s[1])
	}
	return samples
}

// plotted orders samples and takes logarithms. It leaves out NaN and infinity,
// and gives 0 the logarithm of the least positive number.
func plotted(samples []sample) [][2]float64 {
	samples = slices.DeleteFunc(samples, func(s sample) bool { return !finite(s.norm) })
	slices.SortStableFunc(samples, func(a, b sample) int { return a.iteration - b.iteration })
	samples = slices.CompactFunc(samples, func(a, b sample) bool { return a.iteration == b.iteration })
	points := make([][2]float64, len(samples))
	for k, s := range samples {
		points[k] = [2]float64{float64(s.iteration), math.Round(100*max(math.Log10(s.norm), -324)) / 100}
	}
	return points
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

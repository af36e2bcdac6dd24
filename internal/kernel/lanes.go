package kernel

import (
	"reflect"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

const (
	quartet = sparse.MaxLanes // the lanes in a register of AVX2
	widest  = 2 * quartet     // and in one of AVX-512
)

// MaxLanes is the most that [Lanes] returns on any processor.
const MaxLanes = widest

// Lanes returns how many lanes one call of op may be given. A user's operator is
// promised no more than [sparse.MaxLanes], even if all it does is to call one of ours.
func Lanes(op sparse.Operator) int {
	if code(op) == wideCode {
		return MostLanes()
	}
	return sparse.MaxLanes
}

// MostLanes is the most that [Lanes] returns on this processor.
func MostLanes() int {
	if useAVX512 {
		return widest
	}
	return quartet
}

// Wide marks an operator that takes [MaxLanes] lanes where the processor has AVX-512,
// provided that the operators which it calls do.
func Wide(op sparse.Operator, calls ...sparse.Operator) sparse.Operator {
	for _, inner := range calls {
		if code(inner) != wideCode {
			return op
		}
	}
	return (&wide{op}).apply
}

// A function has no room for a mark, but all values of one method share their code.
type wide struct{ op sparse.Operator }

func (w *wide) apply(lanes []*sparse.Lane) { w.op(lanes) }

var wideCode = code(new(wide).apply)

func code(op sparse.Operator) uintptr { return reflect.ValueOf(op).Pointer() }

// Diagonal returns the operator that multiplies element by element. Interleaving would cost
// more than it shares. The assembly walks four lanes side by side, which draws more from
// memory than one at a time. In Go they take turns on each part of d while it is in cache.
func Diagonal(d []float64) sparse.Operator {
	const part = 2048
	return Wide(func(lanes []*sparse.Lane) {
		for _, l := range lanes {
			mustFit(len(d), len(d), Block{l.Dst, 1}, Block{l.Dst, 1}, Block{l.Src, 1})
			l.Work += int64(len(d))
		}
		done := assemblyPart(len(d))
		if done > 0 {
			for four := range slices.Chunk(lanes, quartet) {
				y, x := pointers(four)
				scaleAVX2(&y, &x, len(four), &d[0], done)
			}
		}
		for i := done; i < len(d); i += part {
			for _, l := range lanes {
				Scale(l.Dst[i:min(i+part, len(d))], d[i:], l.Src[i:])
			}
		}
	})
}

package allowance

import (
	"slices"
	"unsafe"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// smallClaim is less than the margin that [Limit.Holds] leaves, and not worth a look at the heap.
const smallClaim = 4 << 20

// A refusal is the value with which [Claim] panics.
type refusal struct{ err *cause.Error }

func (r refusal) Error() string { return r.err.Error() }

// Claim comes before a set-up allocates a large block. If that cannot fit, it unwinds to
// [Refusable], since the inner loops that grow a factor have no error to return.
func Claim(bytes int64) {
	if bytes < smallClaim || fits(heapBytes(), bytes) {
		return
	}
	if held := Held(); !fits(held, bytes) {
		panic(refusal{cause.Errorf(score.CauseMemory, "the set-up needs a further %s in one piece beside %s, and %s", Size(float64(bytes)), Size(float64(held)), Memory())})
	}
}

// Grow is [slices.Grow] with a [Claim], for a slice that is large already. It leaves a small one to append.
func Grow[T any](s []T, more int) []T {
	var element T
	bytes := int64(len(s)) * int64(unsafe.Sizeof(element))
	if cap(s)-len(s) >= more || bytes < smallClaim {
		return s
	}
	Claim(bytes + bytes/4)
	return slices.Grow(s, more)
}

func fits(held, bytes int64) bool { return Memory().Holds(float64(held+bytes)) && hasGap(bytes) }

// Refusable calls a set-up, and returns the refusal of a [Claim] in it as its error.
func Refusable[T any](build func() (T, error)) (built T, err error) {
	defer func() {
		switch p := recover().(type) {
		case nil:
		case refusal:
			err = p.err
		default:
			panic(p)
		}
	}()
	return build()
}

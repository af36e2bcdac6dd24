package ledger

// A Footprint lets a method, which embeds it under an unexported name, say how much
// memory it may take without making that part of the released API.
type Footprint struct {
	bytes func(rows int, stored int64) int64
}

// NewFootprint returns the footprint whose estimate is the given function.
func NewFootprint(bytes func(rows int, stored int64) int64) Footprint { return Footprint{bytes} }

func (f Footprint) footprint() Footprint { return f }

// Bytes estimates the most memory that a method takes to build and hold M for a
// matrix of the given size, without the matrix itself and the solvers' vectors. A
// method with a fill limit is taken at that limit, and a user's own to be as
// large as two copies of A.
func Bytes(method interface{ footprint() Footprint }, rows int, stored int64) int64 {
	if f := method.footprint(); f.bytes != nil {
		return f.bytes(rows, stored)
	}
	return 24*stored + 64*int64(rows)
}

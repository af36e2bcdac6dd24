package export

import (
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/realform"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
)

// Input is what a script must know of the user's system.
type Input struct {
	// A, B and Side are the files of the matrix, of b, and of the coordinates or the modes. Each is
	// empty if there is none, or if the script cannot read it. Column is that of b, from 0.
	A, B, Side string
	Column     int
	// NeedsB is set if A·1 will not do for b. Singular is set if A is.
	NeedsB, Singular bool
	// Complex is set if A and b are read as complex.
	Complex bool
	// RandomX is set if b is to be made from a random x, and not from ones.
	RandomX bool
	// Block is the number of unknowns at a node. Coords and Modes say which of those there are.
	Block         int
	Coords, Modes bool
	// SumA and SumB are the sums of the sizes of the entries, by which the script knows that it has read the same.
	SumA, SumB float64

	ownB bool
}

// NoFiles returns the input of a script that is for several systems.
func NoFiles(f structure.Facts, singular bool) Input {
	return Input{NeedsB: singular, Singular: singular, Block: max(f.Block, 1), Modes: f.Modes > 0, Coords: f.Modes == 0 && f.Dimensions > 1 && f.Dimensions == f.Block}
}

// NewInput takes the arguments that name a problem to "grid solve".
func NewInput(args []string, p grid.Problem, f structure.Facts) Input {
	in := NoFiles(f, false)
	in.NeedsB, in.ownB = p.B != nil, p.B != nil
	a, b, vectors := p.A, p.B, []string{".mtx", ".mtx.gz", ".mtx.bz2", ".npy", ".txt", ".csv", ".dat"}
	if p.Complex { // NumPy reads few of the ways to write a complex number as text
		a, b, vectors = realform.Moduli(a), realform.VectorModuli(b), vectors[:4]
	}
	_, _, val := a.Arrays()
	in.Complex, in.SumA, in.SumB = p.Complex, sumOfSizes(val), sumOfSizes(b)
	if len(args) == 0 {
		return in
	}
	in.A = readable(args[0], ".mtx", ".mtx.gz", ".mtx.bz2", ".npz")
	for k := 1; k < len(args); k++ {
		switch word, value, _ := strings.Cut(args[k], "="); {
		case word == "--rhs" && k+1 < len(args):
			k++
			in.B = readable(args[k], vectors...)
		case word == "column":
			column, _ := strconv.Atoi(value)
			in.Column = column - 1
		case word == "coords" && in.Coords, word == "modes":
			in.Side = readable(value, vectors...)
		case !slices.Contains([]string{"coords", "block", "fields", "null", "pmat"}, word):
			in.A = "" // it may change what is read
		}
	}
	return in
}

func sumOfSizes(x []float64) (sum float64) {
	for _, v := range x {
		sum += math.Abs(v)
	}
	return min(sum, math.MaxFloat64)
}

// readable returns a path if it names a regular file with one of the extensions, and else "".
func readable(path string, extensions ...string) string {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || !utf8.ValidString(path) || !slices.ContainsFunc(extensions, func(e string) bool { return strings.HasSuffix(path, e) }) {
		return ""
	}
	return path
}

// TakesSide reports whether the script for a preconditioner reads coordinates or modes.
func (in Input) TakesSide(p Python) bool { return p.Modes && (in.Coords || in.Modes) }

// Defaults returns the files that the script for a preconditioner reads when it is given none, or nil if
// it cannot read all of the user's. An empty name stands for b = A·1.
func (in Input) Defaults(p Python) []string {
	if in.A == "" || in.ownB && in.B == "" || in.TakesSide(p) && in.Side == "" {
		return nil
	}
	switch {
	case in.TakesSide(p):
		return []string{in.A, in.B, in.Side}
	case in.ownB:
		return []string{in.A, in.B}
	}
	return []string{in.A}
}

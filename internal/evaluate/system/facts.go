package system

import (
	"context"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/prepare/matching"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/internal/symmetry"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// Facts describe a matrix that was read.
type Facts struct {
	// Hash is the SHA-256 of the entries, whatever file or format they came from.
	Hash string `json:"hash"`
	// RHSHash is that of the user's own right-hand side, if there is one.
	RHSHash string `json:"rhs_hash,omitempty"`
	// ExactHash is that of the user's own exact solution, if there is one.
	ExactHash string `json:"exact_hash,omitempty"`
	N         int    `json:"n"`
	NNZ       int    `json:"nnz"`
	Stored    int    `json:"stored"`
	// PatternSymmetry is the share of the nonzeros off the diagonal whose mirror
	// image is nonzero, and ValueSymmetry the share whose image is equal (or conjugate, if that share is larger).
	PatternSymmetry float64 `json:"pattern_symmetry"`
	ValueSymmetry   float64 `json:"value_symmetry"`
	// Symmetric is set if each aᵢⱼ equals aⱼᵢ to rounding: within 1e-13 of its own size, or of √|aᵢᵢaⱼⱼ|.
	Symmetric bool `json:"symmetric,omitempty"`
	// DominantRows counts the rows with 0 < |aᵢᵢ| ≥ Σⱼ≠ᵢ|aᵢⱼ|, up to rounding.
	DominantRows int `json:"dominant_rows"`
	// ZeroDiagonal counts the rows whose diagonal entry is zero or missing.
	ZeroDiagonal int `json:"zero_diagonal"`
	// RankDeficit is N less the structural rank: the most nonzeros that a permutation
	// can put on the diagonal.
	RankDeficit int `json:"rank_deficit,omitempty"`
	// RowDecades is the base-10 logarithm, to one decimal, of the size of the largest
	// row over that of the smallest nonzero one. A row's size is its largest entry's.
	RowDecades float64 `json:"row_decades,omitempty"`
	// Picture has a bit for each of PictureSize² blocks of the matrix, row by row
	// from the low bit of the first byte. It is set if the block has a nonzero.
	Picture     []byte `json:"picture"`
	PictureSize int    `json:"picture_size"`
	// Complex is set for a complex system, which built-in methods solve in its real form. Stored
	// and Symmetric are then those of that form, so the latter means Hermitian. All else is of the complex matrix.
	Complex bool `json:"complex,omitempty"`
	// OneTriangle is set if the matrix may be half of the symmetric one that is meant.
	OneTriangle bool `json:"one_triangle,omitempty"`
	// PmatStored is Stored for the matrix from which M is built, if that is not A.
	PmatStored int `json:"pmat_stored,omitempty"`
	// Side describes the side data, given or found.
	Side structure.Facts `json:"side,omitzero"`
}

// Order returns the length of the solvers' vectors: N, or 2N for a complex system.
func (f *Facts) Order() int {
	if f.Complex {
		return 2 * f.N
	}
	return f.N
}

const largestPicture = 96

// newFacts describes a square matrix. Its only error is the context's.
func newFacts(ctx context.Context, a *sparse.CSR) (*Facts, error) {
	n, _ := a.Dims()
	side := min(n, largestPicture)
	f := &Facts{
		Hash: HashMatrix(a), N: n, NNZ: a.NNZ(), Stored: a.Stored(),
		Picture: make([]byte, (side*side+7)/8), PictureSize: side,
	}
	if sizes := slices.DeleteFunc(RowSizes(a), func(s float64) bool { return s == 0 || !(s <= math.MaxFloat64) }); len(sizes) > 0 {
		f.RowDecades = math.Round(10*(float64(math.Log10(slices.Max(sizes)))-float64(math.Log10(slices.Min(sizes))))) / 10
	}
	var offDiagonal, mirrored, equal int
	f.Symmetric = symmetry.Holds(a, a.Diagonal())
	for i := range n {
		col, val := a.Row(i)
		diagonal, rest := 0.0, 0.0
		for k, j := range col {
			if val[k] == 0 {
				continue
			}
			bit := i*side/n*side + int(j)*side/n
			f.Picture[bit/8] |= 1 << (bit % 8)
			if int(j) == i {
				diagonal = math.Abs(val[k])
				continue
			}
			rest += math.Abs(val[k])
			offDiagonal++
			image := a.At(int(j), i)
			if image != 0 {
				mirrored++
				if image == val[k] {
					equal++
				}
			}
		}
		if diagonal == 0 {
			f.ZeroDiagonal++
		} else if diagonal >= rest*(1-1e-14) {
			f.DominantRows++
		}
	}
	f.PatternSymmetry, f.ValueSymmetry = 1, 1
	if offDiagonal > 0 {
		f.PatternSymmetry, f.ValueSymmetry = float64(mirrored)/float64(offDiagonal), float64(equal)/float64(offDiagonal)
	}
	if f.ZeroDiagonal > 0 {
		rank, err := matching.StructuralRank(ctx, a)
		if err != nil {
			return nil, err
		}
		f.RankDeficit = n - rank
	}
	return f, nil
}

// withVectors returns the facts of a system on the same matrix, with the user's own b and x, which may be nil.
func (f Facts) withVectors(b, x []float64) *Facts {
	f.RHSHash, f.ExactHash = "", ""
	if b != nil {
		f.RHSHash = HashVector(b)
	}
	if x != nil {
		f.ExactHash = HashVector(x)
	}
	return &f
}

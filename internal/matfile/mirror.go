package matfile

import (
	"fmt"
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/realform"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// mirrorTolerance is the rounding by which an entry may differ from its image, as a share of its
// own size or of √|aᵢᵢaⱼⱼ|. It is that within which the solvers take a matrix for symmetric.
const mirrorTolerance = 1e-13

// mirror fills in the triangle that a square matrix lacks. Where both have a nonzero the
// two must agree, and hadPairs is set. All other nonzeros must lie in one triangle.
func mirror(m parts, symmetry array.Symmetry) (whole parts, hadPairs bool, err error) {
	n, _ := m.re.Dims()
	t := parts{re: m.re.Transpose()}
	if m.im != nil {
		t.im = m.im.Transpose()
	}
	r := mirroring{m: m, symmetry: symmetry, start: make([]int32, 1, n+1)}
	r.col, r.re = make([]int32, 0, 2*m.re.Stored()), make([]float64, 0, 2*m.re.Stored())
	for i := range n {
		own, value := m.row(i)
		other, across := t.row(i)
		for p, q := 0, 0; p < len(own) || q < len(other); {
			j := min(columnAt(own, p), columnAt(other, q))
			var v, w complex128
			isStored := columnAt(own, p) == j
			if isStored {
				v, p = value(p), p+1
			}
			if columnAt(other, q) == j {
				w, q = across(q), q+1
			}
			if err := r.check(i, int(j), v, w); err != nil {
				return parts{}, false, err
			}
			if !isStored || v == 0 && w != 0 {
				v = symmetry.Image(w)
			}
			r.add(j, v)
		}
		r.start = append(r.start, int32(len(r.col)))
	}
	whole.re, err = sparse.NewCSR(n, n, r.start, r.col, r.re)
	if err == nil && m.im != nil {
		whole.im, err = sparse.NewCSR(n, n, r.start, r.col, r.im)
	}
	return whole, r.hadPairs, err
}

func columnAt(col []int32, k int) int32 {
	if k == len(col) {
		return math.MaxInt32
	}
	return col[k]
}

// A mirroring is the matrix with both triangles, as far as it has been made.
type mirroring struct {
	m          parts
	symmetry   array.Symmetry
	start, col []int32
	re, im     []float64
	hadPairs   bool
	// lone is the first nonzero with no image, counted from 1, or zeros.
	lone [2]int
}

func (r *mirroring) add(j int32, v complex128) {
	r.col, r.re = append(r.col, j), append(r.re, real(v))
	if r.m.im != nil {
		r.im = append(r.im, imag(v))
	}
}

// check takes aᵢⱼ = v and aⱼᵢ = w.
func (r *mirroring) check(i, j int, v, w complex128) error {
	switch {
	case v == 0:
	case w != 0:
		r.hadPairs = r.hadPairs || i != j
		return r.checkPair(i, j, v, w)
	case r.lone[0] == 0:
		r.lone = [2]int{i + 1, j + 1}
	case (r.lone[0] < r.lone[1]) != (i < j):
		return fmt.Errorf("both triangles have entries that the other lacks, such as (%d, %d) and (%d, %d)", r.lone[0], r.lone[1], i+1, j+1)
	}
	return nil
}

func (r *mirroring) checkPair(i, j int, v, w complex128) error {
	if v == r.symmetry.Image(w) {
		return nil
	}
	diagonal := float64(math.Sqrt(realform.Abs(r.m.at(i, i))) * math.Sqrt(realform.Abs(r.m.at(j, j))))
	switch {
	case realform.Abs(v-r.symmetry.Image(w)) <= mirrorTolerance*max(realform.Abs(v), diagonal):
		return nil
	case i == j:
		return fmt.Errorf("the diagonal entry (%d, %[1]d) is %s, which is not real", i+1, array.Spell(v))
	}
	return fmt.Errorf("both triangles have entries, and (%d, %d) is %s where (%[2]d, %[1]d) is %[4]s", i+1, j+1, array.Spell(v), array.Spell(w))
}

package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

const panelPitch, panelTarget = 512, 512 * 16

// anyPanel returns a panel, with rows and columns that are adjacent in some places and apart in others.
func anyPanel(rng *rand.Rand) (p Panel, rows, cols []int32) {
	strips := 1 + rng.IntN(50)
	p.Columns = 1 + rng.IntN(1<<rng.IntN(9))
	p.Stride = StripRows * (p.Columns + rng.IntN(2))
	p.Data = testenv.Vector(rng, strips*p.Stride)
	for at := int32(0); len(rows) < StripRows*strips; at += 1 + int32(rng.IntN(6)/5) {
		rows = append(rows, at)
	}
	rows[1], rows[2] = rows[2], rows[1]
	for _, j := range rng.Perm(16)[:StripRows*(1+rng.IntN(min(strips, 4)))] {
		cols = append(cols, int32(j*panelPitch))
	}
	return p, rows, cols
}

func TestSubtractProductFollowsItsDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		p, rows, cols := anyPanel(rng)
		at := func(i, k int) float64 { return p.Data[i/4*p.Stride+4*k+i%4] }
		got := testenv.Vector(rng, panelTarget)
		want := slices.Clone(got)
		for j, col := range cols {
			for i := j &^ 3; i < len(rows); i++ {
				sum := 0.0
				for k := range p.Columns {
					sum += float64(at(i, k) * at(j, k))
				}
				want[rows[i]+col] -= sum
			}
		}
		SubtractProduct(got, rows, cols, p)
		testenv.SameBits(t, "c", got, want)
	}
}

func TestSubtractProductStaysInBounds(t *testing.T) {
	p, inside := Panel{make([]float64, 4), 1, 4}, []int32{0, 1, 2, 3}
	for name, rows := range map[string][]int32{"beyond c": {0, 5, 1, 2}, "before c": {0, -1, 1, 2}, "beyond the panel": {0, 1, 2, 3, 0, 1, 2, 3}} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("a row %s was taken", name)
				}
			}()
			SubtractProduct(make([]float64, 8), rows, inside, p)
		}()
	}
}

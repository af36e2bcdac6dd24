package evaluate

import (
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
)

func TestPmatCountsAsMemory(t *testing.T) {
	p := system.Problem{A: testenv.Dense([]float64{1, 0}, []float64{0, 1})}
	p.Side.Pmat = testenv.Dense([]float64{1, 2}, []float64{0, 1})
	size := SizeOf(testenv.Must(system.Open(t.Context(), p)).Facts)
	if got := size.MatrixBytes(); got != 40*(2+3)+64*2 {
		t.Errorf("the two matrices take %d bytes", got)
	}
	d := method.Description{Bytes: func(_ int, stored int64) int64 { return stored }}
	ofPmat := size.methodBytes(d)
	d.Uses.Pmat = true
	if ofBoth := size.methodBytes(d); ofPmat != 3 || ofBoth != 5 {
		t.Errorf("M is estimated from %d entries, and from %d if it reads both matrices", ofPmat, ofBoth)
	}
}

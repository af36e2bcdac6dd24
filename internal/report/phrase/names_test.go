package phrase

import (
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv/sketch"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

func TestOnlyAWordOfEnglishGetsACapital(t *testing.T) {
	for text, want := range map[string]string{
		"zero pivot": "Zero pivot", "a pivot": "A pivot", "time-outs": "Time-outs", "breakdown: β": "Breakdown: β", "paper's count": "Paper's count",
		"α is NaN": "", "x has 3 entries": "", "scale=match moves rows": "", "mine.py:3: no such name": "", "build() failed": "", "": "",
	} {
		if got := Capital(text); want == "" && got != text || want != "" && got != want {
			t.Errorf("%q becomes %q", text, got)
		}
	}
}

func TestTheTerminalPairsATitleWithWhatIsTyped(t *testing.T) {
	s := sketch.Run("is jacobi lu:order=rcm", "left").Settings
	for _, c := range [][2]string{
		{Titles(s).Cell("is", krylov.Left), "Left with I+S"},
		{Paired(s).Cell("is", krylov.Left), "Left with I+S [is]"},
		{Paired(s).Cell("jacobi", "gmres:restart=5"), "GMRES restart=5 [gmres:restart=5] with Jacobi"},
		{Paired(s).Preconditioner("lu:order=rcm"), "LU order=rcm [lu:order=rcm]"},
		{Paired(s).Cell("ilu0", krylov.Native), "ilu0 (native)"}, // not the run's, and so perhaps not ours
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

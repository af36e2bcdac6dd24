package outdir

import (
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// storeOneCell stores a run of one cell as the night with the given number.
func storeOneCell(t *testing.T, d Dir, night int, status score.Status) *grid.Run {
	s := grid.DefaultSettings()
	s.Preconditioners, s.Variants = s.Preconditioners[:1], s.Variants[:1]
	c := grid.Cell{Preconditioner: s.Preconditioners[0].Name, Variant: s.Variants[0], Status: status, Solve: &grid.Solve{Iterations: 9}}
	started := time.Date(2026, 1, 1+night, 1, 0, 0, 0, time.UTC)
	run := &grid.Run{Format: 1, ID: started.Format(idLayout), Started: started, Settings: s, Rows: []grid.Row{{Name: "a", Cells: []grid.Cell{c}}}}
	if err := atomicfile.Write(d.path("runs", run.ID, jsonFile), run.WriteJSON); err != nil {
		t.Fatal(err)
	}
	return run
}

func TestTheGateLooksBackThirtyRunsAndPastADamagedOne(t *testing.T) {
	for back, want := range map[int]int{3: 1, 30: 1, 31: 0} {
		d := newDir(t)
		storeOneCell(t, d, 0, score.Converged)
		for night := 1; night < back; night++ {
			storeOneCell(t, d, night, score.Unavailable)
		}
		testenv.WriteFiles(t, d.path("runs"), map[string]string{"20260102-010000/" + jsonFile: "{"})
		if got := testenv.Must(d.Regressions(storeOneCell(t, d, back, score.MaxIter))); len(got) != want {
			t.Errorf("with the last verdict %d runs back, got %+v", back, got)
		}
	}
}

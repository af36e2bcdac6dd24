package bench

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
)

func TestAgreementWithTheReference(t *testing.T) {
	matrices := realMatrices(t, 2e8) // those that take seconds
	python, results := testenv.Program(t, "python3"), filepath.Join(t.TempDir(), "results.csv")
	run := testenv.Must(grid.Runner{}.Run(ctx, matrices, grid.DefaultSettings()))
	if err := atomicfile.Write(results, run.WriteCSV); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command(python, filepath.Join(testenv.Shared(t), "check-reference"), results).CombinedOutput()
	t.Logf("%s", out)
	if cells := run.Counts()[0].Cells; err != nil || cells < 27*9 {
		t.Errorf("on %d matrices: %v", cells/9, err)
	}
}

//go:build unix

package bench

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/diagnosis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

var remediesRun = flag.String("remedies.run", "", "follow the remedies of this results.json, whose matrices are plain files, in place of running the grid")

// A remedyTally counts failures, those with a remedy, and those whose first remedy solves the matrix.
// It also counts all the remedies, and those that solve.
type remedyTally struct{ failures, offered, firstSolves, remedies, solving int }

func (t *remedyTally) add(steps diagnosis.Steps, solves func(diagnosis.Remedy) bool) {
	t.failures++
	t.offered += min(len(steps.Remedies), 1)
	for k, r := range steps.Remedies {
		t.remedies++
		if solves(r) {
			t.solving++
			if k == 0 {
				t.firstSolves++
			}
		}
	}
}

// BenchmarkRemedies follows every remedy for the paper's grid on the real matrices. It takes each
// failed cell as the report has it, and as "grid solve" has it alone, and then each unsolved matrix.
// The remedies were chosen on the odd matrices in the order of their names, so the even ones are the test.
func BenchmarkRemedies(b *testing.B) {
	for b.Loop() {
		run, matrices := gridToMend(b)
		names, tallies := slices.Sorted(maps.Keys(matrices)), map[string]*remedyTally{}
		for i, row := range run.Rows {
			half := [...]string{"odd", "even"}[slices.Index(names, row.Name)%2]
			solves := follower(matrices[row.Name])
			add := func(kind string, steps diagnosis.Steps) {
				key := kind + ", " + half
				if tallies[key] == nil {
					tallies[key] = &remedyTally{}
				}
				tallies[key].add(steps, solves)
			}
			result := analysis.ResultOf(run, i, analysis.AnyVariant, analysis.Cost)
			for k := range row.Cells {
				if c := &row.Cells[k]; !c.Solved() && analysis.Evaluated(c) {
					alone := row
					alone.Cells = row.Cells[k : k+1]
					add("cells in the run", diagnosis.ForCell(run.Settings, row, c, result.Best.Cell))
					add("cells alone", diagnosis.ForCell(run.Settings, alone, c, nil))
				}
			}
			if result.Unsolved() {
				add("unsolved matrices", diagnosis.ForRow(run.Settings, row))
			}
		}
		for _, key := range slices.Sorted(maps.Keys(tallies)) {
			t := tallies[key]
			fmt.Printf("%-24s %4d failed, %4d with a remedy; the first solves in %4d (%.1f %%); %d of all %d remedies solve\n",
				key, t.failures, t.offered, t.firstSolves, 100*float64(t.firstSolves)/float64(t.offered), t.solving, t.remedies)
		}
	}
}

// gridToMend returns the run, and its matrices by name.
func gridToMend(b *testing.B) (*grid.Run, map[string]grid.Matrix) {
	byName := map[string]grid.Matrix{}
	if *remediesRun != "" {
		run := testenv.Must(grid.ReadJSON(strings.NewReader(string(testenv.Must(os.ReadFile(*remediesRun))))))
		for _, row := range run.Rows {
			byName[row.Name] = grid.FromFile(row.Args[0])
		}
		return run, byName
	}
	matrices, s := sharedFiles(b, "matrices", "other-matrices"), grid.DefaultSettings()
	for _, m := range matrices {
		byName[m.Name] = m
	}
	s.MaxIter, s.GiveUp = 1000, true
	return testenv.Must(grid.Runner{}.Run(ctx, matrices, s)), byName
}

// follower returns a function that tries a remedy on a matrix, each only once.
func follower(m grid.Matrix) func(diagnosis.Remedy) bool {
	outcomes := map[string]bool{}
	return func(r diagnosis.Remedy) bool {
		command := phrase.SolveCommand([]string{m.Name}, r.Preconditioner, r.Variant, r.Settings)
		if _, tried := outcomes[command]; !tried {
			s := r.Settings
			s.Preconditioners, s.Variants = []precond.Method{method(r.Preconditioner)}, []krylov.Variant{r.Variant}
			c := testenv.Must(grid.Runner{Jobs: 1}.Run(ctx, []grid.Matrix{m}, s)).Cell(0, 0, 0)
			outcomes[command] = c.Solved()
			if !c.Solved() {
				fmt.Printf("%s: %s\n", phrase.Verdict(c), command)
			}
		}
		return outcomes[command]
	}
}

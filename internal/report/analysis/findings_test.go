package analysis

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv/sketch"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

const (
	confirmed = "Superficial: None: the true residual confirms every convergence that was reported."
	untested  = "Rounding: Not tested: --trials K marks the cells whose outcome depends on it."
)

func findings(run *grid.Run) string {
	var lines []string
	for _, f := range Findings(run) {
		lines = append(lines, f.Label+": "+f.Text)
	}
	return strings.TrimSuffix(strings.Join(lines, "\n"), "\n"+untested)
}

func TestFindingsByHand(t *testing.T) {
	const five, m2 = "jacobi ilu0 ssor is ilut", "Not solved: m2. grid advise searches further.\n"
	for name, c := range map[string]struct {
		run  *grid.Run
		want string
	}{
		"the most reliable is not the cheapest": {sketch.Run("jacobi ilu0 ssor", "left", "1 2 9", "1 2 .", ". 2 *"), `Most reliable: ILU(0) solves 3 of 3 matrices.
Cheapest: Jacobi has the least cost in 2 of 3 matrices.
Superficial: 1 cell reported a convergence that the true residual does not confirm.`},
		"doubtful": {sketch.Run("jacobi ilu0", "left improved1", "1? 1? 9 9", "1? 1 9 9", "1? . . ."), `Most reliable: ILU(0) solves 4 of 6 cases (a case is a matrix and a variant).
Cheapest: ILU(0) has the least cost in 3 of 6 cases.
Not solved: m2. grid advise searches further.
Superficial: None.
Doubtful: The true or backward error is too large in 4 of 9 converged cells, in spite of a small residual. They do not count as solved.`},
		"ties": {sketch.Run(five, "left", "1 1 2 2 .", "1 1 2 2 .", "1 1 2 2 3"), `Most reliable: Jacobi, ILU(0) and 2 other preconditioners each solve 3 of 3 matrices.
Cheapest: Jacobi and ILU(0) each have the least cost in 3 of 3 matrices.
` + confirmed},
		"all tie": {sketch.Run(five, "left", "1 2 2 2 2", "1 2 2 2 2", ". . . . ."), `Most reliable: Jacobi, ILU(0) and 3 other preconditioners each solve 2 of 3 matrices.
Cheapest: Jacobi has the least cost in 2 of 3 matrices.
` + m2 + confirmed},
		"solvers": {sketch.Run("jacobi ilu0", "gmres cg", "1 2 3 4", "1 n/a 3 n/a", ". n/a 3 n/a"), `Most reliable: ILU(0) solves 4 of 4 cases (a case is a matrix and a solver).
Cheapest: Jacobi has the least cost in 3 of 4 cases.
Best pair: GMRES with ILU(0) solves 3 of 3 matrices.
In no count: CG does not apply to 2 matrices, such as m1: it is not for such a matrix.
` + confirmed},
		"multigrid that only factorised": {sketch.Run("saamg lu", "left gmres", "2! 2! 1! 1!", "2! . 1! .", "2 2 . .", ". 2 . ."), `Most reliable: SA-AMG solves 6 of 8 cases (a case is a matrix and a solver). Multigrid was a direct solver in 3 of those.
Cheapest: SA-AMG and LU each have the least cost in 3 of 8 cases.
Best pair: GMRES with SA-AMG and Left with SA-AMG each solve 3 of 4 matrices. Multigrid was a direct solver in up to 2 of those.
` + confirmed},
		"a direct solver by name": {sketch.Run("lu", "left", "1!", "2!", "."), "Solved: LU solves 2 of 3 matrices.\n" + m2 + confirmed},
		"CG alone on an unsymmetric matrix": {sketch.Run("jacobi ilu0", "cg", "n/a n/a"),
			"No results: No cell has been evaluated.\nIn no count: CG does not apply to m0: it is not for such a matrix."},
		"many methods that do not apply": {sketch.Run("ic chol schur", "gmres", "n/a n/a 1", "n/a 1 n/a", "1 2 3"), `Most reliable: Cholesky and Schur each solve 2 of 3 matrices.
Cheapest: Cholesky, Schur and IC(0) each have the least cost in 1 of 3 matrices.
In no count: IC(0) does not apply to 2 matrices, Cholesky to 1 and Schur to 1. Each hatched cell says why.
` + confirmed},
		"many pairs tie": {sketch.Run("jacobi ilu0", "gmres bicgstab", "4 3 2 1", "4 3 2 1", "4 3 2 1"), `Most reliable: ILU(0) and Jacobi each solve 6 of 6 cases (a case is a matrix and a solver).
Cheapest: ILU(0) has the least cost in 6 of 6 cases.
Best pair: BiCGStab with ILU(0), GMRES with ILU(0) and 2 other pairs each solve 3 of 3 matrices.
` + confirmed},
		"a row that may yet be solved": {sketch.Run("jacobi ilu0", "left", "1 .", "1 .", ". _"),
			"Most reliable: Jacobi solves 2 of 2 matrices.\nCheapest: Jacobi has the least cost in 2 of 2 matrices.\n" + confirmed},
		"no rival":          {sketch.Run("ilu0", "left", "1", "2", "."), "Solved: ILU(0) solves 2 of 3 matrices.\n" + m2 + confirmed},
		"nothing converged": {sketch.Run("jacobi ilu0", "left", ". .", ". bd", "t/o ."), "Solved: None of 3 matrices.\nNot solved: m0, m1 and m2. grid advise searches further.\nSuperficial: None: no cell reported convergence."},
		"nothing evaluated": {sketch.Run("jacobi ilu0", "left", "_ _", "_ _", "_ _"), "No results: No cell has been evaluated."},
		"no matrix":         {sketch.Run("jacobi", "left"), "No results: No cell has been evaluated."},
		"no whole row":      {sketch.Run("jacobi ilu0", "left", "1 _", "1 _", "_ 1"), "No ranking: No matrix has been evaluated with every preconditioner.\n" + confirmed},
		"one matrix": {sketch.Run("jacobi ilu0 ssor", "left improved1", "1? * 50 40 * _"), `Best choice: Improved1 with ILU(0): cost 40.0, true error 1e-10. Solved by 2 of 5 cells. 1 cell was not evaluated.
Superficial: 2 cells reported a convergence that the true residual does not confirm: 1 with Left and 1 with Improved1.
Doubtful: The true or backward error is too large in 1 of 3 converged cells, in spite of a small residual. It does not count as solved.`},
		"two matrices": {sketch.Run("jacobi ilu0", "left", ". .", "_ _", "bd _"), `Best for m0: Not solved by any of 2 cells. grid advise searches further.
Best for m2: Not solved by the one cell. 1 cell was not evaluated. grid advise searches further.
Superficial: None: no cell reported convergence.`},
		"many variants": {sketch.Run("ilu0", "conventional left improved1 improved2 improved1-isrv2", "* * * * .", ". * . * .", ". * . . ."), `Solved: None of 15 cases (a case is a matrix and a variant).
Not solved: m0, m1 and m2. grid advise searches further.
Superficial: 7 cells reported a convergence that the true residual does not confirm, among them 3 with Left, 2 with Improved2 and 1 with Conventional.`},
	} {
		t.Run(name, func(t *testing.T) { same(t, findings(c.run), c.want) })
	}
}

func TestBestChoiceByHand(t *testing.T) {
	var got []string
	for row := range 5 {
		if o := ResultOf(byHand(), row, 0, Cost); o.Solved > 0 {
			got = append(got, o.Best.Preconditioner)
		} else {
			got = append(got, o.Lack(), o.Sentence(phrase.Titles(byHand().Settings), Cost))
		}
	}
	same(t, strings.Join(got, "|"), "jacobi|ilu0|jacobi|only doubtful answers|Not solved: of 3 cells, 1 converged, to a doubtful answer.|jacobi")

	run := sketch.Run("jacobi ilu0", "conventional left improved1 improved2", "_ . . n/a  _ _ . n/a", "8 2? 1 4  6 . . 3")
	got = nil
	for v := range 4 {
		got = append(got, ResultOf(run, 0, v, Cost).Lack())
	}
	same(t, strings.Join(got, "|"), "not evaluated|none of those evaluated|nothing converged|does not apply")
	same(t, ResultOf(run, 1, 0, Cost).Best.Preconditioner, "ilu0")
	got = nil
	for _, c := range Solved(run, 1, Cost) {
		got = append(got, fmt.Sprint(c.Position, ":", c.Amount))
	}
	same(t, strings.Join(got, " "), "2:1 7:3 3:4 4:6 0:8")
}

func TestOnlyTrialsThatWereDoneAreSpokenOf(t *testing.T) {
	const c, s, u = score.Converged, score.Superficial, score.Unavailable
	run := sketch.Run("jacobi ilu0 ssor", "left", "1 2 3")
	run.Settings.Trials = 3
	check := func(finding, converged, ranges, banner string, trials ...[]score.Status) {
		t.Helper()
		for p, statuses := range trials {
			run.Cell(0, p, 0).Trials = statuses
		}
		all, counts := Findings(run), Counts(run)
		same(t, all[len(all)-1].Text, finding)
		same(t, counts.Lines[0].Values[1].String()+"|"+counts.Ranges+"|"+strings.Join(Banners(run), " "), converged+"|"+ranges+"|"+banner)
	}
	none := []score.Status{u, u, u}
	check("Not tested: no trial has a verdict.", "3", "", "Incomplete: trials not finished in 3 cells.", none, none, none)
	check("The outcome of 1 of 2 cells changes in 1 to 3 trials with b moved in its last place. 1 other cell was not tested.",
		"3 (2–3)", "Ranges span 1 to 3 trials, in which the outcome of 1 cell changes.", "Incomplete: trials not finished in 2 cells.",
		[]score.Status{c, s, c}, []score.Status{c, u, score.Timeout}, none)
	run.Cell(0, 0, 0).DoubtfulTrials = 1
	same(t, Findings(run)[0].Text, "Left with Jacobi: cost 1.00, true error 1e-10, but not solved in 2 of 3 trials. Solved by 3 of 3 cells.")
	all := []score.Status{c, c, c}
	check("The outcome of 1 of 3 cells changes in 3 trials with b moved in its last place.", "3 (3–3)", "Ranges span 3 trials, in which the outcome of 1 cell changes.", "", all, all, all)
	var csv strings.Builder
	if err := run.WriteCSV(&csv); err != nil || !strings.Contains(csv.String(), ",3,1,1e-14,false,") || run.Counts()[0].Fragile != 1 {
		t.Errorf("the trial that became doubtful is not in the counts %+v, or in\n%s", run.Counts(), &csv)
	}
	run.Cell(0, 0, 0).Doubtful = true // and so two trials differ from it
	same(t, fmt.Sprint(cell.Differing(run.Cell(0, 0, 0))), "2")
	run.Cell(0, 0, 0).DoubtfulTrials = 3
	check("The outcome of 0 of 3 cells changes in 3 trials with b moved in its last place.", "3 (3–3)", "Ranges span 3 trials, in which the outcome of 0 cells changes.", "", all, all, all)
}

func TestCountsAndBannersByHand(t *testing.T) {
	run := sketch.Run("jacobi ilu0 ssor", "left", "1 2? 3?", "* t/o .", "1 n/a _", "_ _ _")
	run.Rows[3].Error = "no such file"
	counts := Counts(run)
	var got []string
	for k, column := range counts.Columns {
		got = append(got, counts.Lines[0].Values[k].String()+" "+column.Heading)
	}
	same(t, strings.Join(got, ", "), "7 cells, 4 converged, 1 superficial, 3 problem cases, 1 time-outs, 2 doubtful")
	same(t, strings.Join(Banners(run), " "), "Incomplete: 1 of 4 matrices unavailable and 1 cell not finished. Hatched cells are in no count.")
	run.InProgress = true
	same(t, strings.Join(Banners(run), " "), "Run in progress: 8 of 12 cells done at 00:00:00 UTC. Reload for newer results.")
}

func TestThePapersCountsAndTheRangesStandOnlyBesideTheirVariants(t *testing.T) {
	run := sketch.Run("jacobi ilu0 ssor hybrid is sainv saamg iluc ilut", "left gmres", strings.Repeat("1 * ", 9))
	run.Rows[0].Name, run.Rows[0].Facts = "sherman4", &grid.Facts{N: 1104, NNZ: 3786}
	run.Settings.Trials, run.Cell(0, 0, 0).Trials = 1, []score.Status{score.MaxIter}
	same(t, fmt.Sprint(Counts(run).Lines), "[{left [9 9 (8–9) 0 (0–0) 0 (0–1) 0 0 52 / 159]} {gmres [9 0 9 9 0 0 ]}]")
}

func TestOnlyARunOfGeneratedMatricesIsCalledSo(t *testing.T) {
	run := sketch.Run("jacobi", "left", "1", "1")
	for generated, want := range []int{0, 0, 1} {
		for i := range generated {
			run.Rows[i].Generated = true
		}
		if got := Banners(run); len(got) != want {
			t.Errorf("with %d generated: %q", generated, got)
		}
	}
}

package analysis

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv/sketch"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// The cost of three preconditioners on five matrices, with scores after the slash.
func byHand() *grid.Run {
	return sketch.Run("jacobi ilu0 ssor", "left",
		"10/9 20/6 40/3",
		"80/1 10/8 *",
		"30/5 .    30/7",
		"bd   5?   *",
		"5/9  _    _") // left out
}

func table(r Ranking) string {
	lines := []string{fmt.Sprint(r.Cases, " ", r.Case)}
	for _, e := range r.Entries {
		lines = append(lines, fmt.Sprintf("%s: %d %d* %d? %g %g %.4g", e.Title, e.Solved, e.Superficial, e.Doubtful, e.MeanScore, e.Ratios, e.MeanRatio))
	}
	for _, e := range r.Apart {
		lines = append(lines, fmt.Sprintf("apart, %s: %d of %d %g %g", e.Title, e.Solved, e.Cases, e.MeanScore, e.Ratios))
	}
	return strings.Join(lines, "\n")
}

func same(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestRankingByHand(t *testing.T) {
	r := Preconditioners(byHand(), Cost)
	same(t, table(r), `4 matrix
Jacobi: 3 0* 0? 3.75 [1 1 8] 2
ILU(0): 2 0* 1? 3.5 [1 2] 1.414
SSOR: 2 2* 0? 2.5 [1 4] 2`)
	var wins []int
	for _, e := range r.Entries {
		for _, other := range r.Entries {
			wins = append(wins, e.Beats(other))
		}
	}
	same(t, fmt.Sprint(wins), "[0 2 2 1 0 2 0 1 0]")
}

func TestTiesGoToFewerMisleadingCellsAndThenToTheCheaper(t *testing.T) {
	run := sketch.Run("jacobi ilu0 ssor is", "left", "1 40 20 2", "* . . 1?")
	same(t, table(Preconditioners(run, Cost)), `2 matrix
SSOR: 1 0* 0? 0 [20] 20
ILU(0): 1 0* 0? 0 [40] 40
Jacobi: 1 1* 0? 0 [1] 1
I+S: 1 0* 1? 0 [2] 2`)
}

func TestEachWayToRank(t *testing.T) {
	// Two preconditioners, each under two variants.
	run := sketch.Run("jacobi ilu0", "left improved1", "10 20  40 .", "n/a 6  n/a 3")
	same(t, table(Preconditioners(run, Cost)), "3 case\nJacobi: 3 0* 0? 0 [1 1 2] 1.26\nILU(0): 2 0* 0? 0 [1 4] 2")
	same(t, table(Under(run, 0, Cost)), "1 matrix\nJacobi: 1 0* 0? 0 [1] 1\nILU(0): 1 0* 0? 0 [4] 4")
	same(t, table(Solvers(run, Cost)), "4 case\nImproved1: 3 0* 0? 0 [1 1 2] 1.26\napart, Left: 2 of 2 0 [1 1]")
	same(t, table(Pairs(run, Cost).Best(2)), "2 matrix\nImproved1 with Jacobi: 2 0* 0? 0 [2 2] 2\napart, Left with Jacobi: 1 of 1 0 [1]")
	same(t, fmt.Sprint(Overview(run)), "[{1 1} {2 2} {1 1} {1 2}]")
	same(t, fmt.Sprint(Share{0, 3}.Tenths(), Share{1, 80}.Tenths(), Share{79, 80}.Tenths(), Share{80, 80}.Tenths()), "0 1 9 10")
}

func TestAMethodLosesNothingWhereItDoesNotApply(t *testing.T) {
	r := Solvers(sketch.Run("ilu0", "gmres cg bicgstab", "4/2 1/8 .", "4/2 n/a 2/4", "4/2 n/a 8/2"), Cost)
	same(t, table(r), "3 matrix\nGMRES: 3 0* 0? 2 [1 2 4] 2\nBiCGStab: 2 0* 0? 2 [1 2] 1.414\napart, CG: 1 of 1 8 [1]")
	same(t, fmt.Sprint(r.Entries[0].Beats(r.Apart[0]), r.Apart[0].Beats(r.Entries[1])), "0 1")
	curves, _ := r.Profiles()
	same(t, fmt.Sprint(curves[2]), "[[0 1] [3 1]]")
}

// A title with its spaces as colons is what is typed, whatever the method's own scaling and ordering.
func TestATitleStatesWhatIsTyped(t *testing.T) {
	s := sketch.Run("ilutp ilutp:order=amd:scale=none lu:order=rcm is", "gmres:restart=5").Settings
	same(t, fmt.Sprint(Names(s)), "[{ILUTP --precond ilutp scale=match, order=amd} {ILUTP scale=none --precond ilutp:scale=none scale=none, order=amd} "+
		"{LU order=rcm --precond lu:order=rcm scale=match, order=rcm} {I+S --precond is } {GMRES restart=5 --variant gmres:restart=5 }]")
	same(t, fmt.Sprint(Headings(s)), "[{0 [ILUTP default]} {1 [ILUTP scale=none]} {2 [LU order=rcm]} {3 [I+S default]}]")
}

func TestEachMeasureByHand(t *testing.T) {
	c := &grid.Cell{Status: "converged", SetupSeconds: 3, Solve: &grid.Solve{Iterations: 7, SetupWork: 2, SolveWork: 30, Cost: 90, Seconds: 0.5}}
	same(t, fmt.Sprint(Cost.Of(c), Work.Of(c), Iterations.Of(c), Time.Of(c)), "90 32 7 3.5")
	if c.Doubtful = true; !math.IsInf(Cost.Of(c), 1) {
		t.Error("a doubtful cell has a cost")
	}
	old := byHand()
	old.Cell(0, 0, 0).Solve = &grid.Solve{}
	same(t, fmt.Sprint(Measures(byHand()), Measures(old)), "[cost work iterations time] [work iterations time]")
}

func TestWhatCountsNothingDoesNotWinForFree(t *testing.T) {
	run := sketch.Run("jacobi ilu0", "left", "uncounted 900", "uncounted .")
	for _, m := range []Measure{Cost, Work} {
		r := Preconditioners(run, m)
		same(t, table(r), "2 matrix\nJacobi: 2 0* 0? 0 [] +Inf\nILU(0): 1 0* 0? 0 [1] 1")
		same(t, fmt.Sprint(r.Entries[0].Beats(r.Entries[1]), r.Entries[1].Beats(r.Entries[0])), "1 0")
	}
	same(t, ResultOf(run, 0, AnyVariant, Cost).Best.Preconditioner, "ilu0")
	same(t, ResultOf(run, 1, AnyVariant, Cost).Sentence(phrase.Titles(run.Settings), Cost), "Left with Jacobi: cost not counted, true error 1e-10. Solved by 1 of 2 cells.")
}

func TestProfilesByHand(t *testing.T) {
	curves, span := Preconditioners(byHand(), Cost).Profiles()
	same(t, fmt.Sprint(span, curves), "4 [[[0 0.5] [3 0.5] [3 0.75] [4 0.75]] [[0 0.25] [1 0.25] [1 0.5] [4 0.5]] [[0 0.25] [2 0.25] [2 0.5] [4 0.5]]]")
}

func TestEffectsByHand(t *testing.T) {
	run := sketch.Run("ilu0 ilu0:scale=match ilu0:scale=match:order=rcm jacobi:scale=rows", "left",
		"10 20 10 1",
		".  40 .  1",
		"10 80 20 1",
		"5  1? _  1")
	var got []string
	for _, e := range Effects(run, Cost) {
		got = append(got, fmt.Sprintf("%s: %d→%d of %d, %d +%d −%d, %.3g in %d", e.Step, e.Without, e.With, e.Matrices, e.Pairs, e.Gained, e.Lost, e.Ratio, e.Both))
	}
	same(t, strings.Join(got, "\n"), "scale=match: 3→3 of 4, 4 +1 −1, 4 in 2\norder=rcm: 3→2 of 3, 3 +0 −1, 0.354 in 2")
	same(t, fmt.Sprint(Effects(byHand(), Cost)), "[]")
}

func TestHeadingsGroupByPreconditioner(t *testing.T) {
	s := sketch.Run("ilu0 ilut:drop=0.01:scale=match:order=rcm ilu0:order=amd", "left").Settings
	same(t, fmt.Sprintf("%v", Headings(s)), "[{0 [ILU(0) default]} {2 [ILU(0) order=amd]} {1 [ILUT drop=0.01 scale=match order=rcm]}]")
	same(t, strings.Join(titles(sketch.Run("ilu0 ilut:scale=match:order=rcm lu lu:order=rcm lu:scale=none:order=natural", "left").Settings), ", "),
		"ILU(0), ILUT scale=match order=rcm, LU, LU order=rcm, LU scale=none order=natural")
	same(t, fmt.Sprint(Headings(byHand().Settings)), "[{0 [Jacobi]} {1 [ILU(0)]} {2 [SSOR]}]")
}

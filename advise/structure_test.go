package advise

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/generate"
)

// simulated returns a generated system with its b and its side data.
func simulated(name string) grid.Matrix {
	return grid.Matrix{Name: name, Args: []string{"gen:" + name}, Load: func(context.Context) (grid.Problem, error) {
		s, err := testenv.Must(generate.Parse("gen:" + name)).System()
		return grid.Problem{A: s.A, B: s.B, Side: grid.SideData{Block: s.Side.Block, Coords: s.Side.Coords, Fields: s.Side.Fields, Null: s.Side.Null}}, err
	}}
}

func TestTheStructurePicksTheFirstCandidate(t *testing.T) {
	for name, want := range map[string]string{"elasticity:m=9": "amg", "stokes:m=8": "schur", "reservoir:m=24": "cpr"} {
		var rounds [][]string
		a := adviseOn(t, simulated(name), Options{Progress: func(p Progress) { rounds = append(rounds, p.Next) }})
		if !slices.Equal(rounds[0], []string{want}) || a.Best == nil || a.Tried > 12 {
			t.Errorf("%s: %s after the rounds %q", name, a.Summary, rounds)
		}
		if name == "stokes:m=8" && slices.ContainsFunc(slices.Concat(rounds...), func(n string) bool { return strings.HasPrefix(n, "lu") }) {
			t.Errorf("an LU that cannot win was started: %q", rounds)
		}
	}
}

func TestALargeSystemWithoutTheLibrary(t *testing.T) {
	a := adviseOn(t, simulated("stokes:m=8"), Options{For: petsc, Interpreter: "none"})
	says(t, a, " with schur ", "-pc_fieldsplit_type schur")
}

func TestTheAdviceSaysWhatWouldHelp(t *testing.T) {
	const help = "with coordinates, multigrid could use the rigid motions"
	says(t, adviseOn(t, generated("elasticity:m=2"), Options{}), help)
	if a := adviseOn(t, simulated("elasticity:m=2"), Options{}); strings.Contains(strings.Join(a.Remarks, ""), help) {
		t.Error(a.Remarks)
	}
}

func TestManySolvesFavourADearSetUp(t *testing.T) {
	one, many := adviseOn(t, generated("convdiff2d:m=30"), Options{}), adviseOn(t, generated("convdiff2d:m=30"), Options{Solves: 100})
	total := func(c *Choice) float64 { return c.Cost + 99*c.SolveCost }
	if many.Best.Cost <= one.Best.Cost || total(many.Best) > total(one.Best)/2 {
		t.Errorf("for one solve %+v, and for many %+v", one.Best, many.Best)
	}
	says(t, many, "ranked by one set-up and 100 solves")
}

func TestAgainstThePresentChoice(t *testing.T) {
	m := generated("convdiff2d:m=30")
	a := adviseOn(t, m, Options{Preconditioner: parsed("jacobi")})
	if a.Speedup < 1.5 || a.Speedup != a.Present.Cost/a.Best.Cost {
		t.Errorf("%g for %+v", a.Speedup, a.Present)
	}
	says(t, a, "It is "+rough(a.Speedup)+" times faster than your present choice, gmres with jacobi, by counted cost.")
	same := adviseOn(t, m, Options{Preconditioner: parsed(a.Best.Preconditioner), Solver: a.Best.Variant})
	says(t, same, "Keep your present choice, "+a.Best.Title+". Nothing that was tried is more than a tenth faster")
	says(t, adviseOn(t, m, Options{Solver: "cg"}), "Your present choice, cg with no preconditioner, does not pass the checks: CG needs a symmetric matrix")
	says(t, adviseOn(t, generated("saddle:m=6"), Options{Preconditioner: parsed("jacobi")}), "does not pass the checks: M cannot be built: ")
}

func TestThePage(t *testing.T) {
	m := simulated("stokes:m=3")
	m.Name = "<b>flow</b>"
	r := testenv.Must(Search(t.Context(), []grid.Matrix{m}, Options{TimeFinalists: true, Preconditioner: parsed("jacobi")}))
	var text strings.Builder
	if err := r.WriteHTML(&text); err != nil {
		t.Fatal(err)
	}
	page := text.String()
	for _, want := range []string{
		r.Matrices[0].Summary, r.Matrices[0].Best.Command, "&lt;b&gt;flow", "Residual against time", "It is the choice.", "M cannot be built: ",
		"It was stopped when it fell behind.", "Lines part the fields", "lines between the blocks of 3", "GMRES with ILU(0)", "--solver gmres --precond ilu0",
	} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	if curves := strings.Count(page, "<polyline"); curves != mostFinalists || strings.Contains(page, "<b>") || strings.Contains(page, "NaN") {
		t.Errorf("%d curves in:\n%s", curves, page)
	}
}

func TestNoPivotingWhereILU0LeavesNoRoom(t *testing.T) {
	var rounds []string
	a := adviseOn(t, simulated("stokes:m=8"), Options{Progress: func(p Progress) { rounds = append(rounds, p.Next...) }})
	says(t, a, "Factorisations with pivoting were left out")
	if !slices.Equal(rounds, []string{"schur", "ilu0"}) {
		t.Errorf("the search built %q", rounds)
	}
}

// The rows of a penalty are all that ‖r‖ shows for a random solution, so CG stops after one step.
func TestALargeSystemWithAPenalty(t *testing.T) {
	const side = 250
	b := slices.Repeat([]float64{1}, side*side)
	matrix := changed(laplacian(side, 0.01, unscaled), 0, func(i, j int, v float64) float64 {
		if i == j && i < side {
			b[i] = 0
			return 1e30
		}
		return v
	})
	var first *Choice
	adviseOn(t, withB(matrix, b), Options{Progress: func(p Progress) { first = cmp.Or(first, p.Best) }})
	if first == nil || first.Preconditioner != "amg" || !first.Variant.Traits().Left {
		t.Errorf("the first choice to hold is %+v", first)
	}
}

func TestMINRESOnAnIndefiniteSystem(t *testing.T) {
	says(t, adviseOn(t, generated("helmholtz:m=24:k=8"), Options{MaxFill: 0.5}), "Use minres with ", "MINRES, unlike CG, does not need it to be definite.")
}

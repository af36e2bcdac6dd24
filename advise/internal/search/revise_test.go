package search

import (
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/choices"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

func TestSingularTakesBothATinyPivotAndAHugeCondition(t *testing.T) {
	for evidence, want := range map[grid.Evidence]string{
		{SmallestPivot: 2e-16, ScaledCondition: 1e17}: "elimination with pivoting left row 3 with 2e-16 of its size, which is rounding",
		{SmallestPivot: 1e-6, ScaledCondition: 1e17}:  "",
		{SmallestPivot: 2e-16, ScaledCondition: 1e12}: "",
	} {
		evidence.Direct, evidence.PivotRow = true, 3
		lu := &examine.Attempt{Method: testenv.Must(precond.Parse("lu")), Cell: grid.Cell{Solve: &grid.Solve{Evidence: evidence}}}
		s := Search{Examiner: &examine.Examiner{Row: grid.Row{Facts: new(grid.Facts)}}, Attempts: []*examine.Attempt{lu}}
		if got := s.singular(); got != want {
			t.Errorf("%+v: %q", evidence, got)
		}
	}
}

func TestALargeSearchEndsAtFiveTimesItsBest(t *testing.T) {
	best := &examine.Attempt{Standing: examine.Holds, Cell: grid.Cell{Solve: &grid.Solve{Cost: 200}}}
	s := Search{Examiner: &examine.Examiner{Row: grid.Row{Facts: &grid.Facts{Stored: 1e7}}}, Attempts: []*examine.Attempt{best}, spent: 999}
	before := s.enough()
	s.spent = 1000
	if before || !s.enough() {
		t.Errorf("%t before, and %t at the limit", before, s.enough())
	}
}

func TestZerosOnALargeDiagonalCallForAMatchedLU(t *testing.T) {
	for _, zeros := range []bool{true, false} {
		s := Search{Examiner: &examine.Examiner{Row: grid.Row{Facts: &grid.Facts{Stored: largeFrom}}}, Choices: choices.Unrestricted(), known: choices.Properties{ZeroDiagonal: zeros}}
		if first := s.first(); slices.Contains(first, "lu:refine=0") != zeros {
			t.Errorf("with zeros %t: %q", zeros, first)
		}
	}
}

package choices

import (
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

func TestEveryEntryParsesAndCanBeReached(t *testing.T) {
	all := Unrestricted().Entries
	for _, e := range slices.Concat(all, PETSc(true, false).Entries, SciPy().Entries) {
		if _, err := precond.Parse(e.Spec); err != nil {
			t.Error(err)
		}
	}
	reached := slices.DeleteFunc(slices.Clone(all), func(e Entry) bool { return e.Roles&method.Later != 0 })
	for k := 0; k < len(reached); k++ {
		for _, e := range all {
			if Neighbours(e.Spec, reached[k].Spec) && !slices.Contains(reached, e) {
				reached = append(reached, e)
			}
		}
	}
	if len(reached) != len(all) {
		t.Errorf("the neighbours reach only %v", reached)
	}
}

func TestEveryEntryOfALibraryHasItsCounterpart(t *testing.T) {
	for _, spec := range PETSc(true, false).Specs(0) {
		if builtin.Describe(spec).PETSc == nil {
			t.Errorf("%s is not in PETSc", spec)
		}
	}
	for _, spec := range SciPy().Specs(0) {
		if builtin.Describe(spec).SciPy == nil {
			t.Errorf("%s is not in SciPy", spec)
		}
	}
}

func TestPETScIsOfferedOnlyWhatItCanBuild(t *testing.T) {
	for diagonal, want := range map[[2]bool]string{
		{true, false}: "ilu0 jacobi ssor iluk iluk:level=2 iluk:level=3 iluk:level=5 lu:threshold=0:refine=0:scale=none:order=natural none lu",
		{true, true}:  "ilu0 jacobi ssor iluk iluk:level=2 iluk:level=3 iluk:level=5 none lu",
		{false, true}: "none lu",
	} {
		if got := strings.Join(PETSc(diagonal[0], diagonal[1]).Specs(0), " "); got != want {
			t.Errorf("stored and zero are %v: %s", diagonal, got)
		}
	}
}

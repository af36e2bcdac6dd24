package menu

import (
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/precond"
)

func TestEveryEntryParsesAndCanBeReached(t *testing.T) {
	for _, e := range slices.Concat(All, PETSc(true, false).Entries, SciPy().Entries) {
		if _, err := precond.Parse(e.Spec); err != nil {
			t.Error(err)
		}
	}
	reached := slices.DeleteFunc(slices.Clone(All), func(e Entry) bool { return e.Roles&Far != 0 })
	for k := 0; k < len(reached); k++ {
		for _, e := range All {
			if Neighbours(e.Spec, reached[k].Spec) && !slices.Contains(reached, e) {
				reached = append(reached, e)
			}
		}
	}
	if len(reached) != len(All) {
		t.Errorf("a climb reaches only %v", reached)
	}
}

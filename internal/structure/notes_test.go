package structure_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/structure"
)

func TestANoteGoesOnlyToTheMethodsThatCanUseIt(t *testing.T) {
	const (
		field = "the zeros on the diagonal show a second field, with 769 of the 6,659 unknowns; fields= overrides that"
		first = "the pattern shows blocks of 2 unknowns in the first field; block= overrides that"
		block = "the pattern shows blocks of 3 unknowns; block= overrides that"
	)
	flow := structure.Facts{Fields: []int{5890, 769}, FieldsFound: true, FirstBlock: 2, BlockFound: true}
	solid := structure.Facts{Block: 3, BlockFound: true, Hints: []string{"hint"}}
	plain, nodal, split := structure.Uses{}, structure.Uses{Blocks: true}, structure.Uses{Blocks: true, Fields: true}
	for k, c := range []struct {
		facts structure.Facts
		uses  []structure.Uses
		want  []string
	}{
		{flow, []structure.Uses{plain, nodal}, nil}, {flow, []structure.Uses{plain, split}, []string{field, first}},
		{solid, []structure.Uses{plain}, nil}, {solid, []structure.Uses{nodal}, []string{block, "hint"}},
		{structure.Facts{Block: 2, Dimensions: 1}, []structure.Uses{nodal}, []string{"coords= gives no rotations, since a node has 2 unknowns and 1 coordinate"}},
		{structure.Facts{Block: 3, Dimensions: 3, Fields: []int{2, 1}}, []structure.Uses{nodal, split}, nil},
	} {
		if got := structure.Notes(c.facts, c.uses); !slices.Equal(got, c.want) {
			t.Errorf("case %d: got %q, want %q", k, got, c.want)
		}
	}
}

func TestTheDetailsSayWhatWasFound(t *testing.T) {
	for want, f := range map[string]structure.Facts{
		"": {},
		"fields of 5,890 and 769 unknowns (found); blocks of 2 in the first field (found); a constant on the unknowns with a zero diagonal in the null space (found)": {
			Fields: []int{5890, 769}, FieldsFound: true, FirstBlock: 2, BlockFound: true, Null: 1, NullFound: true, NullFields: []int{2},
		},
		"blocks of 3; coordinates in 3 dimensions; 1 mode; 6 null vectors; M is built from pmat=": {Block: 3, Dimensions: 3, Modes: 1, Null: 6, Pmat: true},
	} {
		if got := strings.Join(structure.Describe(f), "; "); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

package krylov_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/krylov"
)

func TestParseGivesOneNameToEachSolver(t *testing.T) {
	for _, c := range []struct{ spec, name, title string }{
		{"left", "left", "Left"},
		{" BiCGStab-Left", "bicgstab-left", "BiCGStab-Left"},
		{"gmres:restart=30", "gmres", "GMRES"},
		{"GMRES: Restart = 5e1", "gmres:restart=50", "GMRES restart=50"},
		{"gmres-left:restart=1", "gmres-left:restart=1", "GMRES-Left restart=1"},
		{"user-cg", "user-cg", "user-cg"},
	} {
		if v, err := krylov.Parse(c.spec); err != nil || string(v) != c.name || v.Title() != c.title || v.Check() != nil {
			t.Errorf("%q is %q, titled %q: %v", c.spec, v, v.Title(), err)
		}
	}
	for spec, want := range map[string]string{
		"idrs":              `unknown variant "idrs"; the variants are conventional, left, `,
		"":                  `unknown variant ""`,
		"gmres:restart=0":   "gmres: restart=0 is out of range",
		"gmres:restart=2.5": "gmres: restart=2.5 is out of range",
		"gmres:m=5":         `gmres: unknown parameter "m"; the parameters are restart (`,
		"cg:restart=5":      "it takes no parameters",
	} {
		_, err := krylov.Parse(spec)
		v := krylov.Variant(spec)
		failed := krylov.Solve(ctx, system(diagonal(1), "none"), krylov.Request{Variant: v, B: []float64{1}})
		if err == nil || !strings.Contains(err.Error(), want) || v.Check().Error() != err.Error() || failed.Reason != err.Error() || v.Title() != spec {
			t.Errorf("%q: %v, want %q", spec, err, want)
		}
	}
}

func TestTheListsOfSolvers(t *testing.T) {
	if got := krylov.Defaults(); !slices.Equal(got, []krylov.Variant{"conventional", "left", "improved1"}) {
		t.Errorf("the defaults are %v", got)
	}
	all := krylov.Variants()
	if want := []krylov.Variant{"bicgstab", "bicgstab-left", "bicgstab-improved", "gpbicg", "tfqmr", "gmres", "gmres-left", "cg"}; !slices.Equal(all[6:14], want) || !slices.Contains(all[14:], userCG) {
		t.Errorf("the solvers are %v", all)
	}
}

package grid

import (
	"context"
	"errors"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func withoutCauses(text string) string {
	return regexp.MustCompile(`,"cause":"\w+"`).ReplaceAllString(text, "")
}

// Each run is also read back without its causes, as a release would have stored it.
func TestEachReasonHasItsCause(t *testing.T) {
	type row = []float64
	failing := precond.Method{Name: "mine", Build: func(context.Context, *sparse.CSR) (*precond.Preconditioner, error) { return nil, errors.New("no") }}
	waiting := precond.Method{Name: "mine", Build: func(ctx context.Context, _ *sparse.CSR) (*precond.Preconditioner, error) {
		<-ctx.Done()
		return nil, ctx.Err()
	}}
	short := func(s *Settings) { s.Variants, s.MaxIter = []krylov.Variant{krylov.CG}, 5 }
	giveUp := func(s *Settings) { s.Variants, s.GiveUp = []krylov.Variant{krylov.Conventional}, true }
	for _, c := range []struct {
		want   score.Cause
		a      *sparse.CSR
		m      precond.Method
		change func(*Settings)
	}{
		{score.CauseZeroPivot, testenv.Dense(row{0, 1}, row{1, 0}), builtIn("jacobi"), nil},
		{score.CauseZeroPivot, testenv.Dense(row{1, 1}, row{1, 1}), builtIn("ilu0:order=rcm"), nil},
		{score.CauseSingular, testenv.Dense(row{1, 1}, row{1, 1}), builtIn("lu"), nil},
		{score.CauseStructurallySingular, testenv.Dense(row{1, 0}, row{1, 0}), builtIn("lu"), nil},
		{score.CauseFillLimit, testenv.Generated("jump:m=12"), builtIn("lu:fill=1"), nil},
		{score.CauseNonFinite, testenv.Dense(row{1e-300, 1e300}, row{1e300, 1}), builtIn("ilu0"), nil},
		{score.CauseNonFinite, testenv.Dense(row{1e308, 1e308}, row{1, 1}), builtIn("jacobi"), nil},
		{score.CauseError, testenv.Dense(row{1}), failing, nil},
		{score.CauseZeroDenominator, testenv.Dense(row{0, 1}, row{-1, 0}), builtIn("none"), under("conventional")},
		{score.CauseUnsymmetric, testenv.Generated("jump:m=12"), builtIn("is"), short},
		{score.CauseIndefinite, testenv.Dense(row{1, 0}, row{0, -1}), builtIn("none"), short},
		{score.CauseResidualRose, testenv.Generated("olmstead"), builtIn("none"), func(s *Settings) { giveUp(s); s.TrueTol = 1e-17 }},
		{score.CauseTooSlow, testenv.Generated("helmholtz:m=40:k=100"), builtIn("none"), func(s *Settings) { giveUp(s); s.Variants[0] = "gmres:restart=1" }},
		{score.CauseSetupTimeout, testenv.Dense(row{1}), waiting, func(s *Settings) { s.CellTimeout = time.Millisecond }},
		{score.CauseInapplicable, testenv.Dense(row{1, 1}, row{0, 1}), builtIn("none"), short},
		{score.CauseNoMatrix, testenv.Dense(row{1, -1}, row{-1, 1}), builtIn("none"), nil},
	} {
		run, cell := solveOne(Problem{A: c.a}, c.m, c.change)
		mustHaveCause(t, run, cell, c.want)
	}

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	late, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	for want, c := range map[score.Cause]struct {
		ctx    context.Context
		runner Runner
	}{
		score.CauseInterrupted: {ended, Runner{}},
		score.CauseDeadline:    {late, Runner{}},
		score.CauseNotStored:   {t.Context(), Runner{Collect: true}},
		score.CauseOtherShard:  {t.Context(), Runner{Shard: 2, Shards: 2}},
	} {
		run := testenv.Must(c.runner.Run(c.ctx, generated("jump:m=4"), with("ilu0")))
		mustHaveCause(t, run, run.Cell(0, 0, 0), want)
	}
}

func mustHaveCause(t *testing.T, run *Run, c *Cell, want score.Cause) {
	t.Helper()
	stored := testenv.Must(ReadJSON(strings.NewReader(withoutCauses(asJSON(run))))).Cell(0, 0, 0)
	if c.Cause != want || stored.Cause != want {
		t.Errorf("%s (%s) has the cause %q, and %q if a release stored it; want %q", c.Status, c.Reason, c.Cause, stored.Cause, want)
	}
	var csv strings.Builder
	if err := run.WriteCSV(&csv); err != nil || !strings.HasSuffix(strings.Split(csv.String(), "\n")[1], ","+string(want)) {
		t.Errorf("the CSV lacks %s: %s, %v", want, csv.String(), err)
	}
}

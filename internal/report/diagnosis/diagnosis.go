// Package diagnosis says why a cell failed, from what was measured in it. Where
// the evidence fits no cause, it says so.
package diagnosis

import (
	"fmt"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Cause is a kind of explanation.
type Cause int

// The causes.
const (
	ZeroDiagonal   Cause = iota // M needs a pivot where A has none
	ZeroPivot                   // elimination cancelled a pivot
	LooseTolerance              // ε asks for less than ε̂
	EarlyStop                   // an outside solver has a looser test of its own
	Unstable                    // M⁻¹ magnifies, and is no inverse of A
	LeftNorm                    // ‖M⁻¹r‖ is small, and ‖r‖ is not
	InnerIteration              // the recurrence assumes a fixed M
	Peak                        // rounding at a high residual left a gap
	RoundingFloor               // Ax cannot be formed to ε̂
	RowSizes                    // ‖r‖ is blind to the small rows
	Conditioning                // A magnifies a small backward error
	Progress                    // it was on its way
	Stagnation                  // it was not
	Coarse                      // a stable factorisation dropped too much
	Unsymmetric                 // the solver needs a symmetric M
	Indefinite                  // it needs a definite A or M
	Breakdown                   // the recurrence cannot go on
	OutsideRange                // no x has as small a residual as was asked for
	Direct                      // no failure: a multigrid cycle was a direct solver

	// A cell's reason says all there is to say of these, so only [Summarise] has them.
	outOfTime
	outOfMemory
	tooMuchFill
	crashed
)

// A Diagnosis is a cause, with the measurements that show it.
type Diagnosis struct {
	Cause Cause
	// Text is a sentence or two. It is empty if the cell's Reason says it all.
	Text string
	// Remedies remove this cause. Only those that often solve the matrix are here, and none is
	// a cell that the run has seen fail. [ForCell] puts them among the others.
	Remedies []Remedy
}

// A subject is a cell with its surroundings.
type subject struct {
	*grid.Cell
	row      grid.Row
	settings grid.Settings
}

// method returns what is known of the preconditioner.
func (p subject) method() method.Description {
	if p.outside() != nil {
		return method.Unknown()
	}
	return builtin.Describe(p.Preconditioner)
}

// outside returns the cell's column, if that is an outside method.
func (p subject) outside() *method.Outside { return setting.OutsideOf(p.settings, p.Preconditioner) }

// A rule returns its diagnosis, if the evidence is there.
type rule func(subject) (Diagnosis, bool)

// rules lists what may explain each verdict, the likeliest first.
func (p subject) rules() []rule {
	switch {
	case p.Status == score.SetupFailed:
		return []rule{subject.missingPivot}
	case p.Solve == nil:
		return nil
	case p.Doubtful:
		return []rule{subject.rowSizes, subject.peak, subject.leftNorm, subject.conditioning}
	case p.Status == score.Superficial:
		return []rule{subject.looseTolerance, subject.earlyStop, subject.leftNorm, subject.peak, subject.innerIteration, subject.unstable, subject.roundingFloor}
	case p.Status == score.Converged:
		return nil
	case p.Cause == score.CauseUnsymmetric:
		return []rule{subject.unsymmetric}
	case p.Cause == score.CauseIndefinite:
		return []rule{subject.indefinite, subject.unstable, subject.stagnation}
	case p.Variant == krylov.Native && len(p.Solve.History.Residual) == 0:
		return nil
	case p.Status == score.Breakdown:
		return []rule{subject.unstable, subject.breakdown}
	}
	return []rule{subject.progress, subject.unstable, subject.peak, subject.stagnation, subject.coarse}
}

// most is the number of causes that a cell gets.
const most = 2

// Of returns the diagnoses of one of the row's cells.
func Of(s grid.Settings, row grid.Row, c *grid.Cell) (found []Diagnosis) {
	if row.Facts == nil {
		return nil
	}
	p := subject{c, row, s}
	// A solve that cannot end shows symptoms of other causes too, and none of them is to blame.
	if d, ok := p.outsideRange(); ok {
		return []Diagnosis{d}
	}
	for _, rule := range p.rules() {
		if d, ok := rule(p); ok && len(found) < most {
			d.Remedies = slices.DeleteFunc(d.Remedies, p.useless)
			found = append(found, d)
		}
	}
	if d, ok := p.direct(); ok {
		found = append(found, d)
	}
	return found
}

// Remarks returns all that is to be said of a cell beyond its verdict and its
// numbers, a sentence or two each.
func Remarks(s grid.Settings, row grid.Row, c *grid.Cell) []string {
	return remarks(s, row, c, func() string { return "the answer has " + phrase.Doubt(c, s) })
}

// remarks takes the clause that says why the cell is doubtful, if it is.
func remarks(s grid.Settings, row grid.Row, c *grid.Cell, doubt func() string) (remarks []string) {
	if c.Reason != "" && c.Reason != row.Error {
		remarks = append(remarks, phrase.Capital(c.Reason)+".")
	}
	if c.Doubtful {
		remarks = append(remarks, "Doubtful: "+doubt()+".")
	}
	found := Of(s, row, c)
	if unexplained(c, found) {
		remarks = append(remarks, "The cause is not known: what was measured fits none that is looked for.")
	}
	for _, d := range found {
		if d.Text != "" {
			remarks = append(remarks, d.Text)
		}
	}
	if c.Solve == nil {
		return remarks
	}
	if _, limit := s.DoubtLimits(); c.Status == score.Superficial && c.Solve.TrueError != nil && float64(*c.Solve.TrueError) <= min(limit, s.TrueTol) {
		remarks = append(remarks, fmt.Sprintf("The answer is good all the same: its true error is %s.", rough(*c.Solve.TrueError)))
	}
	if replaced := c.Solve.Evidence.ReplacedPivots; replaced > 0 {
		remarks = append(remarks, phrase.Were(replaced, "small pivot")+" replaced.")
	}
	if shift := c.Solve.Evidence.Shift; shift > 0 {
		remarks = append(remarks, fmt.Sprintf("M was built from A with its diagonal raised by %.3g times itself.", float64(shift)))
	}
	if len(c.Solve.Unused) > 0 {
		remarks = append(remarks, "PETSc did not use "+phrase.List(c.Solve.Unused)+".")
	}
	if n := c.Solve.Native; n != nil && n.WholeTime {
		remarks = append(remarks, "The time is the whole program's, with its start and its files.")
	}
	if c.Solve.Uncounted && !setting.Alone(s) {
		remarks = append(remarks, "The preconditioner counts no work, so the cell has no cost and is never the cheapest.")
	}
	return remarks
}

// unexplained reports whether a solve failed for none of the causes. A cell with no solve has its Reason.
func unexplained(c *grid.Cell, found []Diagnosis) bool {
	return c.Solve != nil && !c.Solved() && !explained(found)
}

func explained(found []Diagnosis) bool {
	return slices.ContainsFunc(found, func(d Diagnosis) bool { return d.Cause != Direct })
}

func rough[N ~float64](x N) string { return phrase.Rough(float64(x)) }

func diagnose(cause Cause, remedies []Remedy, format string, args ...any) (Diagnosis, bool) {
	return Diagnosis{cause, fmt.Sprintf(format, args...), remedies}, true
}

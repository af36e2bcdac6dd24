// Package diagnosis says why a cell failed, from what was measured in it. Where
// the evidence fits no cause, it says nothing.
package diagnosis

import (
	"fmt"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Cause is a kind of explanation.
type Cause int

// The causes.
const (
	ZeroDiagonal   Cause = iota // M needs a pivot where A has none
	ZeroPivot                   // elimination cancelled a pivot
	LooseTolerance              // ε asks for less than ε̂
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
	Breakdown                   // the recurrence cannot go on
	Direct                      // no failure: a multigrid cycle was a direct solver
)

// A Diagnosis is a cause, with the measurements that show it.
type Diagnosis struct {
	Cause Cause
	// Text is a sentence or two. It is empty if the cell's Reason says it all.
	Text string
	// Remedies are worth a try, the likeliest first. None is a cell that the run has seen fail.
	Remedies []Remedy
}

// A patient is a cell with its surroundings.
type patient struct {
	*grid.Cell
	row      grid.Row
	settings grid.Settings
}

// A rule returns its diagnosis, if the evidence is there.
type rule func(patient) (Diagnosis, bool)

// rules lists what may explain each verdict, the most telling first.
func (p patient) rules() []rule {
	switch {
	case p.Status == score.SetupFailed:
		return []rule{patient.missingPivot}
	case p.Solve == nil:
		return nil
	case p.Doubtful:
		return []rule{patient.rowSizes, patient.peak, patient.leftNorm, patient.conditioning}
	case p.Status == score.Superficial:
		return []rule{patient.looseTolerance, patient.leftNorm, patient.peak, patient.innerIteration, patient.unstable, patient.roundingFloor}
	case p.Status == score.Converged:
		return nil
	case p.Status == score.Breakdown:
		return []rule{patient.unstable, patient.breakdown}
	}
	return []rule{patient.progress, patient.unstable, patient.peak, patient.stagnation, patient.coarse}
}

// most is the number of causes that a cell gets.
const most = 2

// Of returns the diagnoses of one of the row's cells.
func Of(s grid.Settings, row grid.Row, c *grid.Cell) (found []Diagnosis) {
	if row.Facts == nil {
		return nil
	}
	p := patient{c, row, s}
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

const doubtLead = "Doubtful:"

// Remarks returns all that is to be said of a cell beyond its verdict and its
// numbers, a sentence or two each.
func Remarks(s grid.Settings, row grid.Row, c *grid.Cell) (remarks []string) {
	if c.Reason != "" && c.Reason != row.Error {
		remarks = append(remarks, phrase.Capital(c.Reason)+".")
	}
	if c.Doubtful {
		remarks = append(remarks, doubtLead+" the answer has "+phrase.Doubt(c, s)+".")
	}
	for _, d := range Of(s, row, c) {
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
	if c.Solve.Uncounted {
		remarks = append(remarks, "The preconditioner counts no work, so the cell has no cost and is never the cheapest.")
	}
	return remarks
}

func rough[N ~float64](x N) string { return phrase.Rough(float64(x)) }

func diagnose(cause Cause, remedies []Remedy, format string, args ...any) (Diagnosis, bool) {
	return Diagnosis{cause, fmt.Sprintf(format, args...), remedies}, true
}

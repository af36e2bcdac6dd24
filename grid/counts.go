package grid

import (
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// Counts sum up one variant. Unavailable cells are in none of them.
type Counts struct {
	Variant     krylov.Variant `json:"variant"`
	Cells       int            `json:"cells"`
	Converged   Count          `json:"converged"`
	Superficial Count          `json:"superficial"`
	// Problems are all the cells that did not converge, superficial ones included.
	Problems Count `json:"problems"`
	// Timeouts are among the problems. The paper had none.
	Timeouts int `json:"timeouts"`
	// Fragile cells change their outcome in some trial, if only by becoming doubtful or ceasing to be.
	Fragile int `json:"fragile"`
	// Doubtful cells are among the converged ones.
	Doubtful int `json:"doubtful,omitempty"`
}

// A Count is a number of cells, with its range over the run and its trials.
type Count struct {
	N   int `json:"n"`
	Min int `json:"min"`
	Max int `json:"max"`
}

// Counts returns the counts of each variant.
func (r *Run) Counts() []Counts {
	all := make([]Counts, len(r.Settings.Variants))
	for v, variant := range r.Settings.Variants {
		var cells []*Cell
		counts := Counts{Variant: variant}
		for i := range r.Rows {
			for p := range r.Settings.Preconditioners {
				c := r.Cell(i, p, v)
				if c.Status != score.Unavailable {
					cells = append(cells, c)
				}
				if c.Status == score.Timeout {
					counts.Timeouts++
				}
				if c.Doubtful {
					counts.Doubtful++
				}
				counts.Fragile += min(cell.Differing(c), 1)
			}
		}
		counts.Cells = len(cells)
		counts.Converged = count(cells, r.Settings.Trials, func(s score.Status) bool { return s == score.Converged })
		counts.Superficial = count(cells, r.Settings.Trials, func(s score.Status) bool { return s == score.Superficial })
		counts.Problems = count(cells, r.Settings.Trials, score.Status.Problem)
		all[v] = counts
	}
	return all
}

func count(cells []*Cell, trials int, counts func(score.Status) bool) Count {
	var result Count
	inTrial := make([]int, trials)
	for _, c := range cells {
		if counts(c.Status) {
			result.N++
		}
		for t := range inTrial {
			if counts(cell.InTrial(c, t)) {
				inTrial[t]++
			}
		}
	}
	result.Min, result.Max = result.N, result.N
	for _, n := range inTrial {
		result.Min, result.Max = min(result.Min, n), max(result.Max, n)
	}
	return result
}

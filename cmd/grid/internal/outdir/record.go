package outdir

import (
	"encoding/json"
	"io"
	"os"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
)

// A record is the comparison that a run was published with. It keeps grid diff and grid report
// in agreement with the run's page after the runs that it names have been pruned.
type record struct {
	IterationFactor float64         `json:"iteration_factor"`
	Comparison      grid.Comparison `json:"comparison"`
}

func (r record) write(w io.Writer) error { return json.NewEncoder(w).Encode(r) }

// lostComparison returns that of a stored run if it can no longer be made from the runs
// with the given ids, and otherwise nil. Under another iteration factor it does not hold.
func (d Dir) lostComparison(id string, s grid.Settings, ids []string) *grid.Comparison {
	var r record
	data, err := os.ReadFile(d.path("runs", id, recordFile))
	if err != nil || json.Unmarshal(data, &r) != nil || r.IterationFactor != s.IterationFactor {
		return nil
	}
	c := &r.Comparison
	named := []string{c.Old}
	for _, earlier := range c.Earlier {
		named = append(named, earlier.Old)
	}
	for _, drifted := range c.Drifted {
		named = append(named, drifted.Since)
	}
	if slices.ContainsFunc(named, func(id string) bool { return !slices.Contains(ids, id) }) {
		return c
	}
	return nil
}

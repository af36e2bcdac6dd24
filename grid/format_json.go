package grid

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// format is the version of results.json that this program writes.
const format = 1

// WriteJSON writes the run as results.json.
func (r *Run) WriteJSON(w io.Writer) error { return json.NewEncoder(w).Encode(r) }

// ReadJSON reads a results.json of this or any earlier format.
func ReadJSON(r io.Reader) (*Run, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	var head struct {
		Format int `json:"format"`
	}
	if err := json.Unmarshal(data, &head); err != nil {
		return nil, fmt.Errorf("not a results.json: %w", err)
	}
	if head.Format < 1 {
		return nil, errors.New(`not a results.json: it has no "format"`)
	}
	if head.Format > format {
		return nil, fmt.Errorf("the run is in format %d, and this program reads up to format %d; use a newer grid", head.Format, format)
	}
	run := new(Run)
	if err := json.Unmarshal(data, run); err != nil {
		return nil, fmt.Errorf("damaged results.json: %w", err)
	}
	if what := run.unknownName(); what != "" {
		return nil, fmt.Errorf("the run has %s, which this version does not know; use the grid that wrote it (%s), or a newer one", what, run.Build.Version)
	}
	if err := run.check(); err != nil {
		return nil, fmt.Errorf("damaged results.json: %w", err)
	}
	run.upgrade()
	return run, nil
}

// unknownName describes the first name in a run that only another version could
// have written, or returns "".
func (r *Run) unknownName() string {
	for _, v := range r.Settings.Variants {
		if v != "" && v.Check() != nil {
			return fmt.Sprintf("the solver %q", v)
		}
	}
	if r.Settings.Stop.Check() != nil {
		return fmt.Sprintf("the stopping test %q", r.Settings.Stop)
	}
	if !setting.KnownExact(r.Settings.Exact) {
		return fmt.Sprintf("the exact solution %q", r.Settings.Exact)
	}
	for _, c := range r.cells() {
		for _, status := range append([]score.Status{c.Status}, c.Trials...) {
			if status != "" && status.Meaning() == "" {
				return fmt.Sprintf("the status %q", status)
			}
		}
	}
	return ""
}

// check establishes what the readers of a run rely on.
func (r *Run) check() error {
	s := r.Settings
	if err := s.Check(); err != nil {
		return err
	}
	for i, row := range r.Rows {
		if want := len(s.Preconditioners) * len(s.Variants); len(row.Cells) != want {
			return fmt.Errorf("%s has %d cells, not %d", row.Name, len(row.Cells), want)
		}
		for p, m := range s.Preconditioners {
			for v, variant := range s.Variants {
				c := r.Cell(i, p, v)
				if c.Preconditioner != m.Name || c.Variant != variant || !wellFormed(c, s.Trials) {
					return fmt.Errorf("the cell of %s for %s and %s is misplaced or invalid", row.Name, m.Name, variant)
				}
			}
		}
	}
	return nil
}

func wellFormed(c *Cell, trials int) bool {
	return c.Status != "" && len(c.Trials) == trials && !slices.Contains(c.Trials, "") &&
		0 <= c.Score && c.Score <= score.Best && (c.Solve != nil || c.Status != score.Converged) &&
		(!c.Doubtful || c.Status == score.Converged)
}

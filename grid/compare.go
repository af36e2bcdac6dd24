package grid

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Comparison lists the cells whose verdict or score differs between two runs.
type Comparison struct {
	Old string `json:"old"`
	New string `json:"new"`
	// Differences say, in words, how the builds, settings and matrices differ.
	Differences []string `json:"differences"`
	// Compared is the number of cells that both runs have.
	Compared int `json:"compared"`
	// Worse are the regressions. From best to worst: converged, by score; then any
	// failure that the solver admits; then superficial, a wrong answer passed off as right.
	Worse  []Change `json:"worse"`
	Better []Change `json:"better"`
	// Other cells went from one admitted failure to another.
	Other []Change `json:"other"`
	// Apart are the cells that timed out or were unavailable in one of the runs.
	Apart []Change `json:"apart"`
}

// A Change is a cell in two runs.
type Change struct {
	Matrix         string         `json:"matrix"`
	Preconditioner string         `json:"preconditioner"`
	Variant        krylov.Variant `json:"variant"`
	OldStatus      score.Status   `json:"old_status"`
	NewStatus      score.Status   `json:"new_status"`
	// A score is 0 unless its status is converged.
	OldScore int `json:"old_score"`
	NewScore int `json:"new_score"`
}

// Compare matches the cells of two runs by their names, and a renamed matrix by its content.
func Compare(old, latest *Run) Comparison {
	old, renamings := renamed(old, latest)
	c := Comparison{
		Old: old.ID, New: latest.ID, Differences: append(differences(old, latest), renamings...),
		Worse: []Change{}, Better: []Change{}, Other: []Change{}, Apart: []Change{},
	}
	before := map[[3]string]Cell{}
	for _, row := range old.Rows {
		for _, cell := range row.Cells {
			before[[3]string{row.Name, cell.Preconditioner, string(cell.Variant)}] = cell
		}
	}
	for _, row := range latest.Rows {
		for _, is := range row.Cells {
			was, ok := before[[3]string{row.Name, is.Preconditioner, string(is.Variant)}]
			if !ok {
				continue
			}
			c.Compared++
			change := Change{row.Name, is.Preconditioner, is.Variant, was.Status, is.Status, was.Score, is.Score}
			switch {
			case was.Status == is.Status && was.Score == is.Score:
			case !was.Status.Numerical() || !is.Status.Numerical():
				c.Apart = append(c.Apart, change)
			case merit(is) < merit(was):
				c.Worse = append(c.Worse, change)
			case merit(is) > merit(was):
				c.Better = append(c.Better, change)
			default:
				c.Other = append(c.Other, change)
			}
		}
	}
	return c
}

// renamed returns old with the new name on each row whose content has moved to a
// name that old lacks, as when a second file takes over a base name.
func renamed(old, latest *Run) (_ *Run, renamings []string) {
	moved := *old
	moved.Rows = slices.Clone(old.Rows)
	for i, row := range old.Rows {
		stayed := slices.ContainsFunc(latest.Rows, func(r Row) bool { return r.Name == row.Name && sameContent(r, row) })
		to := slices.IndexFunc(latest.Rows, func(r Row) bool {
			taken := func(other Row) bool { return other.Name == r.Name }
			return sameContent(r, row) && !slices.ContainsFunc(old.Rows, taken) && !slices.ContainsFunc(moved.Rows, taken)
		})
		if !stayed && to >= 0 {
			moved.Rows[i].Name = latest.Rows[to].Name
			renamings = append(renamings, fmt.Sprintf("matrix renamed: %s → %s", row.Name, moved.Rows[i].Name))
		}
	}
	return &moved, renamings
}

func sameContent(a, b Row) bool {
	return a.Facts != nil && b.Facts != nil && a.Facts.Hash == b.Facts.Hash && a.Facts.RHSHash == b.Facts.RHSHash
}

func merit(c Cell) int {
	switch c.Status {
	case score.Converged:
		return 1 + c.Score
	case score.Superficial:
		return -1
	}
	return 0
}

func differences(old, latest *Run) []string {
	found := []string{}
	differ := func(what string, was, is any) {
		if was != is {
			found = append(found, fmt.Sprintf("%s: %v → %v", what, was, is))
		}
	}
	list := func(what string, names []string) {
		if len(names) > 0 {
			found = append(found, what+": "+strings.Join(names, ", "))
		}
	}
	members := func(what string, was, is []string) {
		list(what+" added", slices.DeleteFunc(slices.Clone(is), func(s string) bool { return slices.Contains(was, s) }))
		list(what+" removed", slices.DeleteFunc(slices.Clone(was), func(s string) bool { return slices.Contains(is, s) }))
	}
	build := func(r *Run) string {
		return fmt.Sprintf("%s (%s, %s, %s/%s)", r.Build.ID, r.Build.Version, r.Build.Go, r.Machine.OS, r.Machine.Arch)
	}
	differ("build", build(old), build(latest))

	a, b := old.Settings, latest.Settings
	differ("tol", a.Tol, b.Tol)
	differ("true-tol", a.TrueTol, b.TrueTol)
	differ("div", a.Div, b.Div)
	differ("max-iter", iterationLimit(a), iterationLimit(b))
	differ("stop", a.Stop, b.Stop)
	differ("trials", a.Trials, b.Trials)
	differ("cell-timeout", a.CellTimeout, b.CellTimeout)

	was, is := namesIn(old), namesIn(latest)
	members("preconditioners", was.preconditioners, is.preconditioners)
	members("variants", was.variants, is.variants)
	members("matrices", was.matrices, is.matrices)
	var edited []string
	for _, row := range latest.Rows {
		if i := slices.Index(was.matrices, row.Name); i >= 0 {
			if old.Rows[i].Facts != nil && row.Facts != nil && !sameContent(old.Rows[i], row) {
				edited = append(edited, row.Name)
			}
		}
	}
	list("matrices with other content", edited)
	return found
}

func iterationLimit(s Settings) string {
	if s.MaxIter == 0 {
		return "n"
	}
	return fmt.Sprint(s.MaxIter)
}

type names struct{ preconditioners, variants, matrices []string }

func namesIn(r *Run) (n names) {
	for _, m := range r.Settings.Preconditioners {
		n.preconditioners = append(n.preconditioners, m.Name)
	}
	for _, v := range r.Settings.Variants {
		n.variants = append(n.variants, string(v))
	}
	for _, row := range r.Rows {
		n.matrices = append(n.matrices, row.Name)
	}
	return n
}

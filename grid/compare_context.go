package grid

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
)

// renamed returns old with the new name on each row whose content has moved to a
// name that old lacks or that moved too, as when a second file takes over a base
// name, or two files swap theirs.
func renamed(old, latest *Run) (_ *Run, renamings []string) {
	unmoved := func(row Row, in *Run) bool {
		return slices.ContainsFunc(in.Rows, func(r Row) bool { return r.Name == row.Name && sameContent(r, row) })
	}
	was := namesIn(old).matrices
	arrivals := slices.DeleteFunc(slices.Clone(latest.Rows), func(r Row) bool { return unmoved(r, old) })
	// Of two rows with the same content, the one under a new name is the likelier heir.
	slices.SortStableFunc(arrivals, func(a, b Row) int {
		return cmp.Compare(min(slices.Index(was, a.Name), 0), min(slices.Index(was, b.Name), 0))
	})
	is := slices.Clone(was)
	for i, row := range old.Rows {
		if to := slices.IndexFunc(arrivals, func(r Row) bool { return sameContent(r, row) }); to >= 0 && !unmoved(row, latest) {
			is[i] = arrivals[to].Name
			arrivals = slices.Delete(arrivals, to, to+1)
		}
	}
	// A row cannot take the name of one that stays. Undoing that may block another move.
	for undone := true; undone; {
		undone = false
		for i := range is {
			if holder := slices.Index(was, is[i]); is[i] != was[i] && holder >= 0 && is[holder] == was[holder] {
				is[i], undone = was[i], true
			}
		}
	}
	moved := *old
	moved.Rows = slices.Clone(old.Rows)
	for i, name := range is {
		moved.Rows[i].Name = name
		if name != was[i] {
			renamings = append(renamings, fmt.Sprintf("matrix renamed: %s → %s", was[i], name))
		}
	}
	return &moved, renamings
}

func sameContent(a, b Row) bool {
	return a.Facts != nil && b.Facts != nil && a.Facts.Hash == b.Facts.Hash && a.Facts.RHSHash == b.Facts.RHSHash &&
		a.Facts.ExactHash == b.Facts.ExactHash && a.Facts.Side.Hash == b.Facts.Side.Hash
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

	for _, f := range setting.Fields {
		if f.Value(old.Settings) != f.Value(latest.Settings) {
			differ(f.Flag, f.Meaning(old.Settings), f.Meaning(latest.Settings))
		}
	}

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

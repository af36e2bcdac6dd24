package grid

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
)

// differences says how two runs differ. pairs has the position in old of each of the latest's rows.
func differences(old, latest *digest, pairs []int) []string {
	found := []string{}
	if old.build != latest.build {
		found = append(found, fmt.Sprintf("build: %s → %s", old.build, latest.build))
	}
	was, is := old.settings, latest.settings
	return append(found, slices.Concat(
		changedSettings(was, is),
		changedOutside(was, is),
		changedMembers("preconditioners", preconditionerNames(was), preconditionerNames(is)),
		changedMembers("variants", variantNames(was), variantNames(is)),
		changedRows(old, latest, pairs),
	)...)
}

func changedSettings(was, is Settings) (found []string) {
	for _, f := range setting.Fields {
		if f.Value(was) != f.Value(is) && f.Meaning(was) != f.Meaning(is) {
			found = append(found, fmt.Sprintf("%s: %v → %v", f.Flag, f.Meaning(was), f.Meaning(is)))
		}
	}
	return found
}

// changedOutside is about the outside columns that both runs have.
func changedOutside(was, is Settings) (found []string) {
	for _, o := range is.Outside {
		old := setting.OutsideOf(was, o.Name)
		if old == nil {
			continue
		}
		if old.Library != o.Library {
			found = append(found, fmt.Sprintf("library of %s: %s → %s", o.Name, old.Library, o.Library))
		}
		if before, now := definition(was, o.Name), definition(is, o.Name); before != now {
			found = append(found, fmt.Sprintf("%s: %s → %s", o.Name, before, now))
		}
	}
	return found
}

// definition is what the user gave for an outside column, and "" for one of ours.
func definition(s Settings, preconditioner string) string {
	o := setting.OutsideOf(s, preconditioner)
	switch {
	case o == nil:
		return ""
	case o.Ranks > 1:
		return fmt.Sprintf("--%s '%s' on %d ranks", o.Flag, o.Text, o.Ranks)
	}
	return fmt.Sprintf("--%s '%s'", o.Flag, o.Text)
}

func changedMembers(what string, was, is []string) []string {
	without := func(all, some []string) []string {
		return slices.DeleteFunc(slices.Clone(all), func(s string) bool { return slices.Contains(some, s) })
	}
	return slices.Concat(listed(what+" added", without(is, was)), listed(what+" removed", without(was, is)))
}

// labelBeside adds the source to a name that another run gives to another matrix.
func (a identity) labelBeside(other *digest) string {
	if a.name == a.origin.stem && a.source != "" && slices.ContainsFunc(other.rows, func(r digestRow) bool { return r.name == a.name }) {
		return fmt.Sprintf("%s from %s", a.name, a.source)
	}
	return a.name
}

func changedRows(older, latest *digest, pairs []int) []string {
	was, is := older.identities(), latest.identities()
	var added, removed, edited, moved []string
	for i, row := range is {
		if pairs[i] == unpaired {
			added = append(added, row.labelBeside(older))
			continue
		}
		old := was[pairs[i]]
		if row.edited(old) {
			edited = append(edited, row.name)
		}
		if old.name != row.name {
			moved = append(moved, fmt.Sprintf("matrix renamed: %s → %s", old.name, row.name))
		}
		if row.edited(old) && old.origin.source != row.origin.source {
			moved = append(moved, fmt.Sprintf("source of %s: %s → %s", row.name, old.source, row.source))
		}
	}
	for j, i := range inverse(pairs, len(was)) {
		if i == unpaired {
			removed = append(removed, was[j].labelBeside(latest))
		}
	}
	return slices.Concat(listed("matrices added", added), listed("matrices removed", removed), listed("matrices with other content", edited), moved)
}

// listed returns one sentence, or none for no names.
func listed(what string, names []string) []string {
	if len(names) == 0 {
		return nil
	}
	return []string{what + ": " + strings.Join(names, ", ")}
}

func preconditionerNames(s Settings) (names []string) {
	for _, m := range s.Preconditioners {
		names = append(names, m.Name)
	}
	return names
}

func variantNames(s Settings) (names []string) {
	for _, v := range s.Variants {
		names = append(names, string(v))
	}
	return names
}

package grid

import (
	"path"
	"slices"
	"strings"
)

// An identity is what a row is recognised by in another run. Its name alone will not do:
// of two files with one base name, the first in the list gets it.
type identity struct {
	name, source string
	origin       origin
	content      content
}

// An origin tells a row from the others of its run, and stays when the file is edited or the list changes.
type origin struct{ stem, source string }

// A content is the zero value if the matrix was not read.
type content struct {
	read                     bool
	matrix, rhs, exact, side string
}

func contentOf(f *Facts) content {
	if f == nil {
		return content{}
	}
	return content{true, f.Hash, f.RHSHash, f.ExactHash, f.Side.Hash}
}

func identities(rows []Row) []identity {
	all, uses := make([]identity, len(rows)), map[origin]int{}
	for i, row := range rows {
		// What follows " (" in a name tells it from another of the same run.
		stem, _, _ := strings.Cut(row.Name, " (")
		all[i] = identity{name: row.Name, source: row.Source, origin: origin{stem, path.Clean(strings.ReplaceAll(row.Source, `\`, "/"))}}
		all[i].content = contentOf(row.Facts)
		uses[all[i].origin]++
	}
	for i, id := range all {
		if id.source == "" || uses[id.origin] > 1 {
			all[i].origin.stem = id.name
		}
	}
	return all
}

func (a identity) edited(b identity) bool {
	return a.content.read && b.content.read && a.content != b.content
}

// A lineage has the rows of a run in each run of its past.
type lineage struct {
	latest  *digest
	earlier []*digest
	// rows has, for each earlier run, the position there of each of the latest's rows.
	rows [][]int
	// guessed is set if a row was paired by its name alone, which a longer past could refute.
	guessed bool
}

const unpaired = -1

// follow goes back run by run, so that a file can be edited on one night and moved on another.
func (p *Past) follow(latest *Run) lineage {
	l := lineage{latest: digestOf(latest), earlier: p.runs}
	newest, oldest := map[origin]int{}, map[origin]int{}
	for age, run := range slices.Concat([]*digest{l.latest}, l.earlier) {
		for _, row := range run.rows {
			if _, seen := newest[row.origin]; !seen {
				newest[row.origin] = age
			}
			oldest[row.origin] = age
		}
	}
	// Two files that were in use during the same time are not one that moved.
	succeeds := func(was, is origin) bool { return newest[was] > oldest[is] }

	known := l.latest.identities()
	for _, old := range l.earlier {
		was := old.identities()
		pairs := pairRows(was, known)
		l.guessed = pairByName(was, known, pairs, succeeds) || l.guessed
		for i, j := range pairs {
			if j != unpaired && was[j].content.read {
				known[i] = was[j]
			}
		}
		l.rows = append(l.rows, pairs)
	}
	return l
}

func (d *digest) identities() []identity {
	all := make([]identity, len(d.rows))
	for i, row := range d.rows {
		all[i] = row.identity
	}
	return all
}

// pairRows returns the position in was of each row of is: that with the same origin,
// unless the content has moved from one origin to another.
func pairRows(was, is []identity) []int {
	at := map[origin]int{}
	for j, row := range was {
		at[row.origin] = j
	}
	byOrigin := slices.Repeat([]int{unpaired}, len(is))
	// A row that was followed back to an origin takes it from one that could not be read there.
	for _, read := range []bool{true, false} {
		for i, row := range is {
			if j, found := at[row.origin]; found && row.content.read == read {
				byOrigin[i] = j
				delete(at, row.origin)
			}
		}
	}
	pairs := moves(was, is, byOrigin)
	taken := inverse(pairs, len(was))
	for i, j := range byOrigin {
		if pairs[i] == unpaired && j != unpaired && taken[j] == unpaired {
			pairs[i] = j
		}
	}
	return pairs
}

// moves pairs the rows whose content is at another origin than before, as when a file is
// renamed or two swap their names. byOrigin has the position in was of each row's origin.
func moves(was, is []identity, byOrigin []int) []int {
	pairs, back := slices.Repeat([]int{unpaired}, len(is)), inverse(byOrigin, len(was))
	departed := map[content][]int{}
	for _, j := range displaced(was, is, back) {
		if was[j].content.read {
			departed[was[j].content] = append(departed[was[j].content], j)
		}
	}
	for _, i := range displaced(is, was, byOrigin) {
		if from := departed[is[i].content]; len(from) > 0 {
			pairs[i], departed[is[i].content] = from[0], from[1:]
		}
	}
	// A file that stays, with new content, was edited: neither a copy of it nor the file
	// that overwrote it takes its place. Undoing one move may block another.
	for undone := true; undone; {
		undone = false
		movedTo := inverse(pairs, len(was))
		for i, j := range pairs {
			if j == unpaired {
				continue
			}
			overwrites := byOrigin[i] != unpaired && was[byOrigin[i]].content.read && movedTo[byOrigin[i]] == unpaired
			copies := back[j] != unpaired && is[back[j]].content.read && pairs[back[j]] == unpaired
			if overwrites || copies {
				pairs[i], undone = unpaired, true
			}
		}
	}
	return pairs
}

// displaced returns the positions of the rows whose content the other run does not have at their
// origin. Those whose origin it lacks come first, since they are the likelier to have moved.
func displaced(rows, others []identity, byOrigin []int) []int {
	var alone, edited []int
	for i, j := range byOrigin {
		if j == unpaired {
			alone = append(alone, i)
		} else if rows[i].content != others[j].content {
			edited = append(edited, i)
		}
	}
	return append(alone, edited...)
}

// pairByName pairs what is left, such as a file that was both moved and edited, and reports
// whether it found any. Each row of a pair must resemble the other more than any third.
func pairByName(was, is []identity, pairs []int, succeeds func(was, is origin) bool) (found bool) {
	left := map[string][]int{}
	for j, i := range inverse(pairs, len(was)) {
		if i == unpaired {
			left[was[j].origin.stem] = append(left[was[j].origin.stem], j)
		}
	}
	type candidate struct{ i, j, likeness int }
	candidates := map[string][]candidate{}
	for i, row := range is {
		if pairs[i] != unpaired {
			continue
		}
		for _, j := range left[row.origin.stem] {
			if succeeds(was[j].origin, row.origin) {
				candidates[row.origin.stem] = append(candidates[row.origin.stem], candidate{i, j, sharedEnd(was[j].origin.source, row.origin.source)})
			}
		}
	}
	for _, rivals := range candidates {
		for _, c := range rivals {
			alike := c.likeness > 1 || was[c.j].name == is[c.i].name // in the folder too, or else in the whole name
			rivalled := slices.ContainsFunc(rivals, func(r candidate) bool { return (r.i == c.i) != (r.j == c.j) && r.likeness >= c.likeness })
			if alike && !rivalled {
				pairs[c.i], found = c.j, true
			}
		}
	}
	return found
}

// sharedEnd counts the last elements that two paths have in common.
func sharedEnd(a, b string) (elements int) {
	x, y := strings.Split(a, "/"), strings.Split(b, "/")
	for elements < min(len(x), len(y)) && x[len(x)-1-elements] == y[len(y)-1-elements] {
		elements++
	}
	return elements
}

// inverse turns positions in a list of the given length into positions from it.
func inverse(pairs []int, length int) []int {
	back := slices.Repeat([]int{unpaired}, length)
	for i, j := range pairs {
		if j != unpaired {
			back[j] = i
		}
	}
	return back
}

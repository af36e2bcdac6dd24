package cholesky

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// listRows gives each panel its rows: its own columns, and below them the rows of A and of the
// panels whose first update it takes.
func (e *elimination) listRows() error {
	total := 0
	for _, p := range e.panels {
		total += p.height
	}
	store := make([]int32, 0, total)
	seenBy := slices.Repeat([]int32{none}, len(e.order))
	children := newLists(len(e.panels))
	var extra []int32
	for s := range int32(len(e.panels)) {
		p := &e.panels[s]
		// The longest child has most of the rows, already sorted.
		var longest []int32
		for c := children.head[s]; c != none; c = children.next[c] {
			if rows := e.panels[c].rowsFrom(p.end()); len(rows) > len(longest) {
				longest = rows
			}
		}
		for _, i := range longest {
			seenBy[i] = s
		}
		extra = extra[:0]
		add := func(i int32) {
			if int(i) >= p.end() && seenBy[i] != s {
				seenBy[i] = s
				extra = append(extra, i)
			}
		}
		for c := children.head[s]; c != none; c = children.next[c] {
			for _, i := range e.panels[c].rowsFrom(p.end()) {
				add(i)
			}
		}
		first, read := len(store), 0
		for j := p.first; j < p.end(); j++ {
			store = append(store, int32(j))
			col, _ := e.a.Row(int(e.order[j]))
			for _, i := range col {
				add(e.place[i])
			}
			read += len(col)
		}
		slices.Sort(extra)
		store = appendMerged(store, longest, extra)
		p.rows = store[first:]
		if len(p.rows) > p.width {
			children.push(e.panelOf[p.rows[p.width]], s)
		}
		if err := e.meter.Spend(ledger.Term, read); err != nil {
			return err
		}
	}
	return nil
}

func (p *panel) rowsFrom(row int) []int32 {
	k, _ := slices.BinarySearch(p.rows, int32(row))
	return p.rows[k:]
}

// appendMerged appends the elements of two sorted lists, in order.
func appendMerged(out, x, y []int32) []int32 {
	for _, j := range y {
		for len(x) > 0 && x[0] < j {
			out, x = append(out, x[0]), x[1:]
		}
		out = append(out, j)
	}
	return append(out, x...)
}

const none = -1

// lists has a list of panels for each panel. A panel is in one list at a time.
type lists struct{ head, next []int32 }

func newLists(n int) lists { return lists{slices.Repeat([]int32{none}, n), make([]int32, n)} }

func (l lists) push(owner, member int32) { l.next[member], l.head[owner] = l.head[owner], member }

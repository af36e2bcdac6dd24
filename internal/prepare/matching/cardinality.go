// Package matching pairs the rows of a square sparse matrix with its columns: as
// many as possible, or so that the product of the paired entries is greatest.
// Stored zeros count as absent.
package matching

import (
	"context"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare/pattern"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A SingularError says that no exchange of rows gives a diagonal free of zeros, so
// that the matrix is singular whatever the values of its nonzeros.
type SingularError struct {
	Rank, N int
	// Row, counted from 1, is one that a largest matching leaves out.
	Row int
}

func (e *SingularError) Error() string { return e.Unwrap().Error() }

// Unwrap returns the error with its cause.
func (e *SingularError) Unwrap() error {
	return cause.Errorf(score.CauseStructurallySingular, "the matrix is structurally singular: its structural rank is %d of %d, "+
		"and row %d is left without a column", e.Rank, e.N, e.Row).Try("look for a missing or redundant equation")
}

// StructuralRank returns the most nonzeros that an exchange of rows can put on the
// diagonal. Its only error is the context's.
func StructuralRank(ctx context.Context, a *sparse.CSR) (int, error) {
	p, err := largest(ledger.NewMeter(ctx), largestFirst(a))
	return p.size(), err
}

// Check returns a [SingularError] if a is structurally singular.
func Check(m *ledger.Meter, a *sparse.CSR) error {
	p, err := largest(m, largestFirst(a))
	if row := slices.Index(p.colOf, free); err == nil && row >= 0 {
		return &SingularError{Rank: p.size(), N: len(p.colOf), Row: row + 1}
	}
	return err
}

// nonzeros returns the pattern without stored zeros. It may share the arrays of a.
func nonzeros(a *sparse.CSR) pattern.Pattern {
	start, col, val := a.Arrays()
	if !slices.Contains(val, 0) {
		return pattern.Pattern{Start: start, Col: col}
	}
	n := len(start) - 1
	g := pattern.New(n, a.Stored())
	for i := range n {
		col, val := a.Row(i)
		for k, j := range col {
			if val[k] != 0 {
				g.Col = append(g.Col, j)
			}
		}
		g.Start[i+1] = int32(len(g.Col))
	}
	return g
}

// largestFirst is nonzeros with each row's largest entry in front, where a greedy start
// tries it first. Often that is nearly all of a matching.
func largestFirst(a *sparse.CSR) pattern.Pattern {
	g := nonzeros(a)
	g.Col = slices.Clone(g.Col)
	for i := range int32(g.Rows()) {
		_, val := a.Row(int(i))
		row, size := g.Row(i), 0.0
		if len(row) < len(val) || slices.Contains(row, i) {
			continue // Stored zeros have shifted the places, or the diagonal comes first anyway.
		}
		for k, v := range val {
			if v = math.Abs(v); v > size {
				row[0], row[k], size = row[k], row[0], v
			}
		}
	}
	return g
}

// free stands for the partner of a row or column that has none.
const free = -1

// pairs is a matching, read from either side.
type pairs struct{ colOf, rowOf []int32 }

func (p pairs) join(i, j int32) { p.colOf[i], p.rowOf[j] = j, i }

func (p pairs) size() (count int) {
	for _, j := range p.colOf {
		if j != free {
			count++
		}
	}
	return count
}

// greedy pairs what it can without moving anything, the diagonal first, and also
// returns the rows that are left though they have entries.
func greedy(g pattern.Pattern) (p pairs, left []int32) {
	n := g.Rows()
	p = pairs{slices.Repeat([]int32{free}, n), slices.Repeat([]int32{free}, n)}
	for i := range int32(n) {
		if slices.Contains(g.Row(i), i) {
			p.join(i, i)
		}
	}
	for i := range int32(n) {
		if row := g.Row(i); p.colOf[i] == free && len(row) > 0 {
			if k := slices.IndexFunc(row, func(j int32) bool { return p.rowOf[j] == free }); k >= 0 {
				p.join(i, row[k])
			} else {
				left = append(left, i)
			}
		}
	}
	return p, left
}

// unreachable labels a column from which no alternating path leads to a free one.
const unreachable = math.MaxInt32

// largest returns a matching of the greatest size, by the push-relabel method
// (Goldberg and Kennedy; Kaya, Langguth, Manne and Uçar). A column's label is a lower
// bound on the rows that must move to vacate it. Each row that is left takes its
// column of least label, and the row that it displaces waits its turn.
func largest(m *ledger.Meter, g pattern.Pattern) (pairs, error) {
	p, waiting := greedy(g)
	n := g.Rows()
	m.Counts.Add(ledger.SetupRow, n)
	if err := m.Spend(ledger.Term, len(g.Col)); err != nil || len(waiting) == 0 {
		return p, err
	}
	m.Counts.Write(0, len(g.Col))
	t, label, queue := g.Transpose(), make([]int32, n), make([]int32, 0, n)
	// Labels grow stale, so they are made exact whenever the pushes have cost as
	// much as that does.
	for relabelAt := m.Work; len(waiting) > 0; {
		displaced := waiting[:0]
		for _, i := range waiting {
			if m.Work >= relabelAt {
				if err := relabel(m, t, p, label, queue); err != nil {
					return p, err
				}
				relabelAt = m.Work + int64(n+len(g.Col))/2
			}
			best, least, second := int32(free), int32(unreachable), int32(unreachable)
			for _, j := range g.Row(i) {
				if l := label[j]; l < least {
					best, least, second = j, l, least
				} else if l < second {
					second = l
				}
			}
			if err := m.Spend(ledger.Term, len(g.Row(i))); err != nil {
				return p, err
			}
			if best == free {
				continue
			}
			if other := p.rowOf[best]; other != free {
				p.colOf[other], displaced = free, append(displaced, other)
			}
			p.join(i, best)
			if label[best] = unreachable; int(second) < n {
				label[best] = second + 1
			}
		}
		waiting = displaced
	}
	return p, nil
}

// relabel makes the labels exact, breadth first from the free columns. The pattern
// t lists the rows of each column.
func relabel(m *ledger.Meter, t pattern.Pattern, p pairs, label, queue []int32) error {
	for j, i := range p.rowOf {
		if label[j] = unreachable; i == free {
			label[j], queue = 0, append(queue, int32(j))
		}
	}
	m.Counts.Add(ledger.Element, 2*len(label))
	for k := 0; k < len(queue); k++ {
		j := queue[k]
		for _, i := range t.Row(j) {
			if held := p.colOf[i]; held != free && label[held] == unreachable {
				label[held], queue = label[j]+1, append(queue, held)
			}
		}
		if err := m.Spend(ledger.Term, len(t.Row(j))); err != nil {
			return err
		}
	}
	return nil
}

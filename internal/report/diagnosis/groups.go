package diagnosis

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// A Group is the cells of a row of which the same is to be said.
type Group struct {
	// Cells names them, as in "Jacobi, SSOR; ILU(0) under Left".
	Cells   string
	Verdict string
	Remarks []string
}

// Groups returns the cells that are not solved or have a remark. Those with the
// same verdict and remarks are one group.
func Groups(s grid.Settings, row grid.Row) []Group {
	return group(s, row, phrase.Titles(s), func(c *grid.Cell) []Group {
		g := Group{Verdict: phrase.Verdict(c), Remarks: Remarks(s, row, c)}
		if c.Solved() && len(g.Remarks) == 0 {
			return nil
		}
		return []Group{g}
	})
}

// ByRemark returns a group for each remark, so that nothing is said twice. It is
// for the terminal, beside a table of the errors, and so gives their limits and not their values.
func ByRemark(s grid.Settings, row grid.Row) []Group {
	limits := func() string {
		backward, truth := s.DoubtLimits()
		return fmt.Sprintf("the true error exceeds %s, or the backward error %s", rough(truth), rough(backward))
	}
	return group(s, row, phrase.Paired(s), func(c *grid.Cell) (groups []Group) {
		for _, remark := range remarks(s, row, c, limits) {
			groups = append(groups, Group{Remarks: []string{remark}})
		}
		return groups
	})
}

func group(s grid.Settings, row grid.Row, names phrase.Names, groupsOf func(*grid.Cell) []Group) (groups []Group) {
	var members [][]*grid.Cell
	for k := range row.Cells {
		if !cell.Formed(&row.Cells[k]) {
			continue
		}
		for _, g := range groupsOf(&row.Cells[k]) {
			at := slices.IndexFunc(groups, func(other Group) bool { return other.Verdict == g.Verdict && slices.Equal(other.Remarks, g.Remarks) })
			if at < 0 {
				at, groups, members = len(groups), append(groups, g), append(members, nil)
			}
			members[at] = append(members[at], &row.Cells[k])
		}
	}
	for k := range groups {
		groups[k].Cells = nameCells(members[k], s, names)
	}
	return groups
}

// nameCells names cells that are in the order of their row, leaving out the variants
// where it has them all, and likewise the preconditioners.
func nameCells(cells []*grid.Cell, s grid.Settings, names phrase.Names) string {
	preconditioners := len(s.Preconditioners)
	var lists []string // of variants, each once
	under := map[string][]string{}
	for len(cells) > 0 {
		var solvers []string
		preconditioner := cells[0].Preconditioner
		for ; len(cells) > 0 && cells[0].Preconditioner == preconditioner; cells = cells[1:] {
			solvers = append(solvers, names.Solver(cells[0].Variant))
		}
		list := ""
		if len(solvers) < setting.Pairs(s, preconditioner) {
			list = " under " + strings.Join(solvers, ", ")
		}
		under[list] = append(under[list], names.Preconditioner(preconditioner))
		if len(under[list]) == 1 {
			lists = append(lists, list)
		}
	}
	for k, list := range lists {
		switch {
		case preconditioners == 1 || len(under[list]) < preconditioners:
			lists[k] = strings.Join(under[list], ", ") + list
		case list == "":
			lists[k] = "every cell"
		default:
			lists[k] = "every preconditioner" + list
		}
	}
	return strings.Join(lists, "; ")
}

package templates

import (
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A column is a cell of every row, with its lines of heading from the top.
type column struct {
	position int // in a row
	lines    []string
	edge     string // the class of its left edge
	hint     string
}

// columns returns them by variant, as the page comes. table.js arranges them in other ways.
func (v *view) columns() (all []column) {
	for k, variant := range v.settings.Variants {
		headings := v.headingsUnder(variant)
		for j, h := range headings {
			c := column{position: h.Position*len(v.settings.Variants) + k, lines: append([]string{v.names.Solver(variant)}, h.Lines...)}
			c.hint = v.typed(h.Position)
			if j == 0 {
				c.edge = "first"
			} else if len(h.Lines) > 1 && h.Lines[0] != headings[j-1].Lines[0] {
				c.edge = "second"
			}
			all = append(all, c)
		}
	}
	return all
}

// typed pairs a preconditioner's title with what is typed for it.
func (v *view) typed(position int) string {
	name := analysis.PreconditionerName(v.settings, v.settings.Preconditioners[position])
	text := strings.TrimSuffix(name.Title+": "+name.Flags, ": ")
	if name.Note != "" {
		text += " (" + name.Note + ")"
	}
	return text
}

// headingsUnder returns the preconditioners that make a pair with a solver.
func (v *view) headingsUnder(variant krylov.Variant) []analysis.Heading {
	return slices.DeleteFunc(slices.Clone(v.headings), func(h analysis.Heading) bool {
		return !setting.Formed(v.settings, v.settings.Preconditioners[h.Position].Name, variant)
	})
}

// A span is a heading over one or more columns.
type span struct {
	title, edge string
	width       int
}

// spans returns one line of the heading, above the last.
func spans(columns []column, line int) (all []span) {
	for k, c := range columns {
		if k == 0 || !slices.Equal(c.lines[:line+1], columns[k-1].lines[:line+1]) {
			all = append(all, span{c.lines[line], c.edge, 0})
		}
		all[len(all)-1].width++
	}
	return all
}

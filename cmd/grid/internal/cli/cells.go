package cli

import (
	"fmt"
	"io"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/diagnosis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// printCells prints the cells of a run on one matrix, and why they ended as they did.
func printCells(w io.Writer, run *grid.Run) {
	row := run.Rows[0]
	cells := formedCells(row)
	if f := row.Facts; f != nil {
		printLines(w, fmt.Sprintf("%s: %s, %s", row.Name, phrase.Plural(f.N, "row"), phrase.Plural(f.NNZ, "nonzero")))
	}
	printTable(w, cellTable(cells))
	printLines(w, phrase.Caveat(run.Settings))
	printLines(w, analysis.Libraries(run.Settings))
	for _, c := range row.Cells {
		if differing := cell.Differing(&c); differing > 0 {
			name := phrase.Paired(run.Settings).Cell(c.Preconditioner, c.Variant)
			printLines(w, fmt.Sprintf("%s: another outcome in %d of %s", name, differing, phrase.Plural(c.Tried(), "trial")))
		}
	}
	remarks, last := diagnosis.ByRemark(run.Settings, row), ""
	if len(remarks) > 0 || len(cells) > 1 {
		fmt.Fprintln(w)
	}
	for _, g := range remarks {
		if g.Cells != last {
			printLines(w, g.Cells+":")
		}
		printParagraph(w, g.Remarks)
		last = g.Cells
	}
	if len(cells) > 1 {
		if len(remarks) > 0 {
			fmt.Fprintln(w)
		}
		printSummary(w, run, 0)
		return
	}
	printSteps(w, row, diagnosis.ForCell(run.Settings, row, &cells[0], nil))
}

func formedCells(row grid.Row) []grid.Cell {
	return slices.DeleteFunc(slices.Clone(row.Cells), func(c grid.Cell) bool { return !cell.Formed(&c) })
}

func cellTable(cells []grid.Cell) [][]string {
	table := make([][]string, 1+len(cells))
	for _, column := range cell.Columns {
		if column.Heading == "" {
			continue
		}
		table[0] = append(table[0], column.Heading)
		for k := range cells {
			table[1+k] = append(table[1+k], phrase.Brief(column.Value(&cells[k])))
		}
	}
	return table
}

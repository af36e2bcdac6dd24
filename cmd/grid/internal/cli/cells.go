package cli

import (
	"fmt"
	"io"
	"strconv"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/diagnosis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// printCells prints the cells of a run on one matrix, and why they ended as they did.
func printCells(w io.Writer, run *grid.Run) {
	row := run.Rows[0]
	if f := row.Facts; f != nil {
		printLines(w, fmt.Sprintf("%s: %s, %s", row.Name, phrase.Plural(f.N, "row"), phrase.Plural(f.NNZ, "nonzero")))
	}
	table := [][]string{{
		"preconditioner", "variant", "status", "iterations", "score", "residual", "true residual", "true error", "backward error", "fill", "cost", "set-up", "solve",
	}}
	for _, c := range row.Cells {
		table = append(table, cellLine(&c))
	}
	printTable(w, table)
	printLines(w, phrase.Caveat(run.Settings))
	for _, c := range row.Cells {
		if c.Changed() > 0 {
			printLines(w, fmt.Sprintf("%s, %s: another outcome in %d of %s", c.Preconditioner, c.Variant, c.Changed(), phrase.Plural(c.Tried(), "trial")))
		}
	}
	remarks, last := diagnosis.ByRemark(run.Settings, row), ""
	if len(remarks) > 0 || len(row.Cells) > 1 {
		fmt.Fprintln(w)
	}
	for _, g := range remarks {
		if g.Cells != last {
			printLines(w, g.Cells+":")
		}
		printParagraph(w, g.Remarks)
		last = g.Cells
	}
	if len(row.Cells) > 1 {
		if len(remarks) > 0 {
			fmt.Fprintln(w)
		}
		printSummary(w, run, 0)
		return
	}
	for _, command := range diagnosis.Commands(row, diagnosis.Of(run.Settings, row, &row.Cells[0])) {
		printLines(w, "  Try: "+command)
	}
}

func cellLine(c *grid.Cell) []string {
	const none = "–"
	line := []string{c.Preconditioner, string(c.Variant), string(c.Status), none, none, none, none, none, none, none, none, phrase.Seconds(c.SetupSeconds), none}
	if c.Status == score.Unavailable {
		line[11] = none
	}
	if c.Status == score.Converged {
		line[4] = strconv.Itoa(c.Score)
	}
	if c.Doubtful {
		line[4] += " doubtful"
	}
	if s := c.Solve; s != nil {
		line[3], line[12] = strconv.Itoa(s.Iterations), phrase.Seconds(s.Seconds)
		copy(line[5:], []string{phrase.Norm(&s.Residual), phrase.Norm(&s.TrueResidual), phrase.Norm(s.TrueError), phrase.Norm(s.BackwardError), phrase.Amount(s.Fill)})
		if !s.Uncounted {
			line[10] = phrase.Amount(s.Cost)
		}
	}
	return line
}

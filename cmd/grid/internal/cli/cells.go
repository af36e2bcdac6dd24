package cli

import (
	"fmt"
	"strconv"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

func (a *app) printCells(row grid.Row) {
	if f := row.Facts; f != nil {
		fmt.Fprintf(a.stdout, "%s: %s, %s\n", phrase.Printable(row.Name), phrase.Plural(f.N, "row"), phrase.Plural(f.NNZ, "nonzero"))
	}
	table := [][]string{{"preconditioner", "variant", "status", "iterations", "score", "residual", "true residual", "true error", "fill", "work", "set-up", "solve"}}
	var remarks []string
	for _, c := range row.Cells {
		line := []string{c.Preconditioner, string(c.Variant), string(c.Status), "–", "–", "–", "–", "–", "–", "–", phrase.Seconds(c.SetupSeconds), "–"}
		if s := c.Solve; s != nil {
			line[3], line[11] = strconv.Itoa(s.Iterations), phrase.Seconds(s.Seconds)
			copy(line[5:], []string{phrase.Norm(&s.Residual), phrase.Norm(&s.TrueResidual), phrase.Norm(s.TrueError), phrase.Amount(s.Fill), phrase.Amount(s.SetupWork + s.SolveWork)})
		}
		if c.Status == score.Converged {
			line[4] = strconv.Itoa(c.Score)
		}
		table = append(table, line)
		if c.Reason != "" {
			remarks = append(remarks, fmt.Sprintf("%s, %s: %s", c.Preconditioner, c.Variant, c.Reason))
		}
		if c.Changed() > 0 {
			remarks = append(remarks, fmt.Sprintf("%s, %s: another outcome in %d of %s", c.Preconditioner, c.Variant, c.Changed(), phrase.Plural(len(c.Trials), "trial")))
		}
	}
	printTable(a.stdout, table)
	for _, remark := range remarks {
		fmt.Fprintln(a.stdout, phrase.Printable(remark))
	}
}

package grid

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/score"
)

// csvColumns may grow at the end, and may never otherwise change.
var csvColumns = []string{
	"matrix", "n", "nnz", "preconditioner", "variant", "status", "iterations", "score",
	"residual", "true_residual", "true_error", "setup_seconds", "solve_seconds", "reason",
	"fill", "setup_work", "solve_work", "trials", "trials_changed", "backward_error", "doubtful", "cost",
}

// WriteCSV writes the run as results.csv: a row for each cell, with an empty
// value where none applies.
func (r *Run) WriteCSV(w io.Writer) error {
	records := [][]string{csvColumns}
	for _, row := range r.Rows {
		for _, c := range row.Cells {
			values := csvValues(row, c)
			record := make([]string, len(csvColumns))
			for i, column := range csvColumns {
				record[i] = values[column]
			}
			records = append(records, record)
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func csvValues(row Row, c Cell) map[string]string {
	seconds := func(s float64) string { return strconv.FormatFloat(s, 'f', 6, 64) }
	v := map[string]string{
		"matrix": spreadsheetText(row.Name), "preconditioner": spreadsheetText(c.Preconditioner),
		"variant": string(c.Variant), "status": string(c.Status), "reason": spreadsheetText(c.Reason),
	}
	if row.Facts != nil {
		v["n"], v["nnz"] = strconv.Itoa(row.Facts.N), strconv.Itoa(row.Facts.NNZ)
	}
	if c.Status == score.Unavailable {
		return v
	}
	v["setup_seconds"] = seconds(c.SetupSeconds)
	if c.Status == score.Converged {
		v["score"], v["doubtful"] = strconv.Itoa(c.Score), strconv.FormatBool(c.Doubtful)
	}
	if len(c.Trials) > 0 {
		v["trials"] = strconv.Itoa(c.Tried())
	}
	if c.Tried() > 0 {
		v["trials_changed"] = strconv.Itoa(c.Changed())
	}
	if s := c.Solve; s != nil {
		v["iterations"], v["solve_seconds"] = strconv.Itoa(s.Iterations), seconds(s.Seconds)
		v["residual"], v["true_residual"] = s.Residual.String(), s.TrueResidual.String()
		v["fill"], v["setup_work"], v["solve_work"] = Number(s.Fill).String(), Number(s.SetupWork).String(), Number(s.SolveWork).String()
		if s.TrueError != nil {
			v["true_error"] = s.TrueError.String()
		}
		if s.BackwardError != nil {
			v["backward_error"] = s.BackwardError.String()
		}
		if s.Cost > 0 {
			v["cost"] = Number(s.Cost).String()
		}
	}
	return v
}

// spreadsheetText puts an apostrophe before text that a spreadsheet would run as a formula.
func spreadsheetText(s string) string {
	if strings.IndexAny(strings.TrimLeft(s, " "), "=+-@\t\r\n") == 0 {
		return "'" + s
	}
	return s
}

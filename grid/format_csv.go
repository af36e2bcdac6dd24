package grid

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
)

// releasedColumns never change. Any other of [cell.Columns] follows them, in its order there.
var releasedColumns = []string{
	"matrix", "n", "nnz", "preconditioner", "variant", "status", "iterations", "score",
	"residual", "true_residual", "true_error", "setup_seconds", "solve_seconds", "reason",
	"fill", "setup_work", "solve_work", "trials", "trials_changed", "backward_error", "doubtful", "cost",
}

// WriteCSV writes the run as results.csv: a row for each cell, with an empty
// value where none applies.
func (r *Run) WriteCSV(w io.Writer) error {
	header := slices.Clone(releasedColumns)
	for _, column := range cell.Columns {
		if !slices.Contains(header, column.Name) {
			header = append(header, column.Name)
		}
	}
	lines := [][]string{header}
	for _, row := range r.Rows {
		for _, c := range row.Cells {
			if !cell.Formed(&c) {
				continue
			}
			values := csvValues(row, &c)
			line := make([]string, len(header))
			for i, name := range header {
				line[i] = csvText(values[name])
			}
			lines = append(lines, line)
		}
	}
	return csv.NewWriter(w).WriteAll(lines)
}

func csvValues(row Row, c *Cell) map[string]any {
	values := map[string]any{"matrix": row.Name}
	if row.Facts != nil {
		values["n"], values["nnz"] = row.Facts.N, row.Facts.NNZ
	}
	for _, column := range cell.Columns {
		values[column.Name] = column.Value(c)
	}
	return values
}

func csvText(value any) string {
	switch v := value.(type) {
	case nil:
		return ""
	case string:
		return spreadsheetText(v)
	case cell.Amount:
		return Number(v).String()
	case cell.Seconds:
		return strconv.FormatFloat(float64(v), 'f', 6, 64)
	case cell.Score:
		if !v.Known {
			return ""
		}
		return strconv.Itoa(v.Points)
	case cell.Cost:
		return Number(v.Total).String()
	}
	return fmt.Sprint(value)
}

// spreadsheetText puts an apostrophe before text that a spreadsheet would run as a formula.
func spreadsheetText(s string) string {
	if strings.IndexAny(strings.TrimLeft(s, " "), "=+-@\t\r\n") == 0 {
		return "'" + s
	}
	return s
}

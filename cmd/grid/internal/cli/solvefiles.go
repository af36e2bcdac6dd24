package cli

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/figure"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/outdir"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// solveFiles are the files that grid solve was asked for.
type solveFiles struct{ history, plot, solution string }

// check finds, before the work starts, what would keep a file from being written.
func (f solveFiles) check(s grid.Settings, inputs []string) error {
	if _, err := figure.Format(f.plot); f.plot != "" && err != nil {
		return usageError{err}
	}
	outputs := []string{f.history, f.plot, f.solution}
	if err := checkOutputs(outputs, inputs); err != nil || f.solution == "" || setting.AllPairs(s) == 1 {
		return err
	}
	spared := slices.Concat(inputs, outputs)
	for _, m := range s.Preconditioners {
		for _, v := range s.Variants {
			path := cellFile(f.solution, m.Name, v)
			if isAmong(path, spared) {
				return usagef("%s would be overwritten, since --solution %s gives that name to a cell's file; choose another name", path, f.solution)
			}
			if err := checkPlain(path); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkOutputs refuses a file that cannot be written, or that would overwrite another
// or one of the inputs. It skips an empty name.
func checkOutputs(outputs, inputs []string) error {
	for k, path := range outputs {
		if path == "" {
			continue
		}
		if isAmong(path, slices.Concat(inputs, outputs[:k])) {
			return usagef("%s is named twice, and would be overwritten", path)
		}
		if ext := strings.ToLower(filepath.Ext(path)); ext == ".gz" || ext == ".bz2" {
			return usagef("%s: the file is written uncompressed, so leave out %s", path, ext)
		}
		if err := checkPlain(path); err != nil {
			return err
		}
		if err := outdir.Writable(filepath.Dir(path)); err != nil {
			return err
		}
	}
	return nil
}

// checkPlain refuses a device or a link such as /dev/stdout, which renaming a new file in would replace.
func checkPlain(path string) error {
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return usagef("%s exists and is not a plain file", path)
	}
	return nil
}

func isAmong(path string, others []string) bool {
	return slices.ContainsFunc(others, func(other string) bool { return other != "" && sameFile(path, other) })
}

// cellFile is the name of one cell's solution among several.
func cellFile(solution, preconditioner string, v krylov.Variant) string {
	ext := filepath.Ext(solution)
	return fmt.Sprintf("%s-%s-%s%s", strings.TrimSuffix(solution, ext), strings.ReplaceAll(preconditioner, ":", "_"), strings.ReplaceAll(string(v), ":", "_"), ext)
}

func sameFile(a, b string) bool {
	x, errX := os.Stat(a)
	y, errY := os.Stat(b)
	if errX == nil && errY == nil {
		return os.SameFile(x, y)
	}
	// A file that is yet to be written is known by its folder and name.
	x, errX = os.Stat(filepath.Dir(a))
	y, errY = os.Stat(filepath.Dir(b))
	return filepath.Base(a) == filepath.Base(b) && errX == nil && errY == nil && os.SameFile(x, y) || filepath.Clean(a) == filepath.Clean(b)
}

func (a *app) writeSolveFiles(files solveFiles, run *grid.Run, traces map[grid.CellName]grid.Trace) error {
	write := func(path string, content func(io.Writer) error) error {
		if path == "" {
			return nil
		}
		err := atomicfile.Write(path, content)
		if err == nil {
			fmt.Fprintln(a.stderr, "Wrote "+path)
		}
		return err
	}
	var ordered []grid.Trace
	cells := formedCells(run.Rows[0])
	for _, c := range cells {
		t, ok := traces[run.Rows[0].NameOf(&c)]
		if !ok {
			continue
		}
		ordered = append(ordered, t)
		if files.solution == "" {
			continue
		}
		path := files.solution
		if len(cells) > 1 {
			path = cellFile(path, c.Preconditioner, c.Variant)
		}
		if err := write(path, func(w io.Writer) error { return matfile.WriteColumns(w, run.Rows[0].Facts.Complex, t.X) }); err != nil {
			return err
		}
		if c.Status != score.Converged {
			a.warn(fmt.Sprintf("%s holds the last iterate, not a solution: the status is %s", path, c.Status))
		} else if c.Doubtful {
			a.warn(fmt.Sprintf("%s may be wrong: the cell converged but is doubtful, with %s", path, phrase.Doubt(&c, run.Settings)))
		}
	}
	if len(ordered) == 0 && files != (solveFiles{}) {
		return errors.New("no cell has an x, so there is nothing to write")
	}
	ordered = slices.DeleteFunc(ordered, func(t grid.Trace) bool { return len(t.Residual) == 0 })
	if len(ordered) == 0 && files.history+files.plot != "" {
		return errors.New("the outside solver gave no history, so there is none to write or plot")
	}
	if err := write(files.history, func(w io.Writer) error { return writeHistories(w, ordered) }); err != nil {
		return err
	}
	return write(files.plot, func(w io.Writer) error {
		format, _ := figure.Format(files.plot) // checked before
		return figure.Write(w, format, panels(ordered, run.Settings))
	})
}

func writeHistories(w io.Writer, traces []grid.Trace) error {
	records := [][]string{{"preconditioner", "variant", "iteration", "residual", "true_residual", "true_error"}}
	for _, t := range traces {
		for k := range t.Residual {
			norm := func(norms []float64) string {
				// Of a library's own solve we see only the last iterate.
				if norms == nil || t.Variant == krylov.Native && k+1 < len(norms) && math.IsNaN(norms[k]) {
					return ""
				}
				return grid.Number(norms[k]).String()
			}
			records = append(records, []string{t.Preconditioner, string(t.Variant), strconv.Itoa(k), norm(t.Residual), norm(t.TrueResidual), norm(t.TrueError)})
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

// panels has a row for each preconditioner, and a column for each norm.
func panels(traces []grid.Trace, s grid.Settings) (rows [][]figure.Panel) {
	for k, t := range traces {
		if k == 0 || traces[k-1].Preconditioner != t.Preconditioner {
			title := phrase.Printable(t.Matrix) + " with " + t.Preconditioner
			row := []figure.Panel{
				{Title: title, Norm: "recurrence's relative residual", Limits: []float64{s.Tol}},
				{Title: title, Norm: "true relative residual", Limits: []float64{s.TrueTol}},
			}
			if t.TrueError != nil {
				row = append(row, figure.Panel{Title: title, Norm: "true relative error"})
			}
			rows = append(rows, row)
		}
		row := rows[len(rows)-1]
		for j, norms := range [][]float64{t.Residual, t.TrueResidual, t.TrueError}[:len(row)] {
			row[j].Curves = append(row[j].Curves, figure.Curve{Label: t.Variant.Title(), Norms: norms})
		}
	}
	return rows
}

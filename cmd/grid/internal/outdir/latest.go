package outdir

import (
	"fmt"
	"os"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/templates"
)

// evaluated reports whether there is a run, with a verdict on any cell. That a method does
// not apply is one, since it can be a regression.
func evaluated(run *grid.Run) bool {
	return run != nil && slices.ContainsFunc(run.Rows, func(row grid.Row) bool {
		return slices.ContainsFunc(row.Cells, func(c grid.Cell) bool { return c.Status != score.Unavailable || c.Inapplicable && cell.Formed(&c) })
	})
}

// supersedes reports whether a run takes the place of the previous one in the latest report.
func supersedes(run *grid.Run, past Past) bool { return evaluated(run) || past.lastEvaluated == "" }

// Shown returns the id of the run that belongs in the latest report, or "" if
// there is none. A run that cannot be read may well have evaluated something.
func (d Dir) Shown() string {
	ids, _ := d.IDs() // whatever reads the run will meet the error
	for _, id := range slices.Backward(ids) {
		if run, err := d.digest(id); err != nil || evaluated(run) {
			return id
		}
	}
	if len(ids) == 0 {
		return ""
	}
	return ids[len(ids)-1]
}

// lastGoodFile holds the last finished report while snapshots stand in its place.
const lastGoodFile = ".last-good.html"

// Refresh shows a snapshot as the report. The CSV and JSON stay those of the
// last finished run, so that no script reads half of one.
func (d Dir) Refresh(snapshot *grid.Run, past Past) error {
	if !supersedes(snapshot, past) {
		return nil
	}
	if _, err := os.Stat(d.path(lastGoodFile)); err != nil && past.earlier != nil {
		if good, err := os.ReadFile(d.Report()); err == nil {
			if err := atomicfile.Write(d.path(lastGoodFile), atomicfile.Bytes(good)); err != nil {
				return err
			}
		}
	}
	report := templates.Report{Run: snapshot, Comparison: past.Compare(snapshot)}
	if past.earlier != nil {
		report.HistoryURL = "runs/index.html"
	}
	return writeAll(page(d.Report(), report))
}

// Restore undoes Refresh. A rename needs no space on a full disk.
func (d Dir) Restore() { _ = atomicfile.Rename(d.path(lastGoodFile), d.Report()) }

// copiesOf makes the latest CSV and JSON from those of a stored run, byte for byte,
// whichever version wrote them. A CSV that the run lacks is written anew.
func (d Dir) copiesOf(id string) (files []file) {
	for _, name := range []string{csvFile, jsonFile} {
		if data, err := os.ReadFile(d.path("runs", id, name)); err == nil {
			files = append(files, file{d.path(name), atomicfile.Bytes(data)})
		} else if run, err := d.Load(id); err == nil && name == csvFile {
			files = append(files, file{d.path("runs", id, name), run.WriteCSV}, file{d.path(name), run.WriteCSV})
		}
	}
	return files
}

// A StaleError says that a run is stored, but that some files which should show it
// could not be replaced.
type StaleError struct {
	id, page string
	causes   error
}

func (e *StaleError) Error() string {
	return fmt.Sprintf("%v\nEach file named above is missing or still shows an earlier state, and the others show run %s, which is stored in %s.\n"+
		"Close any program that holds such a file, then bring it up to date with grid report.", e.causes, e.id, e.page)
}

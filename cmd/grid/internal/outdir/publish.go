package outdir

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"slices"

	"github.com/a-h/templ"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/runlist"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
	"github.com/pcgsgrid/pcgsgrid/templates"
)

type file struct {
	path  string
	write func(io.Writer) error
}

func page(path string, content templ.Component) file {
	return file{path, func(w io.Writer) error { return content.Render(context.Background(), w) }}
}

func (d Dir) latestPage(run, previous *grid.Run) file {
	return page(d.Report(), templates.Report{Run: run, Previous: previous, HistoryURL: "runs/index.html"})
}

func (d Dir) storedPage(run, previous *grid.Run) file {
	return page(d.path("runs", run.ID, reportFile), templates.Report{Run: run, Previous: previous, HistoryURL: "../index.html"})
}

// writeAll moves no file into place until all are on disk, so a full disk changes nothing.
func writeAll(files ...file) error {
	var pending []atomicfile.Pending
	defer func() {
		for _, p := range pending {
			p.Discard()
		}
	}()
	for _, f := range files {
		p, err := atomicfile.Prepare(f.path, f.write)
		if err != nil {
			return err
		}
		pending = append(pending, p)
	}
	for _, p := range pending {
		if err := p.Commit(); err != nil {
			return err
		}
	}
	return nil
}

// Publish gives the run an id, stores it, and makes it the latest.
func (d Dir) Publish(run, previous *grid.Run) error {
	ids, err := d.IDs()
	if err != nil {
		return err
	}
	run.ID = newID(run.Started, ids)
	own := runlist.Summarise(run)
	d.removePartial()
	err = writeAll(
		d.storedPage(run, previous),
		file{d.path("runs", run.ID, csvFile), run.WriteCSV},
		file{d.path("runs", run.ID, countsFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(own) }},
		file{d.path("runs", run.ID, jsonFile), run.WriteJSON},
		d.listPage(append(d.list(ids), own)),
		file{d.path(csvFile), run.WriteCSV},
		file{d.path(jsonFile), run.WriteJSON},
		d.latestPage(run, previous),
	)
	if err != nil {
		_ = os.Remove(d.path("runs", run.ID)) // only if it is empty
		return err
	}
	_ = os.Remove(d.path(lastGoodFile))
	return nil
}

// removePartial clears away the unfinished files of a process that was killed.
func (d Dir) removePartial() {
	for _, folder := range []string{d.Path, d.path("runs")} {
		entries, _ := os.ReadDir(folder)
		for _, e := range entries {
			if atomicfile.IsPartial(e.Name()) {
				_ = os.Remove(folder + string(os.PathSeparator) + e.Name())
			}
		}
	}
}

// lastGoodFile holds the last finished report while snapshots stand in its place.
const lastGoodFile = ".last-good.html"

// Refresh shows a snapshot as the report. The CSV and JSON stay those of the
// last finished run, so that no script reads half of one.
func (d Dir) Refresh(snapshot, previous *grid.Run) error {
	if _, err := os.Stat(d.path(lastGoodFile)); err != nil && previous != nil {
		if good, err := os.ReadFile(d.Report()); err == nil {
			if err := atomicfile.Write(d.path(lastGoodFile), atomicfile.Bytes(good)); err != nil {
				return err
			}
		}
	}
	report := templates.Report{Run: snapshot, Previous: previous}
	if previous != nil {
		report.HistoryURL = "runs/index.html"
	}
	return writeAll(page(d.Report(), report))
}

// Restore undoes Refresh after an error. A rename needs no space on a full disk.
func (d Dir) Restore() { _ = os.Rename(d.path(lastGoodFile), d.Report()) }

// Render writes a run's report again, and returns its path. The latest report is
// replaced only by that of the latest run, or in a folder that has no runs.
func (d Dir) Render(run *grid.Run) (string, error) {
	ids, err := d.IDs()
	if err != nil {
		return "", err
	}
	at := slices.Index(ids, run.ID)
	if at >= 0 {
		if stored, err := d.Load(run.ID); err != nil || !stored.Started.Equal(run.Started) {
			at = -1
		}
	}
	if at < 0 {
		path := d.Report()
		if len(ids) > 0 {
			path = d.path("report.html")
		}
		return path, writeAll(page(path, templates.Report{Run: run}))
	}
	previous := d.newestOf(ids[:at])
	files := []file{d.listPage(d.list(ids)), d.storedPage(run, previous)}
	if at == len(ids)-1 {
		files = append(files, d.latestPage(run, previous))
	}
	return files[len(files)-1].path, writeAll(files...)
}

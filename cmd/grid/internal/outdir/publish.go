package outdir

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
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

func (d Dir) latestPage(r templates.Report) file {
	r.HistoryURL = "runs/index.html"
	return page(d.Report(), r)
}

func (d Dir) storedPage(r templates.Report) file {
	r.HistoryURL = "../index.html"
	return page(d.path("runs", r.Run.ID, reportFile), r)
}

// prepare writes every file beside its place, or none, so a full disk changes nothing.
func prepare(files []file) (pending []atomicfile.Pending, err error) {
	for _, f := range files {
		p, err := atomicfile.Prepare(f.path, f.write)
		if err != nil {
			discard(pending)
			return nil, err
		}
		pending = append(pending, p)
	}
	return pending, nil
}

func discard(pending []atomicfile.Pending) {
	for _, p := range pending {
		p.Discard()
	}
}

// commit moves as many of the files into place as it can.
func commit(pending []atomicfile.Pending) (err error) {
	for _, p := range pending {
		err = errors.Join(err, p.Commit())
	}
	return err
}

func writeAll(files ...file) error {
	pending, err := prepare(files)
	return cmp.Or(err, commit(pending))
}

// Publish gives the run an id, stores it, and makes it the latest, though one that
// evaluated nothing leaves a good report in place. After a [StaleError] it is stored too.
// It returns the comparison that the run's page shows, or nil if that has none.
func (d Dir) Publish(run *grid.Run, past Past) (*grid.Comparison, error) {
	ids, err := d.IDs()
	if err != nil {
		return nil, err
	}
	run.ID = newID(run.Started, ids)
	if past.baseline != nil {
		run.Baseline = past.baseline.ID
	}
	report := past.report(run)
	return report.Comparison, d.store(report, past, ids)
}

// store writes the files of a run that follows those with the given ids.
func (d Dir) store(report templates.Report, past Past, ids []string) error {
	run := report.Run
	var results bytes.Buffer
	if err := run.WriteJSON(&results); err != nil {
		return err
	}
	folder, own := d.path("runs", run.ID), runlist.Summarise(run)
	d.removePartial()
	stored := []file{
		d.storedPage(report),
		{filepath.Join(folder, csvFile), run.WriteCSV},
		{filepath.Join(folder, countsFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(own) }},
		{filepath.Join(folder, digestFile), func(w io.Writer) error { return writeDigest(w, run, results.Bytes()) }},
	}
	if past.baseline != nil { // whose own file may change or go
		stored = append(stored, file{filepath.Join(folder, baselineFile), abridged(past.baseline).WriteJSON})
	} else if c := report.Comparison; c != nil {
		stored = append(stored, file{filepath.Join(folder, recordFile), record{run.Settings.IterationFactor, *c}.write})
	}
	stored = append(stored, file{filepath.Join(folder, jsonFile), atomicfile.Bytes(results.Bytes())}) // last, since the run exists once this does
	shown := []file{d.listPage(append(d.list(ids), own)), {d.path(csvFile), run.WriteCSV}, {d.path(jsonFile), atomicfile.Bytes(results.Bytes())}}
	if supersedes(run, past) {
		shown = append(shown, d.latestPage(report))
	}
	pending, err := prepare(slices.Concat(stored, shown))
	if err != nil {
		_ = os.Remove(folder) // only if it is empty
		return err
	}
	last := len(stored) - 1
	stale := commit(pending[:last])
	if err := pending[last].Commit(); err != nil {
		discard(pending)
		_ = os.RemoveAll(folder)
		return err
	}
	d.release(run)
	stale = errors.Join(stale, commit(pending[last+1:]))
	if supersedes(run, past) {
		_ = os.Remove(d.path(lastGoodFile))
	} else {
		d.Restore()
		d.Warn(fmt.Sprintf("this run evaluated nothing, so %s still shows run %s; %s, %s and %s show this one",
			d.Report(), past.lastEvaluated, stored[0].path, csvFile, jsonFile))
	}
	return d.stale(run, stale)
}

func (d Dir) stale(run *grid.Run, causes error) error {
	if causes == nil {
		return nil
	}
	return &StaleError{run.ID, d.path("runs", run.ID), causes}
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

// Render writes a run's report again, and returns its path. The latest report is
// replaced only by that of the [Dir.Shown] run, or in a folder that has no runs. The
// latest CSV and JSON are brought up to date with it.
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
	past, err := d.PastOf(run.ID, run)
	if err != nil {
		return "", err
	}
	report := past.report(run)
	files := []file{d.listPage(d.list(ids)), d.storedPage(report)}
	path, shown := files[1].path, d.Shown() == run.ID
	if shown {
		path = d.Report()
		files = append(append(files, d.copiesOf(ids[len(ids)-1])...), d.latestPage(report))
	}
	pending, err := prepare(files)
	if err == nil {
		err = d.stale(run, commit(pending))
	}
	if err == nil && shown {
		_ = os.Remove(d.path(lastGoodFile))
	}
	return path, err
}

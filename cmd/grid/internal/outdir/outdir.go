// Package outdir manages the output folder: the latest report, the stored runs
// under runs/, the store under cells/, and the locks on them.
package outdir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/grid"
)

// A Dir is an output folder.
type Dir struct {
	Path string
	Warn func(string)
}

const (
	reportFile = "index.html"
	csvFile    = "results.csv"
	jsonFile   = "results.json"
	countsFile = "counts.json"
	idLayout   = "20060102-150405"
)

var idPattern = regexp.MustCompile(`^\d{8}-\d{6}$`)

func (d Dir) path(parts ...string) string {
	return filepath.Join(append([]string{d.Path}, parts...)...)
}

// Cells is the folder of the store.
func (d Dir) Cells() string { return d.path("cells") }

// Report is the path of the latest report.
func (d Dir) Report() string { return d.path(reportFile) }

// IDs lists the stored runs, oldest first. A run exists once its results.json does.
func (d Dir) IDs() ([]string, error) {
	entries, err := os.ReadDir(d.path("runs"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var ids []string
	for _, e := range entries {
		if _, err := os.Stat(d.path("runs", e.Name(), jsonFile)); err == nil && idPattern.MatchString(e.Name()) {
			ids = append(ids, e.Name())
		}
	}
	return ids, nil
}

// newID is the run's start in UTC, moved on if need be so that it sorts last.
func newID(started time.Time, ids []string) string {
	started = started.UTC().Truncate(time.Second)
	if len(ids) > 0 {
		if last, err := time.Parse(idLayout, ids[len(ids)-1]); err == nil && !started.After(last) {
			started = last.Add(time.Second)
		}
	}
	return started.Format(idLayout)
}

// Load reads a run, given as an id, a results.json, or a folder that holds one.
func (d Dir) Load(ref string) (*grid.Run, error) {
	path := ref
	if info, err := os.Stat(ref); idPattern.MatchString(ref) || err != nil && filepath.Base(ref) == ref {
		path = d.path("runs", ref, jsonFile)
	} else if err == nil && info.IsDir() {
		path = filepath.Join(ref, jsonFile)
	}
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no run %s: give the name of a folder in %s, or the path of a results.json", ref, d.path("runs"))
	} else if err != nil {
		return nil, err
	}
	defer f.Close() //nolint:errcheck // only read
	run, err := grid.ReadJSON(f)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return run, nil
}

// Latest returns the stored run to compare a new one with, or nil if there is
// none: the newest that can be read and evaluated anything, else the newest that can be read.
func (d Dir) Latest() (*grid.Run, error) {
	ids, err := d.IDs()
	return d.newestOf(ids), err
}

func (d Dir) newestOf(ids []string) (newest *grid.Run) {
	for _, id := range slices.Backward(ids) {
		switch run, err := d.Load(id); {
		case err != nil:
			d.Warn(fmt.Sprintf("not comparing with run %s: %v", id, err))
		case evaluated(run):
			return run
		case newest == nil:
			newest = run
		}
	}
	return newest
}

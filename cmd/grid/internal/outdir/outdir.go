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
	"time"

	"github.com/pcgsgrid/pcgsgrid/grid"
)

// A Dir is an output folder.
type Dir struct {
	Path string
	Warn func(string)
}

const (
	reportFile   = "index.html"
	csvFile      = "results.csv"
	jsonFile     = "results.json"
	countsFile   = "counts.json"
	digestFile   = "digest.json"
	baselineFile = "baseline.json"
	recordFile   = "comparison.json"
	idLayout     = "20060102-150405"
)

var idPattern = regexp.MustCompile(`^\d{8}-\d{6}$`)

func (d Dir) path(parts ...string) string {
	return filepath.Join(append([]string{d.Path}, parts...)...)
}

// Cells is the folder of the store.
func (d Dir) Cells() string { return d.path("cells") }

// Report is the path of the latest report.
func (d Dir) Report() string { return d.path(reportFile) }

// Shows returns the paths of the files that show the latest run.
func (d Dir) Shows() []string { return []string{d.Report(), d.path(csvFile), d.path(jsonFile)} }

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

// locate returns the path of a run's results.json.
func (d Dir) locate(ref string) string {
	info, err := os.Stat(ref)
	switch {
	case idPattern.MatchString(ref) || err != nil && filepath.Base(ref) == ref:
		return d.path("runs", ref, jsonFile)
	case err == nil && info.IsDir():
		return filepath.Join(ref, jsonFile)
	}
	return ref
}

// Load reads a run, given as an id, a results.json, or a folder that holds one.
func (d Dir) Load(ref string) (*grid.Run, error) {
	path := d.locate(ref)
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

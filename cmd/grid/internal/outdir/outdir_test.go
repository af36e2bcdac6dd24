package outdir

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

func newDir(t *testing.T) Dir { return Dir{t.TempDir(), func(w string) { t.Log(w) }} }

// publish stores a run, and its cells, as if it had been made some days ago.
func publish(t *testing.T, d Dir, problem string, daysAgo int) *grid.Run {
	s, then := grid.DefaultSettings(), time.Now().AddDate(0, 0, -daysAgo)
	s.Preconditioners = s.Preconditioners[:1]
	before := cells(d)
	run := testenv.Must(grid.Runner{Store: d.Cells()}.Run(context.Background(), []grid.Matrix{grid.FromCSR("m", testenv.Generated(problem))}, s))
	run.Started = then
	if _, err := d.Publish(run, testenv.Must(d.Past(nil))); err != nil {
		t.Fatal(err)
	}
	for _, path := range cells(d) {
		if !slices.Contains(before, path) && os.Chtimes(path, then, then) != nil {
			t.Fatal("cannot date " + path)
		}
	}
	return run
}

func cells(d Dir) []string { return testenv.Must(filepath.Glob(d.path("cells", "*", "*"))) }

func read(path string) string { return string(testenv.Must(os.ReadFile(path))) }

func TestASnapshotIsMarkedAndCanBeUndone(t *testing.T) {
	d := newDir(t)
	good := publish(t, d, "jump:m=3", 0)
	page, results := read(d.Report()), read(d.path(jsonFile))
	snapshot := *good
	snapshot.InProgress = true
	for range 2 {
		if err := d.Refresh(&snapshot, testenv.Must(d.Past(nil))); err != nil || !strings.Contains(read(d.Report()), "Run in progress") || read(d.path(jsonFile)) != results {
			t.Fatalf("a snapshot must replace only the page (%v)", err)
		}
	}
	if d.Restore(); read(d.Report()) != page {
		t.Error("the last good report did not come back")
	}
}

func TestPruningSparesWhatTheKeptRunsUse(t *testing.T) {
	d := newDir(t)
	publish(t, d, "jump:m=3", 40)
	publish(t, d, "jump:m=4", 30)
	publish(t, d, "jump:m=5", 20)
	publish(t, d, "jump:m=3", 10) // uses the first run's cells again
	testenv.WriteFiles(t, d.Path, map[string]string{"runs/notes/results.json": "mine", "cells/00/notes.json": "mine"})
	const day = 24 * time.Hour
	for _, c := range []struct {
		keep        int
		age         time.Duration
		runs, cells int
	}{{9, 0, 0, 0}, {2, 0, 2, 3}, {0, 25 * day, 2, 3}, {3, 5 * day, 1, 0}, {0, 5 * day, 3, 6}} {
		if p := testenv.Must(d.Prunable(c.keep, c.age)); len(p.Runs) != c.runs || len(p.Cells) != c.cells {
			t.Errorf("keep %d, age %s: %d runs and %d cells, want %d and %d", c.keep, c.age, len(p.Runs), len(p.Cells), c.runs, c.cells)
		}
	}
	if err := d.Prune(testenv.Must(d.Prunable(1, 0))); err != nil || len(testenv.Must(d.IDs())) != 1 || len(cells(d)) != 4 || read(d.path("runs", "notes", jsonFile)) != "mine" {
		t.Errorf("left %v and %v (%v)", testenv.Must(d.IDs()), cells(d), err)
	}
}

func TestADamagedRunIsPassedOver(t *testing.T) {
	d := newDir(t)
	first, second := publish(t, d, "jump:m=3", 0), publish(t, d, "jump:m=3", 1) // the clock went back
	if second.ID <= first.ID {
		t.Errorf("%s does not sort after %s", second.ID, first.ID)
	}
	testenv.WriteFiles(t, d.path("runs"), map[string]string{second.ID + "/results.json": "{", second.ID + "/counts.json": "{", first.ID + "/counts.json": ""})
	if latest, all := testenv.Must(d.Past(nil)).lastEvaluated, d.list(testenv.Must(d.IDs())); latest != first.ID || len(all) != 1 || all[0].Counts[0].Cells != 1 {
		t.Errorf("the latest is %s, and the list %+v", latest, all)
	}
}

func TestAnEmptySnapshotLeavesAGoodReport(t *testing.T) {
	d := newDir(t)
	good := publish(t, d, "jump:m=3", 0)
	page := read(d.Report())
	empty := testenv.Must(grid.Runner{Collect: true}.Run(t.Context(), []grid.Matrix{grid.FromCSR("m", testenv.Generated("jump:m=3"))}, good.Settings))
	empty.InProgress = true
	if err := d.Refresh(empty, testenv.Must(d.Past(nil))); err != nil || read(d.Report()) != page {
		t.Errorf("the report was replaced (%v)", err)
	}
}

func TestPruningGoesByUseWhateverTheFilesTimes(t *testing.T) {
	d := newDir(t)
	prunes := func(what string, age time.Duration, runs, cells, uncollected int) {
		t.Helper()
		if p := testenv.Must(d.Prunable(1, age)); len(p.Runs) != runs || len(p.Cells) != cells || p.Uncollected != uncollected {
			t.Errorf("%s: %d runs, %d cells and %d uncollected, want %d, %d and %d", what, len(p.Runs), len(p.Cells), p.Uncollected, runs, cells, uncollected)
		}
	}
	const week = 7 * 24 * time.Hour
	first := publish(t, d, "jump:m=3", 40)
	publish(t, d, "jump:m=4", 30)
	for _, then := range []time.Time{time.Now(), time.Unix(1e9, 0)} {
		for _, path := range cells(d) {
			if err := os.Chtimes(path, then, then); err != nil {
				t.Fatal(err)
			}
		}
		prunes("at any time", 0, 1, 3, 0)
	}

	shard := *first // it has reused the cells of the run that goes
	shard.Finished = time.Now()
	if err := d.Hold(&shard, 1, 2); err != nil {
		t.Fatal(err)
	}
	prunes("a shard", week, 1, 0, 3)
	prunes("a shard past the age", time.Nanosecond, 1, 3, 0)
	publish(t, d, "jump:m=3", 20)
	publish(t, d, "jump:m=4", 10)
	prunes("a collected shard", 0, 3, 3, 0)

	testenv.WriteFiles(t, d.Path, map[string]string{"runs/baseline/results.json": read(d.path("runs", first.ID, jsonFile))})
	prunes("a run of the user's", 0, 3, 0, 0)
	testenv.WriteFiles(t, d.Path, map[string]string{"cells/00/" + strings.Repeat("0", 32) + ".json": ""})
	prunes("a new stray", 0, 3, 0, 0)
	if err := os.Chtimes(cells(d)[0], time.Unix(1e9, 0), time.Unix(1e9, 0)); err != nil {
		t.Fatal(err)
	}
	prunes("an old stray", 0, 3, 1, 0)
	testenv.WriteFiles(t, d.Path, map[string]string{"runs/" + first.ID + "/results.json": `{"format": 7}`})
	prunes("an old stray that may be a newer version's", 0, 2, 0, 0)
}

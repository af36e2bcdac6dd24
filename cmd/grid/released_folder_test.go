package main

import (
	"archive/tar"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	library "github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

// A releasedFolder is a copy of the output folder that a release wrote.
type releasedFolder struct {
	release
	t     *testing.T
	home  string            // the working folder, which holds out
	files map[string]string // as they were, by their paths below out
}

func (r release) unpack(t *testing.T) releasedFolder {
	f := releasedFolder{r, t, t.TempDir(), map[string]string{}}
	z := testenv.Must(zstd.NewReader(strings.NewReader(read(r.dir, "out.tar.zst"))))
	defer z.Close()
	for archive := tar.NewReader(z); ; {
		h, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return f
		} else if err != nil {
			t.Fatal(err)
		}
		f.files[h.Name] = string(testenv.Must(io.ReadAll(archive)))
		testenv.WriteFiles(t, f.path(""), map[string]string{h.Name: f.files[h.Name]})
		if err := os.Chtimes(f.path(h.Name), h.ModTime, h.ModTime); err != nil {
			t.Fatal(err)
		}
	}
}

func (f releasedFolder) path(name string) string { return filepath.Join(f.home, "out", name) }

// accepts runs a command, which must find nothing in the folder to complain of.
func (f releasedFolder) accepts(status int, args string) string {
	f.t.Helper()
	got := expect(f.t, status, f.home, args+" --quiet")
	if got.stderr != "" {
		f.t.Errorf("grid %s complains: %s", args, got.stderr)
	}
	return got.stdout
}

// keeps checks that runs are whole: their results and cells as stored, and a page.
func (f releasedFolder) keeps(runs ...storedRun) {
	f.t.Helper()
	for _, run := range runs {
		for _, name := range append([]string{path.Join("runs", run.ID, "results.json"), path.Join("runs", run.ID, "results.csv")}, run.Cells...) {
			if now, err := os.ReadFile(f.path(name)); err != nil || string(now) != f.files[name] {
				f.t.Errorf("%s of run %s is changed or gone (%v)", name, run.ID, err)
			}
		}
		if !strings.Contains(read(f.path("runs/"+run.ID+"/index.html")), "</html>") || !strings.Contains(read(f.path("runs/index.html")), run.ID) {
			f.t.Errorf("run %s has no page, or is not in the list of runs", run.ID)
		}
	}
}

func decoded(text string) (value map[string]any) {
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		panic(fmt.Sprintf("%v in %s", err, text))
	}
	return value
}

// lostValues lists what the JSON value was holds and is does not. Objects may gain keys.
func lostValues(where string, was, is any) (lost []string) {
	switch was := was.(type) {
	case map[string]any:
		is, _ := is.(map[string]any)
		for _, key := range slices.Sorted(maps.Keys(was)) {
			if value, ok := is[key]; ok {
				lost = append(lost, lostValues(where+"."+key, was[key], value)...)
			} else {
				lost = append(lost, where+"."+key+" is gone")
			}
		}
	case []any:
		list, ok := is.([]any)
		if !ok || len(list) != len(was) {
			return []string{fmt.Sprintf("%s is %v, and was a list of %d", where, is, len(was))}
		}
		for i := range was {
			lost = append(lost, lostValues(fmt.Sprintf("%s[%d]", where, i), was[i], list[i])...)
		}
	default:
		if was != is {
			return []string{fmt.Sprintf("%s is %v, and was %v", where, is, was)}
		}
	}
	return lost
}

// keepsColumns checks each value of the CSV was, but for the named columns, in the same place of is.
func keepsColumns(t *testing.T, was, is string, except ...string) {
	t.Helper()
	want, got := csvRecords(was), csvRecords(is)
	if len(got) != len(want) || len(got[0]) < len(want[0]) {
		t.Fatalf("got\n%s\nwant\n%s", is, was)
	}
	for i, record := range want {
		for j, value := range record {
			if got[i][j] != value && !slices.Contains(except, want[0][j]) {
				t.Errorf("line %d: %s is %q, and was %q", i+1, want[0][j], got[i][j], value)
			}
		}
	}
}

func TestReleasedRunsAreReadWithEveryValue(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		f := r.unpack(t)
		for _, stored := range r.Runs {
			was := f.files["runs/"+stored.ID+"/results.json"]
			run := testenv.Must(library.ReadJSON(strings.NewReader(was)))
			var asJSON, asCSV strings.Builder
			if err := errors.Join(run.WriteJSON(&asJSON), run.WriteCSV(&asCSV)); err != nil {
				t.Fatal(err)
			}
			for _, lost := range lostValues(stored.ID, decoded(was), decoded(asJSON.String())) {
				t.Error(lost)
			}
			keepsColumns(t, f.files["runs/"+stored.ID+"/results.csv"], asCSV.String())
		}
	})
}

func TestReleasedFolderIsReported(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		f := r.unpack(t)
		for _, c := range []struct {
			args, page string
			run        storedRun
		}{
			{"report", "index.html", r.Runs[1]},
			{"report " + r.Runs[0].ID, "runs/" + r.Runs[0].ID + "/index.html", r.Runs[0]},
		} {
			if err := os.Remove(f.path(c.page)); err != nil {
				t.Fatal(err)
			}
			f.accepts(0, c.args)
			page := read(f.path(c.page))
			for _, record := range csvRecords(f.files["runs/"+c.run.ID+"/results.csv"])[1:] {
				if !strings.Contains(page, record[0]) {
					t.Fatalf("the page of grid %s lacks %s", c.args, record[0])
				}
			}
		}
		f.keeps(r.Runs...)
		for _, name := range []string{"results.json", "results.csv"} {
			if read(f.path(name)) != f.files[name] {
				t.Errorf("%s has changed", name)
			}
		}
	})
}

func TestReleasedFolderIsComparedWithTheSameKeys(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		f := r.unpack(t)
		f.accepts(4, "diff")
		got := decoded(f.accepts(4, "diff --json"))
		// These are sentences, which may be reworded.
		if sentences, _ := got["differences"].([]any); len(sentences) < len(r.Diff["differences"].([]any)) {
			t.Errorf("the differences are %v, and were %v", got["differences"], r.Diff["differences"])
		}
		delete(r.Diff, "differences")
		for _, lost := range lostValues("diff", r.Diff, got) {
			t.Error(lost)
		}
		f.keeps(r.Runs...)
	})
}

func TestReleasedFolderIsPrunedWithoutHarmToWhatStays(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		f := r.unpack(t)
		f.accepts(0, "prune --keep 1 --dry-run")
		f.accepts(0, "prune --keep 2")
		f.keeps(r.Runs...)
		f.accepts(0, "prune --keep 1")
		f.keeps(r.Runs[1]) // some of its cells were stored by the run that went
		if _, err := os.Stat(f.path("runs/" + r.Runs[0].ID)); err == nil {
			t.Error("the older run is still there")
		}
		f.accepts(0, "report")
	})
}

func TestReleasedFolderTakesAFurtherRun(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		f, last := r.unpack(t), r.Runs[1]
		f.accepts(0, last.Args+" --fail-on-regression")
		f.keeps(r.Runs...)
		keepsColumns(t, f.files["results.csv"], read(f.path("results.csv")), "setup_seconds", "solve_seconds", "reason")

		evaluated := slices.DeleteFunc(csvRecords(f.files["results.csv"])[1:], func(cell []string) bool { return slices.Contains(cell, "unavailable") })
		want := map[string]any{"old": last.ID, "compared": float64(len(evaluated)), "worse": []any{}, "better": []any{}}
		for _, lost := range lostValues("diff", want, decoded(f.accepts(0, "diff --json"))) {
			t.Error(lost)
		}
		f.accepts(0, "prune --keep 2")
		f.keeps(last)
	})
}

func TestReleasedRunWithAnUnknownNameIsRefusedByIt(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		for _, c := range []struct{ known, unknown, refusal string }{
			{`"left"`, `"no-such-solver"`, `solver "no-such-solver"`},
			{`"status":"converged"`, `"status":"no-such-status"`, `status "no-such-status"`},
			{`"trials":["converged"]`, `"trials":["no-such-status"]`, `status "no-such-status"`},
		} {
			f, last := r.unpack(t), r.Runs[1]
			name := "runs/" + last.ID + "/results.json"
			f.files[name] = strings.ReplaceAll(f.files[name], c.known, c.unknown)
			testenv.WriteFiles(t, f.path(""), map[string]string{name: f.files[name]})
			for _, call := range []struct {
				status int
				args   string
			}{{1, "report " + last.ID}, {1, "report out/" + name}, {1, "diff"}, {0, last.Args}} {
				// A further run goes on, and says why it is not compared with that one.
				if said := expect(t, call.status, f.home, call.args).stderr; !strings.Contains(said, c.refusal) || strings.Contains(said, "damaged") {
					t.Errorf("grid %s must name the %s, and not call the run damaged: %s", call.args, c.refusal, said)
				}
			}
			if read(f.path(name)) != f.files[name] {
				t.Error("the refused run has changed")
			}
		}
	})
}

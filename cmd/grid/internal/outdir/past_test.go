package outdir

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv/sketch"
)

// sketched returns the run of a night, with a word of [sketch.Run] for each matrix.
func sketched(night int, cells ...string) *grid.Run {
	run := sketch.Run("ilu0", "left", cells...)
	run.Format, run.Started = 1, time.Date(2026, 1, 1+night, 1, 0, 0, 0, time.UTC)
	run.ID = run.Started.Format(idLayout)
	return run
}

// put stores only a results.json.
func put(t *testing.T, d Dir, run *grid.Run) {
	var results bytes.Buffer
	if err := run.WriteJSON(&results); err != nil {
		t.Fatal(err)
	}
	testenv.WriteFiles(t, d.path("runs", run.ID), map[string]string{jsonFile: results.String()})
}

func TestTheGateLooksBackThirtyRunsThatEvaluatedSomething(t *testing.T) {
	for _, c := range []struct {
		back    int
		between string // the other matrix's cell
		worse   int
	}{{3, ".", 1}, {30, ".", 1}, {31, ".", 0}, {40, "_", 1}} {
		d := newDir(t)
		put(t, d, sketched(0, "9/9", "."))
		for night := 1; night < c.back; night++ {
			put(t, d, sketched(night, "_", c.between))
		}
		testenv.WriteFiles(t, d.path("runs"), map[string]string{"20260102-120000/" + jsonFile: "{"})
		if got := testenv.Must(d.Past(nil)).Compare(sketched(c.back, ".", ".")); len(got.Worse) != c.worse {
			t.Errorf("with the last verdict %d runs back, got %+v", c.back, got)
		}
	}
}

func TestANightReadsNoRunBeyondTheThirty(t *testing.T) {
	d := Dir{t.TempDir(), func(w string) { t.Error(w) }}
	testenv.WriteFiles(t, d.path("runs"), map[string]string{"20250101-000000/" + jsonFile: "{"})
	for night := range lookBack {
		put(t, d, sketched(night, "9/9"))
	}
	if got := testenv.Must(d.Past(nil)).report(sketched(lookBack, "9/9")).Timeline.Started; len(got) != lookBack+1 {
		t.Errorf("the timeline has %d runs", len(got))
	}
}

func TestADigestStandsForItsRunUntilThatChanges(t *testing.T) {
	d := newDir(t)
	old, latest := publish(t, d, "rowscaled:m=6", 2), publish(t, d, "jump:m=6", 1)
	short := testenv.Must(d.digest(old.ID))
	if short.Rows[0].Facts.Picture != nil || old.Rows[0].Facts.Picture == nil {
		t.Fatal("the digest must be read, and leave its run as it was")
	}
	whole, abridged := grid.NewPast(slices.Values([]*grid.Run{testenv.Must(d.Load(old.ID))})), grid.NewPast(slices.Values([]*grid.Run{short}))
	if !reflect.DeepEqual(whole, abridged) || len(abridged.Timeline(latest).Started) != 2 {
		t.Error("the digest lacks something that a comparison reads")
	}
	folder := d.path("runs", old.ID)
	testenv.WriteFiles(t, folder, map[string]string{jsonFile: strings.Replace(read(folder+"/"+jsonFile), `"div":50`, `"div":51`, 1)})
	if got := testenv.Must(d.digest(old.ID)).Settings.Div; got != 51 {
		t.Errorf("div is %d, as before the edit", got)
	}
}

func TestABaselineOutlivesItsFileAndPruneSparesIt(t *testing.T) {
	d := newDir(t)
	var runs []*grid.Run
	for night, cell := range []string{"9/9", "9/8", "9/7", "9/7"} {
		var baseline *grid.Run
		if night >= 2 {
			baseline = testenv.Must(d.Baseline(runs[night-2].ID))
		}
		runs = append(runs, sketched(night, cell))
		testenv.Must(d.Publish(runs[night], testenv.Must(d.Past(baseline))))
	}
	if got, want := testenv.Must(d.Prunable(1, 0)).Runs, []string{runs[0].ID, runs[2].ID}; !slices.Equal(got, want) {
		t.Errorf("prune would delete %v, want %v", got, want)
	}
	if err := os.RemoveAll(d.path("runs", runs[1].ID)); err != nil {
		t.Fatal(err)
	}
	last := testenv.Must(d.Load(runs[3].ID))
	if c := testenv.Must(d.PastOf(last.ID, last)).Compare(last); !c.Baseline || c.Old != runs[1].ID || len(c.Worse) != 1 {
		t.Errorf("got %+v", c)
	}
}

func TestAComparisonOutlivesTheRunsThatItNames(t *testing.T) {
	d := newDir(t)
	var last *grid.Run
	var published *grid.Comparison
	for night, cells := range [][]string{{"9/9", "9/9"}, {"_", "9/9"}, {".", "9/9", "1?"}} {
		last = sketched(night, cells...)
		published = testenv.Must(d.Publish(last, testenv.Must(d.Past(nil))))
	}
	for _, keep := range []int{2, 1} {
		if err := d.Prune(testenv.Must(d.Prunable(keep, 0))); err != nil || len(testenv.Must(d.IDs())) != keep {
			t.Fatal(d.IDs())
		}
		if c := testenv.Must(d.PastOf(last.ID, last)).Compare(last); len(published.Worse) != 1 || !reflect.DeepEqual(c, published) {
			t.Errorf("with %d runs left, got\n%+v, want\n%+v", keep, c, published)
		}
	}
	last.Settings.IterationFactor = 3
	if c := testenv.Must(d.PastOf(last.ID, last)).Compare(last); c != nil {
		t.Errorf("under another factor, got %+v", c)
	}
}

func TestPruneKnowsAnUnreadMatrixByItsFile(t *testing.T) {
	old, run := sketched(0, "9/9", "9/9"), sketched(1, "_")
	old.Rows[0].Source, old.Rows[1].Source = "case1/A.mtx", "case2/A.mtx"
	run.Rows[0].Source, run.Rows[0].Facts = "case2/A.mtx", nil
	recall(run, []*grid.Run{old})
	if run.Rows[0].Facts != old.Rows[1].Facts {
		t.Error("it was taken for the matrix that had its name")
	}
}

// BenchmarkNight publishes a grid of the paper's shape into folders of several ages.
func BenchmarkNight(b *testing.B) {
	var matrices []grid.Matrix
	for k := range 48 {
		matrices = append(matrices, grid.FromCSR(fmt.Sprint("m", k), testenv.Generated(fmt.Sprint("convdiff2d:m=", 8+k/4))))
	}
	run := testenv.Must(grid.Runner{}.Run(b.Context(), matrices, grid.DefaultSettings()))
	for _, nights := range []int{1, 30, 365} {
		d := Dir{b.TempDir(), func(w string) { b.Error(w) }}
		testenv.Must(d.Publish(run, Past{}))
		for night := 1; night < nights; night++ {
			folder := d.path("runs", sketched(-night).ID)
			err := os.Mkdir(folder, 0o777)
			for _, name := range []string{jsonFile, digestFile, countsFile} {
				err = errors.Join(err, os.Link(d.path("runs", run.ID, name), folder+"/"+name))
			}
			if err != nil {
				b.Fatal(err)
			}
		}
		b.Run(fmt.Sprint(nights), func(b *testing.B) {
			for b.Loop() {
				testenv.Must(d.Publish(run, testenv.Must(d.Past(nil))))
				if err := os.RemoveAll(d.path("runs", run.ID)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

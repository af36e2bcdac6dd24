package outdir

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/runlist"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/store"
)

// Pruning is what Prune would remove.
type Pruning struct {
	Runs, Cells []string
	// Uncollected counts the cells that stay only for shards and killed runs.
	Uncollected int
	clutter     []string // of the store: its index, pending runs and unfinished writes
}

// Prunable spares the newest keep runs, with a nonzero age every run younger than
// that, and those that [Dir.sortRuns] names. Of the store, it spares what the spared
// and the pending runs use, and deletes what only the other runs use. A cell that no run
// accounts for goes if it is older than every spared run and than the age.
func (d Dir) Prunable(keep int, age time.Duration) (p Pruning, err error) {
	cutoff := time.Now().Add(-age)
	runs, err := d.sortRuns(keep, age)
	if err != nil || age == 0 && len(runs.kept) == 0 {
		return p, err // all that the store holds is work towards the first run
	}
	wanted, held, unwanted := names{}, names{}, names{}
	for _, run := range runs.doomed {
		p.Runs = append(p.Runs, run.ID)
		unwanted.add(run)
	}
	slices.Sort(p.Runs)
	for _, run := range runs.kept {
		wanted.add(run)
	}
	for _, pending := range d.pending("") {
		run := &pending.Run
		if age > 0 && run.Finished.Before(cutoff) || runs.answerFor(run) {
			p.clutter = append(p.clutter, pending.path)
			unwanted.add(run)
			continue
		}
		recall(run, slices.Concat(runs.kept, runs.doomed))
		held.add(run)
	}
	for _, run := range runs.kept {
		if idPattern.MatchString(run.ID) && run.Started.Before(cutoff) {
			cutoff = run.Started
		}
	}
	cutoff = cutoff.Add(-2 * time.Second) // a file's time can lag the clock

	files, err := store.Store(d.Cells()).Files()
	for _, f := range files {
		name := filepath.Base(f.Path)
		switch goes := f.Partial || unwanted[name] || !runs.unreadable && f.Written.Before(cutoff); {
		case wanted[name]:
		case held[name] && !f.Index:
			p.Uncollected++
		case held[name] || !goes:
		case f.Partial || f.Index:
			p.clutter = append(p.clutter, f.Path)
		default:
			p.Cells = append(p.Cells, f.Path)
		}
	}
	return p, err
}

// sortedRuns are the outlines of the stored runs, newest first.
type sortedRuns struct {
	kept, doomed []*grid.Run
	unreadable   bool // there is a run whose cells are not known
}

// sortRuns keeps, beside the runs that keep and age ask for: those from the last good
// one on, with their baselines; those under a name of the user's; and for a matrix that a kept run names but
// did not read, the last run that did, since only that one knows the matrix's cells.
func (d Dir) sortRuns(keep int, age time.Duration) (s sortedRuns, err error) {
	ids, err := d.IDs()
	if err != nil {
		return s, err
	}
	var readable []string
	outlines := map[string]*grid.Run{}
	entries, _ := os.ReadDir(d.path("runs")) // as IDs just did
	for _, e := range entries {
		id := e.Name()
		switch run, err := d.outline(id); {
		case !slices.Contains(ids, id):
			if err == nil {
				s.kept = append(s.kept, run)
			}
		case err != nil:
			d.Warn(fmt.Sprintf("sparing run %s, and every cell that no other run accounts for: %v", id, err))
			s.unreadable = true
		default:
			readable, outlines[id] = append(readable, id), run
		}
	}
	list := d.list(readable)
	cutoff, spareFrom := time.Now().Add(-age), min(len(list)-keep, lastGood(list))
	baselines := map[string]bool{}
	for _, entry := range list[lastGood(list):] {
		baselines[outlines[entry.ID].Baseline] = true
	}
	for k, entry := range list {
		if k < spareFrom && !baselines[entry.ID] && (age == 0 || entry.Started.Before(cutoff)) {
			s.doomed = append(s.doomed, outlines[entry.ID])
		} else {
			s.kept = append(s.kept, outlines[entry.ID])
		}
	}
	slices.Reverse(s.kept)
	slices.Reverse(s.doomed)
	for _, run := range slices.Clone(s.kept) {
		for _, source := range recall(run, slices.Concat(s.kept, s.doomed)) {
			if k := slices.Index(s.doomed, source); k >= 0 {
				s.kept, s.doomed = append(s.kept, source), slices.Delete(s.doomed, k, k+1)
			}
		}
	}
	return s, nil
}

// answerFor reports whether the runs that ended after a pending one use all that it does.
func (s sortedRuns) answerFor(pending *grid.Run) bool {
	used := names{}
	for _, run := range slices.Concat(s.kept, s.doomed) {
		if run.Build.ID == pending.Build.ID && run.Finished.After(pending.Finished) {
			used.add(run)
		}
	}
	return len(used) > 0 && used.cover(pending)
}

// lastGood finds the run with the most verdicts since the last complete one, the
// newest of equals. A night that failed has used few cells, and must not cost the rest.
func lastGood(runs runlist.List) (best int) {
	most := 0
	for k, run := range runs {
		cells := 0
		for _, c := range run.Counts {
			cells += c.Cells
		}
		if run.Complete || cells >= most {
			best, most = k, cells
		}
	}
	return best
}

// Prune removes what was planned, and writes the list of runs again.
func (d Dir) Prune(p Pruning) error {
	for _, id := range p.Runs {
		if err := os.RemoveAll(d.path("runs", id)); err != nil {
			return err
		}
	}
	for _, path := range slices.Concat(p.Cells, p.clutter) {
		if err := os.Remove(path); err != nil {
			return err
		}
	}
	ids, err := d.IDs()
	if err != nil || len(ids) == 0 {
		return err
	}
	return writeAll(d.listPage(d.list(ids)))
}

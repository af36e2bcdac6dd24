package cli

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/report/published"
)

func printTable(w io.Writer, rows [][]string) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for k := range row {
			row[k] = phrase.Printable(row[k])
		}
		fmt.Fprintln(table, strings.TrimRight(strings.Join(row, "\t"), "\t"))
	}
	_ = table.Flush()
}

// printRun prints the outcome of a published run, and returns its exit status.
func (a *app) printRun(run, previous *grid.Run, progress grid.Progress, collected bool) error {
	printCounts(a.stdout, run)
	if progress.Reused > 0 && !collected {
		fmt.Fprintf(a.stdout, "Reused %d of %s from the store.\n", progress.Reused, phrase.Plural(progress.Total, "cell"))
	}
	var result error
	if !run.Complete() {
		result = incomplete
		a.printMissing(run, collected)
	}
	if previous != nil {
		fmt.Fprintf(a.stdout, "Since run %s, %s.\n", previous.ID, phrase.Changes(grid.Compare(previous, run)))
	}
	if worse, err := a.gate(run); err != nil {
		return err
	} else if worse {
		result = regressed
	}
	fmt.Fprintln(a.stdout, "Report: "+a.outDir().Report())
	return result
}

func printCounts(w io.Writer, run *grid.Run) {
	coverage, trials := published.Coverage(run), run.Settings.Trials
	rows := [][]string{{"variant", "cells", "converged", "superficial", "problem cases", "time-outs"}}
	if coverage != "" {
		rows[0] = append(rows[0], "paper's superficial / problem cases")
	}
	fragile := 0
	for _, c := range run.Counts() {
		row := []string{
			string(c.Variant), strconv.Itoa(c.Cells), phrase.Count(c.Converged, trials),
			phrase.Count(c.Superficial, trials), phrase.Count(c.Problems, trials), strconv.Itoa(c.Timeouts),
		}
		if paper, ok := published.Counts[c.Variant]; ok && coverage != "" {
			row = append(row, fmt.Sprintf("%d / %d", paper.Superficial, paper.Problems))
		}
		rows, fragile = append(rows, row), fragile+c.Fragile
	}
	printTable(w, rows)
	if coverage != "" {
		fmt.Fprintln(w, coverage)
	}
	if caveat := phrase.Caveat(run.Settings); caveat != "" {
		fmt.Fprintln(w, caveat)
	}
	if trials > 0 {
		fmt.Fprintf(w, "Ranges span %s, in which the outcome of %s changes.\n", phrase.Plural(trials, "trial"), phrase.Plural(fragile, "cell"))
	}
}

// printMissing counts what has no verdict. After a collect, it names it too.
func (a *app) printMissing(run *grid.Run, collected bool) {
	unread, unfinished := 0, 0
	for _, row := range run.Rows {
		if row.Error != "" {
			unread++
			continue
		}
		var missing []string
		for _, c := range row.Cells {
			if !c.Complete() {
				missing = append(missing, c.Preconditioner)
			}
		}
		unfinished += len(missing)
		if collected && len(missing) > 0 {
			a.warn(fmt.Sprintf("missing from the store: %s with %s", row.Name, strings.Join(slices.Compact(missing), ", ")))
		}
	}
	if collected && unfinished > 0 {
		a.warn("if every shard has ended, check that they had this build (" + run.Build.ID + "), these settings, and a --cell-timeout no lower")
	}
	var parts []string
	if unread > 0 {
		parts = append(parts, fmt.Sprintf("%d of %s unavailable", unread, phrase.Plural(len(run.Rows), "matrix")))
	}
	if unfinished > 0 {
		parts = append(parts, phrase.Plural(unfinished, "cell")+" not finished")
	}
	fmt.Fprintf(a.stdout, "Incomplete: %s.\n", phrase.List(parts))
}

func (a *app) printShard(r grid.Runner, run *grid.Run, progress grid.Progress) error {
	stored := 0
	for _, row := range run.Rows {
		for _, c := range row.Cells {
			if c.Complete() {
				stored++
			}
		}
	}
	fmt.Fprintf(a.stdout, "Shard %d/%d has stored %s, %d of them earlier. grid collect assembles the run.\n", r.Shard, r.Shards, phrase.Plural(stored, "cell"), progress.Reused)
	if stored < progress.Total {
		fmt.Fprintf(a.stdout, "Incomplete: its share is %s.\n", phrase.Plural(progress.Total, "cell"))
		return incomplete
	}
	return nil
}

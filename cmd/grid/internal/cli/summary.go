package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/diagnosis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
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
func (a *app) printRun(run *grid.Run, comparison *grid.Comparison, progress grid.Progress, collected bool) error {
	printCounts(a.stdout, run)
	printSummaries(a.stdout, run)
	if progress.Reused > 0 && !collected {
		fmt.Fprintf(a.stdout, "Reused %d of %s from the store.\n", progress.Reused, phrase.Plural(progress.Total, "cell"))
	}
	var result error
	if !run.Complete() {
		result = incomplete
		a.printMissing(run, collected)
	}
	if none := analysis.NothingApplies(run); none != "" {
		result = incomplete
		printLines(a.stdout, none)
	}
	if comparison != nil && a.gate(*comparison) {
		result = regressed
	}
	fmt.Fprintln(a.stdout, "Report: "+a.outDir().Report())
	return result
}

func printCounts(w io.Writer, run *grid.Run) {
	t := analysis.Counts(run)
	rows := [][]string{{t.Corner}}
	for _, c := range t.Columns {
		rows[0] = append(rows[0], c.Heading)
	}
	for _, line := range t.Lines {
		row := []string{string(line.Variant)}
		for _, value := range line.Values {
			row = append(row, value.String())
		}
		rows = append(rows, row)
	}
	printTable(w, rows)
	printLines(w, t.Coverage, phrase.Caveat(run.Settings), t.Ranges, analysis.Libraries(run.Settings))
	printLines(w, analysis.OutsideWarnings(run)...)
}

// printLines prints those that are not empty.
func printLines(w io.Writer, lines ...string) {
	for _, line := range lines {
		if line != "" {
			fmt.Fprintln(w, phrase.Printable(line))
		}
	}
}

// printSummaries sums up each matrix of a small run, and of a larger one those that nothing solves.
func printSummaries(w io.Writer, run *grid.Run) {
	const small, most = 5, 12
	m, rows := analysis.Measures(run)[0], analysis.EvaluatedRows(run)
	if len(rows) > small {
		rows = slices.DeleteFunc(rows, func(i int) bool { return analysis.ResultOf(run, i, analysis.AnyVariant, m).Solved > 0 })
	}
	for _, i := range rows[:min(len(rows), most)] {
		printSummary(w, run, i)
	}
	if len(rows) > most {
		fmt.Fprintf(w, "The report has %s that nothing solves.\n", phrase.Plural(len(rows)-most, "more matrix"))
	}
}

func printSummary(w io.Writer, run *grid.Run, i int) {
	m, row := analysis.Measures(run)[0], run.Rows[i]
	sum := diagnosis.Summarise(run.Settings, row)
	printLines(w, row.Name+": "+analysis.ResultOf(run, i, analysis.AnyVariant, m).Sentence(run.Settings, m))
	printParagraph(w, sum.Sentences)
	for _, command := range sum.Commands {
		printLines(w, "  Try: "+command)
	}
}

// printParagraph indents sentences, and begins a new line before one that would make it too long.
func printParagraph(w io.Writer, sentences []string) {
	const width = 120
	line := ""
	for _, sentence := range sentences {
		if line != "" && utf8.RuneCountInString(line+sentence) >= width {
			printLines(w, line)
			line = ""
		}
		line = cmp.Or(line, " ") + " " + sentence
	}
	printLines(w, line)
}

// printMissing counts what has no verdict. After a collect, it names it too.
func (a *app) printMissing(run *grid.Run, collected bool) {
	unexplained := false
	for _, row := range run.Rows {
		if row.Error != "" {
			continue
		}
		var missing []string
		for _, c := range row.Cells {
			if !c.Complete() {
				missing = append(missing, c.Preconditioner)
				unexplained = unexplained || c.Cause != score.CauseNoMatrix
			}
		}
		if collected && len(missing) > 0 {
			a.warn(fmt.Sprintf("missing from the store: %s with %s", row.Name, strings.Join(slices.Compact(missing), ", ")))
		}
	}
	if collected && unexplained {
		a.warn("if every shard has ended, check that they had this build (" + run.Build.ID + "), these settings, and a --cell-timeout no lower")
	}
	printLines(a.stdout, analysis.Incomplete(run))
}

func (a *app) printShard(r grid.Runner, run *grid.Run, progress grid.Progress) error {
	stored := 0
	for _, row := range run.Rows {
		for _, c := range row.Cells {
			if c.Complete() && cell.Formed(&c) {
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

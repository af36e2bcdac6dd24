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
	if comparison != nil && a.gate(*comparison, run.Settings) {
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
	if crashed := analysis.Crashed(run); crashed != "" {
		printLines(w, "Crashed: "+crashed)
	}
	printLines(w, analysis.OutsideWarnings(run)...)
	printLines(w, analysis.NotApplying(run, phrase.Paired(run.Settings))...)
}

// printLines prints those that are not empty.
func printLines(w io.Writer, lines ...string) {
	for _, line := range lines {
		if line != "" {
			fmt.Fprintln(w, phrase.Printable(line))
		}
	}
}

// printSummaries has a line for each matrix that nothing solves. A small run also sums up the others.
func printSummaries(w io.Writer, run *grid.Run) {
	const small = 5
	m, names := analysis.Measures(run)[0], phrase.Paired(run.Settings)
	for i, row := range run.Rows {
		switch o := analysis.ResultOf(run, i, analysis.AnyVariant, m); {
		case o.Unsolved():
			printLines(w, unsolvedLine(run.Settings, row, o.Sentence(names, m)))
		case o.Solved > 0 && len(analysis.EvaluatedRows(run)) <= small:
			printSummary(w, run, i)
		}
	}
}

// unsolvedLine has the commonest cause. It ends in a command, which is then easy to copy.
func unsolvedLine(s grid.Settings, row grid.Row, verdict string) string {
	causes, steps := diagnosis.Summarise(s, row), diagnosis.ForRow(s, row)
	parts := append([]string{row.Name + ":", verdict}, causes[:min(len(causes), 1)]...)
	switch tries := steps.Tries(row); {
	case len(tries) > 0:
		parts = append(parts, analysis.SearchFurther, "Try: "+tries[0])
	case steps.Search != "":
		parts = append(parts, "Try: "+steps.Search)
	default:
		parts = append(parts, analysis.SearchFurther)
	}
	return strings.Join(parts, " ")
}

func printSummary(w io.Writer, run *grid.Run, i int) {
	s, m, row := run.Settings, analysis.Measures(run)[0], run.Rows[i]
	printLines(w, row.Name+": "+analysis.ResultOf(run, i, analysis.AnyVariant, m).Headline(phrase.Paired(s), m))
	printParagraph(w, diagnosis.Summarise(s, row))
	printSteps(w, row, diagnosis.ForRow(s, row))
}

func printSteps(w io.Writer, row grid.Row, steps diagnosis.Steps) {
	lead := "  Try: "
	for _, command := range steps.Tries(row) {
		printLines(w, lead+command)
	}
	if len(steps.Tries(row)) > 0 {
		lead = "  Or search: "
	}
	if steps.Search != "" {
		printLines(w, lead+steps.Search)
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

package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dustin/go-humanize"

	"github.com/pcgsgrid/pcgsgrid/advise"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// printAdvice prints the advice on one matrix.
func printAdvice(w io.Writer, m advise.Advice) {
	var text strings.Builder
	if f := m.Facts; f != nil {
		printLines(&text, fmt.Sprintf("%s: %s, %s; %s tried in %s", m.Matrix, phrase.Plural(f.N, "row"), phrase.Plural(f.NNZ, "nonzero"),
			phrase.Plural(m.Tried, "choice"), phrase.Seconds(m.Seconds)))
		fmt.Fprintln(&text)
	}
	printWrapped(&text, m.Summary)
	shown := cmp.Or(m.Best, m.Closest)
	if shown == nil {
		printWrapped(&text, m.Remarks...)
		fmt.Fprint(w, text.String())
		return
	}
	printLines(&text, "  "+measures(shown, m.Best == nil))
	fmt.Fprintln(&text)
	if m.Best != nil {
		printChoices(&text, m)
	}
	printWrapped(&text, m.Remarks...)
	if shown.Command != "" {
		fmt.Fprintln(&text)
		printLines(&text, "To repeat it: "+shown.Command)
	}
	printWithCode(w, text.String(), libraryCode{shown.PETScOptions, shown.PETScMPIOptions, shown.PETScCode, shown.SciPyScript})
}

// printChoices sets the best beside the others and the present choice, if there are any.
func printChoices(w io.Writer, m advise.Advice) {
	choices := m.Alternatives()
	if len(choices) == 1 {
		return
	}
	timed := slices.ContainsFunc(choices, func(c advise.Choice) bool { return c.Library != "" })
	table := [][]string{{"", "preconditioner", "solver", "iterations", "error", "fill", "memory", "cost", "further b"}}
	if timed {
		table = [][]string{{"", "choice", "iterations", "error", "time", "further b"}}
	}
	for _, c := range choices {
		kinds := strings.Join(c.Kinds, ", ")
		if timed {
			table = append(table, []string{kinds, withTol(c.Title, c.Tol, m.Best.Tol), iterationsOf(&c), errorOf(&c), timeOf(c.Seconds), timeOf(c.Seconds - c.SetupSeconds)})
			continue
		}
		table = append(table, []string{
			kinds, c.Preconditioner, withTol(string(c.Variant), c.Tol, m.Best.Tol), phrase.Int(c.Iterations), errorOf(&c),
			phrase.Amount(c.Fill), humanize.Bytes(uint64(c.Bytes)), phrase.Amount(c.Cost), phrase.Amount(c.SolveCost),
		})
	}
	if m.Solves > 1 {
		table[0] = append(table[0], phrase.Plural(m.Solves, "solve"))
		for k, c := range choices {
			further := float64(m.Solves - 1)
			total := phrase.Amount(c.Cost + float64(further*c.SolveCost))
			if timed {
				total = timeOf(c.Seconds + float64(further*(c.Seconds-c.SetupSeconds)))
			}
			table[k+1] = append(table[k+1], total)
		}
	}
	printTable(w, table)
	if !timed {
		printLines(w, "Costs are in products by A.")
	}
	fmt.Fprintln(w)
}

// measures sums up a choice, and names it if the summary has not.
func measures(c *advise.Choice, closest bool) string {
	text := phrase.Plural(c.Iterations, "iteration")
	if iterationsOf(c) == "–" {
		text = "one solve"
	}
	if c.Seconds > 0 {
		text += " in " + phrase.Seconds(c.Seconds) + " with the set-up"
	}
	if closest {
		text = fmt.Sprintf("Closest: %s, %s after %s", c.Title, c.Status, text)
	}
	text += "; true residual " + phrase.Rough(float64(c.TrueResidual))
	if c.TrueError != nil {
		text += ", true error " + phrase.Rough(float64(*c.TrueError))
	}
	if c.Status == score.Converged {
		text += ", backward error " + phrase.Rough(float64(c.BackwardError))
	}
	if c.Library != "" {
		return text
	}
	return text + "; fill " + phrase.Amount(c.Fill)
}

func withTol(name string, tol, usual float64) string {
	if tol != usual {
		return fmt.Sprintf("%s --tol %g", name, tol)
	}
	return name
}

// iterationsOf allows for a library that does not tell them.
func iterationsOf(c *advise.Choice) string {
	if c.Library != "" && c.Iterations == 0 {
		return "–"
	}
	return phrase.Int(c.Iterations)
}

func timeOf(seconds float64) string {
	if seconds <= 0 {
		return "–"
	}
	return phrase.Seconds(seconds)
}

func errorOf(c *advise.Choice) string {
	switch {
	case c.TrueError != nil:
		return phrase.Rough(float64(*c.TrueError))
	case c.EstimatedError != nil:
		return "≈" + phrase.Rough(float64(*c.EstimatedError))
	}
	return "–"
}

// printAdviceLines prints a line for each of several matrices. compared is set if the user named a present choice.
func printAdviceLines(w io.Writer, result *advise.Result, compared bool) {
	var text strings.Builder
	table := [][]string{{"matrix", "preconditioner", "solver", "tol", "iterations", "error", "fill", "cost", "time"}}
	var notes []string
	for _, m := range result.Matrices {
		c := m.Best
		if c == nil {
			table = append(table, []string{m.Matrix, "–", "–", "–", "–", "–", "–", "–", "–"})
			notes = append(notes, m.Matrix+": "+m.Summary)
			continue
		}
		fill, cost := phrase.Amount(c.Fill), phrase.Amount(c.Cost)
		if c.Library != "" {
			fill, cost = "–", "–"
		}
		table = append(table, []string{m.Matrix, c.Preconditioner, string(c.Variant), fmt.Sprint(c.Tol), iterationsOf(c), errorOf(c), fill, cost, timeOf(c.Seconds)})
		if compared {
			notes = append(notes, m.Matrix+": "+m.Summary)
		}
		if m.Floor > 0 {
			notes = append(notes, fmt.Sprintf("%s: rounding leaves a residual of about %s, so the advice is for --true-tol %g.", m.Matrix, phrase.Rough(m.Floor), m.TrueTol))
		}
		if m.CutShort {
			notes = append(notes, m.Matrix+": the search was cut short.")
		}
		if c.TrueError == nil && c.EstimatedError == nil {
			notes = append(notes, m.Matrix+": A is singular, and x is one solution of many.")
		}
		if c.PETScOptions != "" {
			notes = append(notes, m.Matrix+": "+c.PETScOptions)
		}
		if c.PETScMPIOptions != "" {
			notes = append(notes, m.Matrix+": that needs one process; under MPI: "+c.PETScMPIOptions)
		}
		for line := range strings.Lines(c.PETScCode) {
			notes = append(notes, m.Matrix+": "+strings.TrimSpace(line))
		}
	}
	printTable(&text, table)
	if len(notes) > 0 {
		fmt.Fprintln(&text)
		printLines(&text, notes...)
	}
	common := cmp.Or(result.Common, new(advise.Common))
	if common.Summary != "" {
		fmt.Fprintln(&text)
		printWrapped(&text, common.Summary)
	}
	printWithCode(w, text.String(), libraryCode{common.PETScOptions, common.PETScMPIOptions, common.PETScCode, common.SciPyScript})
}

// printSequence prints the choice for all the steps, and the totals of each policy.
func printSequence(w io.Writer, s *advise.Sequence) {
	var text strings.Builder
	printWrapped(&text, s.Summary)
	counted := s.Counted()
	table := [][]string{{"", "choice", "build M", "builds", "iterations", "total time", "total cost"}}
	var failures []string
	for _, p := range s.Policies {
		if p.Fails != "" {
			failures = append(failures, fmt.Sprintf("%s, with M built %s, fails: %s.", p.Choice, p.Rebuild, p.Fails))
			continue
		}
		mark := ""
		if p.Recommended {
			mark = "use"
		}
		table = append(table, []string{mark, p.Choice, p.Rebuild, phrase.Int(p.Builds), phrase.Int(p.Iterations), phrase.Seconds(p.Seconds), phrase.Amount(p.Cost)})
	}
	for k := 0; k < len(table) && !counted; k++ {
		table[k] = table[k][:6]
	}
	if len(table) > 1 {
		fmt.Fprintln(&text)
		printTable(&text, table)
	}
	if len(table) > 1 && counted {
		printLines(&text, "Costs are in products by A, and decide.")
	}
	fmt.Fprintln(&text)
	printWrapped(&text, append(failures, s.Remarks...)...)
	printWithCode(w, text.String(), libraryCode{s.PETScOptions, s.PETScMPIOptions, s.PETScCode, s.SciPyScript})
}

// libraryCode is a choice in the terms of PETSc or SciPy.
type libraryCode struct{ options, mpiOptions, lines, script string }

// printWithCode ends a text with PETSc's options, or makes it the comment at the head
// of a script, so that the whole output can be run.
func printWithCode(w io.Writer, text string, c libraryCode) {
	if c.script == "" {
		fmt.Fprint(w, text)
		if c.options != "" {
			fmt.Fprintln(w, "In PETSc: "+c.options)
		}
		if c.mpiOptions != "" {
			fmt.Fprintln(w, "Under MPI: "+c.mpiOptions)
		}
		if c.lines != "" {
			fmt.Fprintln(w, "In your code:\n  "+strings.ReplaceAll(c.lines, "\n", "\n  "))
		}
		return
	}
	// Python would take a matrix named "coding:x" in the first two lines for an encoding.
	fmt.Fprint(w, "# -*- coding: utf-8 -*-\n")
	for line := range strings.Lines(text) {
		fmt.Fprintln(w, strings.TrimSpace("# "+line))
	}
	fmt.Fprint(w, "\n"+c.script)
}

// printWrapped prints each text as a paragraph, with its later lines indented.
func printWrapped(w io.Writer, texts ...string) {
	const width = 116
	for _, text := range texts {
		line := ""
		for word := range strings.FieldsSeq(text) {
			switch {
			case line == "":
				line = word
			case utf8.RuneCountInString(line+word) >= width:
				printLines(w, line)
				line = "  " + word
			default:
				line += " " + word
			}
		}
		printLines(w, line)
	}
}

package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/dustin/go-humanize"

	"github.com/pcgsgrid/pcgsgrid/advise"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// printAdvice prints the advice on one matrix. tol is the one that the user asked for.
func printAdvice(w io.Writer, m advise.Advice, tol float64) {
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
	if m.Best == nil {
		fmt.Fprintln(&text)
	} else if len(m.Others) > 0 {
		table := [][]string{{"", "preconditioner", "solver", "iterations", "error", "fill", "memory", "cost", "further b"}}
		for _, c := range append([]advise.Choice{*m.Best}, m.Others...) {
			table = append(table, []string{
				strings.Join(c.Kinds, ", "), c.Preconditioner, solverOf(&c, tol), phrase.Int(c.Iterations), errorOf(&c),
				phrase.Amount(c.Fill), humanize.Bytes(uint64(c.Bytes)), phrase.Amount(c.Cost), phrase.Amount(c.SolveCost),
			})
		}
		fmt.Fprintln(&text)
		printTable(&text, table)
		printLines(&text, "Costs are in products by A.")
	}
	if m.Best != nil {
		fmt.Fprintln(&text)
	}
	printWrapped(&text, m.Remarks...)
	fmt.Fprintln(&text)
	printLines(&text, "To repeat it: "+shown.Command)
	printWithExport(w, text.String(), shown.PETScOptions, shown.SciPyScript)
}

// measures sums up a choice, and names it if the summary has not.
func measures(c *advise.Choice, closest bool) string {
	text := phrase.Plural(c.Iterations, "iteration")
	if c.Seconds > 0 {
		text += " in " + phrase.Seconds(c.Seconds) + " with the set-up"
	}
	if closest {
		text = fmt.Sprintf("Closest: %s, %s after %s", phrase.Choice(c.Preconditioner, c.Variant), c.Status, text)
	}
	text += "; true residual " + phrase.Rough(float64(c.TrueResidual))
	if c.TrueError != nil {
		text += ", true error " + phrase.Rough(float64(*c.TrueError))
	}
	if c.Status == score.Converged {
		text += ", backward error " + phrase.Rough(float64(c.BackwardError))
	}
	return text + "; fill " + phrase.Amount(c.Fill)
}

func solverOf(c *advise.Choice, tol float64) string {
	if c.Tol != tol {
		return fmt.Sprintf("%s --tol %g", c.Variant, c.Tol)
	}
	return string(c.Variant)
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

// printAdviceLines prints a line for each of several matrices.
func printAdviceLines(w io.Writer, result *advise.Result, tol float64) {
	var text strings.Builder
	table := [][]string{{"matrix", "preconditioner", "solver", "iterations", "error", "fill", "cost", "time"}}
	var notes []string
	for _, m := range result.Matrices {
		c := m.Best
		if c == nil {
			table = append(table, []string{m.Matrix, "–", "–", "–", "–", "–", "–", "–"})
			notes = append(notes, m.Matrix+": "+m.Summary)
			continue
		}
		took := "–"
		if c.Seconds > 0 {
			took = phrase.Seconds(c.Seconds)
		}
		table = append(table, []string{
			m.Matrix, c.Preconditioner, solverOf(c, tol), phrase.Int(c.Iterations), errorOf(c), phrase.Amount(c.Fill), phrase.Amount(c.Cost), took,
		})
		if m.CutShort {
			notes = append(notes, m.Matrix+": the search was cut short.")
		}
		if c.TrueError == nil && c.EstimatedError == nil {
			notes = append(notes, m.Matrix+": A is singular, and x is one solution of many.")
		}
		if c.PETScOptions != "" {
			notes = append(notes, m.Matrix+": "+c.PETScOptions)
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
	printWithExport(w, text.String(), common.PETScOptions, common.SciPyScript)
}

// printWithExport ends a text with PETSc's options, or makes it the comment at the head
// of a script, so that the whole output can be run.
func printWithExport(w io.Writer, text, petscOptions, script string) {
	if script == "" {
		fmt.Fprint(w, text)
		if petscOptions != "" {
			fmt.Fprintln(w, "In PETSc: "+petscOptions)
		}
		return
	}
	// Python would take a matrix named "coding:x" in the first two lines for an encoding.
	fmt.Fprint(w, "# -*- coding: utf-8 -*-\n")
	for line := range strings.Lines(text) {
		fmt.Fprintln(w, strings.TrimSpace("# "+line))
	}
	fmt.Fprint(w, "\n"+script)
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

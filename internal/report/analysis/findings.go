package analysis

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// A Finding is a sentence of the report's first screen.
type Finding struct {
	Label, Text string
	// Matrix is set if it is about one, and Best if a cell solves that. Command repeats
	// that cell, or searches for one.
	Matrix  string
	Best    *grid.Cell
	Command string
}

func finding(label, text string) Finding { return Finding{Label: label, Text: text} }

// Findings returns what a reader should know first.
func Findings(run *grid.Run) (found []Finding) {
	rows, m := EvaluatedRows(run), Measures(run)[0]
	var notApplying []Finding
	if text := inNoCount(run); text != "" {
		notApplying = []Finding{finding("In no count", text)}
	}
	switch {
	case len(rows) == 0:
		return append([]Finding{finding("No results", "No cell has been evaluated.")}, notApplying...)
	case Few(run):
		for _, i := range rows {
			found = append(found, bestChoice(run, i, m))
		}
	default:
		found = leaders(Preconditioners(run, m))
		if pairs := Pairs(run, m); ComparesSolvers(run.Settings) && pairs.anySolved() {
			found = append(found, finding("Best pair", mostReliable(pairs)))
		}
		if text := unsolved(run, m); text != "" {
			found = append(found, finding("Not solved", text))
		}
	}
	found = append(found, notApplying...)
	found = append(found, finding("Superficial", superficial(run)))
	if text := Crashed(run); text != "" {
		found = append(found, finding("Crashed", text+" Each cell says how."))
	}
	if text := doubtful(run); text != "" {
		found = append(found, finding("Doubtful", text))
	}
	found = append(found, finding("Rounding", trialsOf(run).sentence()))
	if len(run.Settings.Outside) > 0 {
		found = append(found, finding("Outside methods", outsideFinding(run.Settings)))
	}
	return found
}

func bestChoice(run *grid.Run, i int, m Measure) Finding {
	s, row, o := run.Settings, run.Rows[i], ResultOf(run, i, AnyVariant, m)
	f := Finding{"Best choice", o.Headline(phrase.Titles(s), m), row.Name, o.Best.Cell, o.Command(row, s)}
	if len(run.Rows) > 1 {
		f.Label = "Best for " + phrase.Printable(row.Name)
	}
	return f
}

// unsolved names the finished matrices that no cell solves, or returns "".
func unsolved(run *grid.Run, m Measure) string {
	var names []string
	for i, row := range run.Rows {
		if o := ResultOf(run, i, AnyVariant, m); o.Unsolved() && o.Missing == 0 {
			names = append(names, phrase.Printable(row.Name))
		}
	}
	if names == nil {
		return ""
	}
	return someOf(names, "other") + ". " + SearchFurther
}

// someOf lists up to three names, or else two and the number of the others.
func someOf(names []string, others string) string {
	const named = 2
	if len(names) > named+1 {
		names = append(names[:named:named], phrase.Plural(len(names)-named, others))
	}
	return phrase.List(names)
}

// ComparesSolvers reports whether a run has several solvers, and not only variants of CGS.
func ComparesSolvers(s grid.Settings) bool { return len(s.Variants) > 1 && SolverNoun(s) == "solver" }

func leaders(r Ranking) []Finding {
	switch {
	case r.Cases == 0:
		return []Finding{finding("No ranking", "No matrix has been evaluated with every preconditioner.")}
	case !r.anySolved():
		return []Finding{finding("Solved", "None "+r.of()+r.explained()+".")}
	case len(r.All()) == 1:
		return []Finding{finding("Solved", mostReliable(r))}
	}
	found := []Finding{finding("Most reliable", mostReliable(r))}
	if who, count, tied := r.leading(func(e Entry) int { return e.Within(1) }); count > 0 {
		verb := english.PluralWord(tied, "has", "each have")
		found = append(found, finding("Cheapest", fmt.Sprintf("%s %s the least %s in %s %s.", who, verb, r.Measure, phrase.Int(count), r.of())))
	}
	return found
}

func (r Ranking) anySolved() bool {
	return slices.ContainsFunc(r.All(), func(e Entry) bool { return e.Solved > 0 })
}

func mostReliable(r Ranking) string {
	who, count, tied := r.leading(func(e Entry) int { return e.Solved })
	verb := english.PluralWord(tied, "solves", "each solve")
	return fmt.Sprintf("%s %s %s %s%s.", who, verb, phrase.Int(count), r.of(), r.explained()) + r.coarseless(count)
}

// coarseless keeps multigrid from leading on matrices that it only factorised.
func (r Ranking) coarseless(solved int) string {
	var counts []int
	for _, e := range r.All() {
		if e.Solved == solved && e.coarseless > 0 {
			counts = append(counts, e.coarseless)
		}
	}
	if len(counts) == 0 {
		return ""
	}
	count := phrase.Int(slices.Max(counts))
	if slices.Min(counts) < slices.Max(counts) {
		count = "up to " + count
	}
	return " Multigrid was a direct solver in " + count + " of those."
}

func (r Ranking) of() string { return "of " + phrase.Plural(r.Cases, r.Case) }

func (r Ranking) explained() string {
	if r.Partner != "" {
		return " (with the best " + r.Partner + " for each)"
	}
	if r.Meaning == "" {
		return ""
	}
	return " (a case is " + r.Meaning + ")"
}

// leading names the entries that have the highest count, and says how many they are.
func (r Ranking) leading(count func(Entry) int) (who string, highest, tied int) {
	var names []string
	for _, e := range r.All() {
		if count(e) > highest {
			highest, names = count(e), nil
		}
		if count(e) == highest {
			names = append(names, e.Title)
		}
	}
	return someOf(names, "other "+r.Contender), highest, len(names)
}

func superficial(run *grid.Run) string {
	counts := run.Counts()
	var total, converged, doubted int
	for _, c := range counts {
		total, converged, doubted = total+c.Superficial.N, converged+c.Converged.N, doubted+c.Doubtful
	}
	switch {
	case total == 0 && converged == 0:
		return "None: no cell reported convergence."
	case total == 0 && doubted > 0:
		return "None."
	case total == 0:
		return "None: the true residual confirms every convergence that was reported."
	}
	text := fmt.Sprintf("%s reported a convergence that the true residual does not confirm", phrase.Plural(total, "cell"))
	if len(counts) == 1 {
		return text + "."
	}
	const named = 3
	lead := ": "
	if len(counts) > named {
		counts = slices.DeleteFunc(counts, func(c grid.Counts) bool { return c.Superficial.N == 0 })
		slices.SortStableFunc(counts, func(a, b grid.Counts) int { return b.Superficial.N - a.Superficial.N })
		if len(counts) > named {
			counts, lead = counts[:named], ", among them "
		}
	}
	var parts []string
	for _, c := range counts {
		parts = append(parts, fmt.Sprintf("%s with %s", phrase.Int(c.Superficial.N), phrase.Printable(c.Variant.Title())))
	}
	return text + lead + phrase.List(parts) + "."
}

func doubtful(run *grid.Run) string {
	var converged, doubted int
	for _, c := range run.Counts() {
		converged += c.Converged.N
		doubted += c.Doubtful
	}
	if doubted == 0 {
		return ""
	}
	return fmt.Sprintf("The true or backward error is too large in %s of %s, in spite of a small residual. %s not count as solved.",
		phrase.Int(doubted), phrase.Plural(converged, "converged cell"), english.PluralWord(doubted, "It does", "They do"))
}

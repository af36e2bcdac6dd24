package advise

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/webpage"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// WriteHTML writes the advice as one static page. It has the finalists, the pattern and all that
// was tried only if the search had [Options.TimeFinalists].
func (r *Result) WriteHTML(w io.Writer) error {
	p := webpage.Page{Title: phrase.Plural(len(r.Matrices), "matrix")}
	switch {
	case r.Sequence != nil:
		p.Title, p.Sections = "a sequence of "+phrase.Plural(len(r.Sequence.Steps), "step"), []webpage.Section{r.Sequence.section()}
	case r.Common != nil:
		c := r.Common
		p.Sections = []webpage.Section{{
			Heading: "For all", Summary: c.Summary, Failed: c.Preconditioner == "", Code: codeBlocks(c.PETScOptions, c.PETScMPIOptions, c.PETScCode, c.SciPyScript, ""),
		}}
	case len(r.Matrices) == 1:
		p.Title = r.Matrices[0].Matrix
	}
	for _, m := range r.Matrices {
		p.Sections = append(p.Sections, m.section())
	}
	return p.Write(w)
}

func codeBlocks(options, mpiOptions, lines, script, command string) []webpage.Code {
	return slices.DeleteFunc([]webpage.Code{
		{Label: "PETSc's options", Text: options}, {Label: "Under MPI", Text: mpiOptions}, {Label: "In your code", Text: lines},
		{Label: "The script", Text: script, Long: true}, {Label: "To repeat it", Text: command},
	}, func(c webpage.Code) bool { return c.Text == "" })
}

func (m Advice) section() webpage.Section {
	s := webpage.Section{Heading: m.Matrix, Summary: paragraph("", m.Summary, m.Error), Failed: m.Best == nil, Remarks: m.Remarks, Notes: m.Notes, Details: m.details}
	if f := m.Facts; f != nil {
		s.Shape = strings.Join(append([]string{phrase.Plural(f.N, "row"), phrase.Plural(f.NNZ, "nonzero")}, structure.Describe(f.Side)...), ", ")
	}
	c := cmp.Or(m.Best, m.Closest)
	if c == nil {
		return s
	}
	s.Facts = [][2]string{{"Choice", c.recipe.name(c.Tol).Title}}
	if m.Best == nil {
		s.Facts = [][2]string{{"Closest", c.recipe.name(c.Tol).Title}, {"Status", phrase.Status(c.Status)}}
	}
	s.Facts = append(s.Facts, c.facts()...)
	s.Code = codeBlocks(c.PETScOptions, c.PETScMPIOptions, c.PETScCode, c.SciPyScript, c.Command)
	if t := m.alternativesTable(); len(t.Rows) > 1 {
		s.Tables = append(s.Tables, t)
	}
	return s
}

// name pairs a recipe's title with its typed form, as the report does. It has the tolerance, if that is not the usual one.
func (r recipe) name(usualTol float64) webpage.Name {
	n := webpage.Name{Title: r.phrase()}
	if !examine.Outside(r.method) {
		n.Title = phrase.Titles(grid.Settings{Preconditioners: []precond.Method{r.method}}).Cell(r.method.Name, r.variant)
		n.Typed = fmt.Sprintf("--solver %s --precond %s", r.variant, r.method.Name)
	}
	if r.tol != usualTol {
		n.Typed = strings.TrimSpace(fmt.Sprintf("%s --tol %g", n.Typed, r.tol))
	}
	return n
}

func (m Advice) alternativesTable() webpage.Table {
	choices := m.Alternatives()
	timed := slices.ContainsFunc(choices, func(c Choice) bool { return c.Library != "" })
	measure := "Cost, in products by A"
	if timed {
		measure = "Time"
	}
	t := webpage.Table{Title: "The alternatives", Columns: []webpage.Column{
		{Heading: "Choice", Words: true}, {Heading: "What sets it apart", Words: true}, {Heading: "Iterations"}, {Heading: "True residual"}, {Heading: measure}, {Heading: "A further b"},
	}}
	for k, c := range choices {
		cost, further := phrase.Amount(c.Cost), phrase.Amount(c.SolveCost)
		if timed {
			cost, further = measured(c.Seconds), measured(c.Seconds-c.SetupSeconds)
		}
		cells := []string{strings.Join(c.Kinds, ", "), c.iterations(), rough(c.TrueResidual), cost, further}
		t.Rows = append(t.Rows, webpage.Row{Name: c.recipe.name(m.Best.Tol), Cells: cells, Marked: k == 0})
	}
	return t
}

// measured is empty for a time that was not taken.
func measured(seconds float64) string {
	if seconds <= 0 {
		return ""
	}
	return phrase.Seconds(seconds)
}

// iterations is empty for a library that does not tell them.
func (c *Choice) iterations() string {
	if c.Library != "" && c.Iterations == 0 {
		return ""
	}
	return phrase.Int(c.Iterations)
}

func (c *Choice) facts() (facts [][2]string) {
	add := func(known bool, label string, value func() string) {
		if known {
			facts = append(facts, [2]string{label, value()})
		}
	}
	add(c.Iterations > 0, "Iterations", func() string { return phrase.Int(c.Iterations) })
	add(c.Seconds > 0, "Time, with the set-up", func() string { return phrase.Seconds(c.Seconds) })
	add(true, "True residual", func() string { return rough(c.TrueResidual) })
	add(c.TrueError != nil, "True error", func() string { return rough(*c.TrueError) })
	add(c.EstimatedError != nil, "Estimated error", func() string { return rough(*c.EstimatedError) })
	add(c.Library == "", "Fill", func() string { return phrase.Amount(c.Fill) })
	add(true, "Tolerance", func() string { return fmt.Sprint(c.Tol) })
	return facts
}

func (q *Sequence) section() webpage.Section {
	s := webpage.Section{
		Heading: "The sequence", Summary: q.Summary, Failed: q.Title == "", Remarks: q.Remarks,
		Code: codeBlocks(q.PETScOptions, q.PETScMPIOptions, q.PETScCode, q.SciPyScript, ""),
	}
	if len(q.Policies) > 0 {
		s.Tables = append(s.Tables, q.policyTable())
	}
	if q.Title != "" {
		s.Tables = append(s.Tables, q.stepTable())
	}
	return s
}

// policyTable has the counted costs where they decide.
func (q *Sequence) policyTable() webpage.Table {
	t := webpage.Table{Title: "When to build M", Columns: []webpage.Column{
		{Heading: "Choice", Words: true}, {Heading: "Build M", Words: true}, {Heading: "Builds"}, {Heading: "Iterations"}, {Heading: "Total time"},
	}}
	if q.Counted() {
		t.Columns = append(t.Columns, webpage.Column{Heading: "Total cost, which decides"})
	}
	for _, p := range q.Policies {
		cells := []string{p.Rebuild, phrase.Int(p.Builds), phrase.Int(p.Iterations), phrase.Seconds(p.Seconds), phrase.Amount(p.Cost)}
		if p.Fails != "" {
			cells = []string{p.Rebuild + ": " + p.Fails, "", "", "", ""}
		}
		t.Rows = append(t.Rows, webpage.Row{Name: p.name, Cells: cells[:len(t.Columns)-1], Marked: p.Recommended})
	}
	return t
}

func (q *Sequence) stepTable() webpage.Table {
	t := webpage.Table{Title: "The steps", Columns: []webpage.Column{{Heading: "Step", Words: true}, {Heading: "M"}, {Heading: "Iterations"}, {Heading: "True residual"}}}
	for _, step := range q.Steps {
		m := "kept"
		if step.Rebuilt {
			m = "built"
		} else if !q.Steps[0].Rebuilt {
			m = "none"
		}
		t.Rows = append(t.Rows, webpage.Row{Name: webpage.Name{Title: step.Matrix}, Cells: []string{m, phrase.Int(step.Iterations), rough(step.TrueResidual)}})
	}
	return t
}

package advise

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/webpage"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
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
	if m.Best == nil {
		s.Facts = [][2]string{{"Closest", c.Title}, {"Status", string(c.Status)}}
	}
	s.Facts = append(s.Facts, c.facts()...)
	s.Code = codeBlocks(c.PETScOptions, c.PETScMPIOptions, c.PETScCode, c.SciPyScript, c.Command)
	if len(m.Others) > 0 {
		t := webpage.Table{Title: "The alternatives", Rows: [][]string{{"", "Choice", "Iterations", "True residual"}}, Text: 2, Marked: 1}
		for _, c := range m.choices() {
			t.Rows = append(t.Rows, []string{strings.Join(c.Kinds, ", "), c.Title, phrase.Int(c.Iterations), rough(c.TrueResidual)})
		}
		s.Tables = append(s.Tables, t)
	}
	return s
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
	policies := webpage.Table{Title: "When to build M", Rows: [][]string{{"Choice", "Build M", "Builds", "Iterations", "Total time"}}, Text: 2}
	for k, p := range q.Policies {
		row := []string{p.Choice, p.Rebuild, phrase.Int(p.Builds), phrase.Int(p.Iterations), phrase.Seconds(p.Seconds)}
		if p.Fails != "" {
			row = []string{p.Choice, p.Rebuild + ": " + p.Fails, "", "", ""}
		}
		policies.Rows = append(policies.Rows, row)
		if p.Recommended {
			policies.Marked = k + 1
		}
	}
	if len(q.Policies) > 0 {
		s.Tables = append(s.Tables, policies)
	}
	if q.Title == "" {
		return s
	}
	steps := webpage.Table{Title: "The steps", Rows: [][]string{{"Step", "M", "Iterations", "True residual"}}, Text: 2}
	for _, step := range q.Steps {
		steps.Rows = append(steps.Rows, []string{step.Matrix, map[bool]string{true: "built", false: "kept"}[step.Rebuilt], phrase.Int(step.Iterations), rough(step.TrueResidual)})
	}
	s.Tables = append(s.Tables, steps)
	return s
}

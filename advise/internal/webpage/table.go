package webpage

import "github.com/pcgsgrid/pcgsgrid/internal/report/phrase"

// A Table is shown as one block a row on a narrow screen.
type Table struct {
	Title   string
	Columns []Column
	Rows    []Row
}

// A Column holds numbers, unless Words is set.
type Column struct {
	Heading string
	Words   bool
}

// A Row has its Name in the first column, and stands out if it is Marked.
type Row struct {
	Name   Name
	Cells  []string
	Marked bool
}

// A Name is a title, with the words that a command takes for it, if there are any.
type Name struct{ Title, Typed string }

func (d *Details) finalists() Table {
	t := Table{Columns: []Column{{"Choice", true}, {"Set-up", false}, {"Solve", false}}}
	for k, c := range d.Curves {
		solve := phrase.Seconds(c.Solve)
		if !c.Ended {
			solve = "unfinished after " + solve
		}
		t.Rows = append(t.Rows, Row{Name: Name{letter(k) + ": " + c.Choice.Title, c.Choice.Typed}, Cells: []string{phrase.Seconds(c.Setup), solve}})
	}
	return t
}

func (d *Details) tried() Table {
	t := Table{Columns: []Column{{"Choice", true}, {"Iterations", false}, {"True residual", false}, {"Cost", false}, {"What became of it", true}}}
	for _, row := range d.Tried {
		t.Rows = append(t.Rows, Row{row.Choice, []string{row.Iterations, row.Residual, row.Cost, row.Why}, row.Best})
	}
	return t
}

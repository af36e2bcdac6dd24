// Package webpage renders advice as one static page, in the style of the report.
package webpage

import (
	"context"
	_ "embed"
	"io"
)

//go:embed page.css
var pageCSS string

// A Page is all that is shown.
type Page struct {
	Title string
	// Sections has one for each matrix, after any on all of them.
	Sections []Section
}

// A Section is the advice on a matrix, or on several.
type Section struct {
	Heading, Shape, Summary string
	// Failed is set if there is no recommendation.
	Failed bool
	// Facts are the measures of the choice, each a label and a value.
	Facts          [][2]string
	Remarks, Notes []string
	Code           []Code
	Tables         []Table
	// Details is nil if the finalists were not timed.
	Details *Details
}

// Code is text to be copied.
type Code struct {
	Label, Text string
	// Long is set if it starts folded.
	Long bool
}

// Details are what a search keeps only for the page.
type Details struct {
	Pattern Pattern
	Curves  []Curve
	Tried   []Tried
}

// Tried is one choice, and what became of it.
type Tried struct {
	Choice                          Name
	Iterations, Residual, Cost, Why string
	Best                            bool
}

// Write renders the page.
func (p Page) Write(w io.Writer) error { return p.page().Render(context.Background(), w) }

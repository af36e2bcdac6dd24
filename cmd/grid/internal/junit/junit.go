// Package junit writes a comparison as the JUnit XML that Jenkins, GitLab and CDash show.
package junit

import (
	"bytes"
	"encoding/xml"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A suite is the whole document. CDash reads only a file whose root is one suite.
type suite struct {
	XMLName   xml.Name   `xml:"testsuite"`
	Name      string     `xml:"name,attr"`
	Tests     int        `xml:"tests,attr"`
	Failures  int        `xml:"failures,attr"`
	Errors    int        `xml:"errors,attr"`
	Skipped   int        `xml:"skipped,attr"`
	Time      string     `xml:"time,attr"`
	Timestamp string     `xml:"timestamp,attr"`
	Cases     []testCase `xml:"testcase"`
	Output    string     `xml:"system-out"`
}

type testCase struct {
	Class   string   `xml:"classname,attr"`
	Name    string   `xml:"name,attr"`
	Time    string   `xml:"time,attr"`
	Failure *verdict `xml:"failure"`
	Skipped *verdict `xml:"skipped"`
	Output  string   `xml:"system-out,omitempty"`
}

type verdict struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr,omitempty"`
	Text    string `xml:",chardata"`
}

// Write makes a test of each cell. It fails if the cell got worse, and is skipped if the
// cell was not compared or is listed apart. A nil comparison is that of a first run.
func Write(w io.Writer, run *grid.Run, c *grid.Comparison) error {
	s := suite{
		Name: "pcgsgrid", Time: seconds(run.Finished.Sub(run.Started).Seconds()), Timestamp: run.Started.UTC().Format("2006-01-02T15:04:05"),
		Output: "There is no earlier run to compare with.",
	}
	var f findings
	if c != nil {
		f, s.Output = findingsOf(*c), summary(*c)
	}
	for _, row := range run.Rows {
		for k := range row.Cells {
			if cell.Formed(&row.Cells[k]) {
				s.add(f.testCase(row, &row.Cells[k]))
			}
		}
	}
	if c != nil {
		for _, gone := range c.Removed.Cells {
			t := named(gone.Name(), 0)
			t.Name += " (removed)" // another matrix may have taken its name
			t.Skipped = &verdict{Message: "not compared: " + phrase.Change(gone)}
			s.add(t)
		}
	}
	data, err := xml.MarshalIndent(s, "", "  ")
	if err == nil {
		_, err = io.WriteString(w, xml.Header+string(data)+"\n")
	}
	return err
}

func (s *suite) add(t testCase) {
	s.Cases, s.Tests = append(s.Cases, t), s.Tests+1
	if t.Failure != nil {
		s.Failures++
	}
	if t.Skipped != nil {
		s.Skipped++
	}
}

func summary(c grid.Comparison) string {
	lines := append([]string{"Since run " + c.Old + ", " + phrase.Changes(c) + "."}, c.Differences...)
	for _, r := range c.Earlier {
		lines = append(append(lines, phrase.StandIn(r)+":"), r.Differences...)
	}
	return strings.Join(lines, "\n")
}

// findings have the words for each cell in the lists of a comparison. They are nil if there is none.
type findings struct{ worse, skipped, remarks map[grid.CellName]string }

func findingsOf(c grid.Comparison) findings {
	f := findings{map[grid.CellName]string{}, map[grid.CellName]string{}, map[grid.CellName]string{}}
	enter := func(into map[grid.CellName]string, prefix string, changes []grid.Change) {
		for _, change := range changes {
			into[change.Name()] = strings.TrimSpace(into[change.Name()] + "\n" + prefix + phrase.Change(change))
		}
	}
	enter(f.worse, "", c.Worse)
	enter(f.skipped, "no regression: ", c.Apart)
	enter(f.skipped, "not compared: ", c.Added.Cells)
	enter(f.remarks, "better: ", c.Better)
	enter(f.remarks, "neither worse nor better: ", c.Other)
	enter(f.remarks, "drifted: ", c.Drifted)
	return f
}

func (f findings) testCase(row grid.Row, c *grid.Cell) testCase {
	name, took, state := row.NameOf(c), c.SetupSeconds, phrase.Verdict(c)
	if c.Solve != nil {
		took += c.Solve.Seconds
		state += ", " + phrase.Accuracy(c.Solve)
	}
	if cell.HasIterations(c.Solve) {
		state += ", " + phrase.Plural(c.Solve.Iterations, "iteration")
	}
	if c.Reason != "" {
		state += ": " + c.Reason
	}
	t := named(name, took)
	t.Output = strings.TrimSpace(state + "\n" + f.remarks[name])
	switch {
	case f.worse[name] != "":
		t.Failure = &verdict{Message: f.worse[name], Type: "regression", Text: f.worse[name] + "\n" + state}
	case f.skipped[name] != "":
		t.Skipped = &verdict{Message: f.skipped[name]}
	case f.worse == nil || c.Status == score.Unavailable:
		t.Skipped = &verdict{Message: "not compared: " + phrase.Verdict(c)}
	}
	return t
}

func named(name grid.CellName, took float64) testCase {
	return testCase{Class: name.Matrix, Name: name.Preconditioner + " under " + string(name.Variant), Time: seconds(took)}
}

func seconds(s float64) string { return strconv.FormatFloat(max(s, 0), 'f', 6, 64) }

// MayReplace reports whether a file is absent, empty or XML. That keeps a forgotten
// name after --junit from costing the matrix that follows it.
func MayReplace(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return true // writing it will meet any error
	}
	defer f.Close() //nolint:errcheck // only read
	start, _ := io.ReadAll(io.LimitReader(f, 512))
	start = bytes.TrimLeft(start, "\ufeff \t\r\n")
	return len(start) == 0 || start[0] == '<'
}

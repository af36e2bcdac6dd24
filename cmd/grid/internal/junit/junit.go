// Package junit writes a comparison as the JUnit XML that Jenkins, GitLab and CDash show.
package junit

import (
	"cmp"
	"encoding/xml"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A suite is the whole document, as the schema junit-10.xsd of Jenkins has it. CDash reads
// only a file whose root is one suite, and files it under the host.
type suite struct {
	XMLName   xml.Name   `xml:"testsuite"`
	Name      string     `xml:"name,attr"`
	Tests     int        `xml:"tests,attr"`
	Failures  int        `xml:"failures,attr"`
	Errors    int        `xml:"errors,attr"`
	Skipped   int        `xml:"skipped,attr"`
	Time      string     `xml:"time,attr"`
	Timestamp string     `xml:"timestamp,attr"`
	Host      string     `xml:"hostname,attr"`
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

// A verdict has its message in the text too, since GitLab shows only that.
type verdict struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr,omitempty"`
	Text    string `xml:",chardata"`
}

// Write makes a test of each cell. It fails if the cell got worse, and is skipped if the
// cell was not compared or is listed apart. A nil comparison is that of a first run.
func Write(w io.Writer, run *grid.Run, c *grid.Comparison) error {
	host, _ := os.Hostname() // the format's word for an unknown one follows
	s := suite{
		Name: "pcgsgrid", Host: cmp.Or(host, "localhost"), Timestamp: run.Started.UTC().Format("2006-01-02T15:04:05"),
		Time:   seconds(run.Finished.Sub(run.Started).Seconds(), 3), // older versions of the schema allow no more digits
		Output: "There is no earlier run to compare with.",
	}
	var f findings
	if c != nil {
		f, s.Output = findingsOf(*c), summary(*c, run.Settings)
	}
	for _, row := range run.Rows {
		for k := range row.Cells {
			if cell.Formed(&row.Cells[k]) {
				s.add(f.testCase(run.Settings, row, &row.Cells[k]))
			}
		}
	}
	if c != nil {
		for _, gone := range c.Removed.Cells {
			t := named(gone.Name(), 0)
			t.Name += " (removed)" // another matrix may have taken its name
			t.Skipped = skipped("not compared: " + phrase.Change(gone))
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

func summary(c grid.Comparison, s grid.Settings) string {
	lines := []string{phrase.Since(c)}
	if drift := phrase.Drift(c, phrase.Paired(s)); drift != "" {
		lines = append(lines, drift)
	}
	lines = append(lines, c.Differences...)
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

func (f findings) testCase(s grid.Settings, row grid.Row, c *grid.Cell) testCase {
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
		repeat := phrase.SolveCommand(row.Args, c.Preconditioner, c.Variant, s)
		t.Failure = &verdict{Message: f.worse[name], Type: "regression", Text: strings.TrimSpace(f.worse[name] + "\n" + state + "\n" + repeat)}
	case f.skipped[name] != "":
		t.Skipped = skipped(f.skipped[name])
	case f.worse == nil || c.Status == score.Unavailable && f.remarks[name] == "":
		t.Skipped = skipped("not compared: " + phrase.Verdict(c))
	}
	return t
}

func skipped(why string) *verdict { return &verdict{Message: why, Text: why} }

// named has the matrix in the name too, since CDash tells tests apart by that alone.
func named(name grid.CellName, took float64) testCase {
	return testCase{Class: name.Matrix, Name: name.Preconditioner + " under " + string(name.Variant) + " on " + name.Matrix, Time: seconds(took, 6)}
}

func seconds(s float64, digits int) string { return strconv.FormatFloat(max(s, 0), 'f', digits, 64) }

// MayReplace reports whether a file is absent, empty or JUnit XML. That keeps a forgotten
// name after --junit from costing the matrix that follows it, and a wrong one a page.
func MayReplace(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return true // writing it will meet any error
	}
	defer f.Close() //nolint:errcheck // only read
	start, _ := io.ReadAll(io.LimitReader(f, 4096))
	return junitStart.Match(start)
}

// junitStart matches an empty file, or a root of testsuite or testsuites after any declarations and comments.
var junitStart = regexp.MustCompile(`(?s)^\x{feff}?\s*($|((<\?.*?\?>|<!--.*?-->)\s*)*<testsuite)`)

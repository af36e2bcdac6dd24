package templates

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

var latexText = strings.NewReplacer(
	`\`, `\textbackslash{}`, `{`, `\{`, `}`, `\}`, `$`, `\$`, `&`, `\&`, `#`, `\#`, `%`, `\%`, `_`, `\_`,
	`^`, `\textasciicircum{}`, `~`, `\textasciitilde{}`, `<`, `\textless{}`, `>`, `\textgreater{}`, `|`, `\textbar{}`,
	`[`, `{[}`, `*`, `{*}`, // after \\, these would be read as its arguments
	"–", "--", "\ufffd", "?",
)

// writeLaTeX writes two tables that need no package, and fit the text of an article.
func (v *view) writeLaTeX(w io.Writer) error {
	var tex strings.Builder
	row := func(cells ...string) { tex.WriteString(strings.Join(cells, " & ") + ` \\` + "\n") }
	begin := func(headings ...string) {
		for k, heading := range headings {
			headings[k] = stacked(heading, k == 0)
		}
		fmt.Fprintf(&tex, "{\\footnotesize\\setlength{\\tabcolsep}{2.5pt}\\noindent\n\\begin{tabular}{l%s}\n\\hline\n", strings.Repeat("r", len(headings)-1))
		row(headings...)
	}
	const rule, end = "\\hline\n", "\\hline\n\\end{tabular}\\par}\n"

	headings := []string{v.counts.Corner}
	for _, c := range v.counts.Columns {
		headings = append(headings, c.Heading)
	}
	begin(headings...)
	tex.WriteString(rule)
	for _, line := range v.counts.Lines {
		cells := []string{latexText.Replace(phrase.Printable(line.Variant.Title()))}
		for _, value := range line.Values {
			cells = append(cells, stacked(value.Count+strings.Replace(value.Range, " ", "\n", 1), false))
		}
		row(cells...)
	}
	tex.WriteString(end + "\n\\medskip\n")

	// Each ranking is a table of its own, so that a page can end between them.
	for _, c := range v.contests(v.measures[0]) {
		begin(c.title, "solved", "superficial", "doubtful", "mean\nscore", string(c.Measure)+"\n/ least")
		tex.WriteString(rule)
		for _, e := range c.Best(40).All() {
			row(latexText.Replace(e.Title), fmt.Sprintf("%d/%d", e.Solved, e.Cases), strconv.Itoa(e.Superficial), strconv.Itoa(e.Doubtful),
				latexText.Replace(meanScore(e)), latexText.Replace(ratio(e.MeanRatio)))
		}
		tex.WriteString(end + "\n\\medskip\n")
	}
	_, err := io.WriteString(w, tex.String())
	return err
}

var latexBreaks = strings.NewReplacer("problem cases", "problem\ncases", "time-outs", "time-\nouts", "superficial", "super-\nficial", "doubtful", "doubt-\nful",
	"paper's superficial / ", "paper's\nsuperficial /\n")

// stacked escapes a text, and sets a long heading on several lines.
func stacked(text string, left bool) string {
	text = latexText.Replace(phrase.Capital(latexBreaks.Replace(text)))
	if left || !strings.Contains(text, "\n") {
		return text
	}
	return `\shortstack[r]{\strut ` + strings.ReplaceAll(text, "\n", `\\`) + "}"
}

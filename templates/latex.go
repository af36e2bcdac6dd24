package templates

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

var latexText = strings.NewReplacer(
	`\`, `\textbackslash{}`, `{`, `\{`, `}`, `\}`, `$`, `\$`, `&`, `\&`, `#`, `\#`, `%`, `\%`, `_`, `\_`,
	`^`, `\textasciicircum{}`, `~`, `\textasciitilde{}`, `<`, `\textless{}`, `>`, `\textgreater{}`, `|`, `\textbar{}`,
	`[`, `{[}`, `*`, `{*}`, // after \\, these would be read as its arguments
	"–", "--", "\ufffd", "?",
)

// writeLaTeX writes two tables that need no package.
func (v *view) writeLaTeX(w io.Writer) error {
	var tex strings.Builder
	row := func(cells ...string) {
		for k, cell := range cells {
			cells[k] = latexText.Replace(cell)
		}
		tex.WriteString(strings.Join(cells, " & ") + ` \\` + "\n")
	}
	const rule, end = "\\hline\n", "\\hline\n\\end{tabular}\n"

	tex.WriteString("\\begin{tabular}{lrrrrr}\n" + rule)
	row("Variant", "Cells", "Converged", "Superficial", "Problem cases", "Time-outs")
	tex.WriteString(rule)
	for _, c := range v.counts {
		row(c.Variant.Title(), strconv.Itoa(c.Cells), phrase.Count(c.Converged, v.Trials),
			phrase.Count(c.Superficial, v.Trials), phrase.Count(c.Problems, v.Trials), strconv.Itoa(c.Timeouts))
	}
	tex.WriteString(end + "\n\\medskip\n\\begin{tabular}{llrrrr}\n" + rule)
	row("Variant", "Preconditioner", "Solved", "Superficial", "Mean score", "Work/least")
	for k, table := range v.rankings[analysis.Work] {
		tex.WriteString(rule)
		for _, e := range table.Entries {
			row(v.Variants[k].Title(), v.title(e.Preconditioner), fmt.Sprintf("%d/%d", e.Solved, table.Matrices),
				strconv.Itoa(e.Superficial), fmt.Sprintf("%.1f", e.MeanScore), meanRatio(e))
		}
	}
	_, err := io.WriteString(w, tex.String()+end)
	return err
}

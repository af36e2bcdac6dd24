package templates

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/page"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// pageData is what the script needs beyond the markup. Numbers are put into words
// here, so that the page and the terminal agree.
type pageData struct {
	Tol             float64                 `json:"tol"`
	TrueTol         float64                 `json:"trueTol"`
	Flags           string                  `json:"flags"`
	Meanings        map[score.Status]string `json:"meanings"`
	Preconditioners []columnData            `json:"preconditioners"`
	Variants        []columnData            `json:"variants"`
	Rows            []rowData               `json:"rows"`
}

type columnData struct {
	Name   string `json:"name"`
	Title  string `json:"title"`
	Flag   string `json:"flag,omitempty"` // empty for a method that grid solve does not have
	Colour string `json:"colour,omitempty"`
}

type rowData struct {
	Name        string      `json:"name"`
	Args        string      `json:"args"`
	N           int         `json:"n"`
	NNZ         int         `json:"nnz"`
	Facts       [][2]string `json:"facts"`
	Picture     []byte      `json:"picture,omitempty"`
	PictureSize int         `json:"pictureSize,omitempty"`
	Cells       []cellData  `json:"cells"`
}

type cellData struct {
	Status score.Status `json:"status"`
	Score  int          `json:"score,omitempty"`
	Notes  []string     `json:"notes,omitempty"`
	// Costs has work, iterations and time, for a converged cell.
	Costs []float32 `json:"costs,omitempty"`
	// Digits is −log₁₀ of the true error.
	Digits *float32 `json:"digits,omitempty"`
	// Values follow VALUE_LABELS in detail.js.
	Values []string `json:"values,omitempty"`
	// Curves are the recurrence's and the true residual: see packed.
	Curves [][]int `json:"curves,omitempty"`
}

func (v *view) data() pageData {
	d := pageData{Tol: v.Tol, TrueTol: v.TrueTol, Flags: phrase.Command(changedFlags(v.Settings)...), Meanings: map[score.Status]string{}, Rows: []rowData{}}
	for p, m := range v.Preconditioners {
		column := columnData{Name: m.Name, Title: v.title(p)}
		if _, err := precond.Parse(m.Name); err == nil {
			column.Flag = phrase.Command("--precond", m.Name)
		}
		d.Preconditioners = append(d.Preconditioners, column)
	}
	for k, variant := range v.Variants {
		d.Variants = append(d.Variants, columnData{string(variant), variant.Title(), phrase.Command("--variant", string(variant)), page.StrokeOf(k).Hex()})
	}
	for _, row := range v.Run.Rows {
		r := rowData{Name: row.Name, Args: phrase.Command(row.Args...), Facts: matrixFacts(row)}
		if f := row.Facts; f != nil {
			r.N, r.NNZ, r.Picture, r.PictureSize = f.N, f.NNZ, f.Picture, f.PictureSize
		}
		for _, c := range row.Cells {
			d.Meanings[c.Status] = c.Status.Meaning()
			r.Cells = append(r.Cells, v.cellData(row, &c))
		}
		d.Rows = append(d.Rows, r)
	}
	return d
}

// changedFlags returns the flags that repeat the settings of a cell.
func changedFlags(s grid.Settings) (flags []string) {
	standard := grid.DefaultSettings()
	add := func(flag string, value, usual any) {
		if value != usual {
			flags = append(flags, flag, fmt.Sprint(value))
		}
	}
	add("--tol", s.Tol, standard.Tol)
	add("--true-tol", s.TrueTol, standard.TrueTol)
	add("--div", s.Div, standard.Div)
	add("--max-iter", s.MaxIter, standard.MaxIter)
	add("--stop", s.Stop, standard.Stop)
	add("--cell-timeout", s.CellTimeout, standard.CellTimeout)
	return flags
}

func matrixFacts(row grid.Row) [][2]string {
	facts := [][2]string{{"Source", row.Source}}
	if f := row.Facts; f != nil {
		// Rounding down keeps "100 %" for what is so without exception.
		percent := func(share float64) string { return fmt.Sprintf("%g %%", math.Floor(1000*share)/10) }
		facts = append(facts,
			[2]string{"Size", fmt.Sprintf("%s, %s, %s stored", phrase.Plural(f.N, "row"), phrase.Plural(f.NNZ, "nonzero"), phrase.Int(f.Stored))},
			[2]string{"Symmetry", fmt.Sprintf("%s in pattern, %s in value", percent(f.PatternSymmetry), percent(f.ValueSymmetry))},
			[2]string{"Diagonal", fmt.Sprintf("dominant in %s of the rows, zero in %s", percent(float64(f.DominantRows)/float64(max(f.N, 1))), phrase.Plural(f.ZeroDiagonal, "row"))},
			[2]string{"Content hash", fmt.Sprintf("%.16s", f.Hash)})
		if f.RHSHash != "" {
			facts = append(facts, [2]string{"Right-hand side", "your own, so the true error is not known"})
		}
	}
	for _, note := range row.Notes {
		facts = append(facts, [2]string{"Note", note})
	}
	if row.Error != "" {
		facts = append(facts, [2]string{"Unavailable", row.Error})
	}
	return facts
}

func (v *view) cellData(row grid.Row, c *grid.Cell) cellData {
	d := cellData{Status: c.Status, Score: c.Score}
	if c.Reason != "" && c.Reason != row.Error {
		d.Notes = append(d.Notes, "Reason: "+c.Reason+".")
	}
	if len(c.Trials) > 0 && c.Status != score.Unavailable {
		d.Notes = append(d.Notes, "With b moved in its last place: "+tally(c.Trials)+".")
	}
	if change := v.changeOf(row, c); change.text != "" {
		d.Notes = append(d.Notes, "Since the last run: "+change.text+".")
	}
	s := c.Solve
	if s == nil {
		return d
	}
	d.Values = []string{
		phrase.Int(s.Iterations), phrase.Norm(&s.Residual), phrase.Norm(&s.TrueResidual), phrase.Norm(s.TrueError), phrase.Amount(s.Fill),
		phrase.Amount(s.SetupWork), phrase.Amount(s.SolveWork), phrase.Seconds(c.SetupSeconds), phrase.Seconds(s.Seconds),
	}
	d.Curves = [][]int{packed(s.History.Residual), packed(s.History.TrueResidual)}
	if c.Status == score.Converged {
		for _, cost := range analysis.Costs() {
			d.Costs = append(d.Costs, float32(cost.Of(c)))
		}
		if s.TrueError != nil && *s.TrueError >= 0 {
			d.Digits = new(float32(math.Round(max(-99, min(-math.Log10(float64(*s.TrueError)), 17)))))
		}
	}
	return d
}

func tally(statuses []score.Status) string {
	counts := map[score.Status]int{}
	for _, s := range statuses {
		counts[s]++
	}
	var parts []string
	for _, s := range slices.Compact(slices.Sorted(slices.Values(statuses))) {
		parts = append(parts, strconv.Itoa(counts[s])+" × "+string(s))
	}
	return phrase.List(parts)
}

// packed halves the size of a curve: each point becomes the step in iterations
// since the last, and the logarithm in tenths.
func packed(points [][2]float64) []int {
	numbers, last := make([]int, 0, 2*len(points)), 0
	for _, p := range points {
		numbers, last = append(numbers, int(p[0])-last, int(math.Round(10*p[1]))), int(p[0])
	}
	return numbers
}

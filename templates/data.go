package templates

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/diagnosis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/page"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// pageData is what the script needs beyond the markup. Numbers are put into words
// here, so that the page and the terminal agree.
type pageData struct {
	Tol             float64                 `json:"tol"`
	TrueTol         float64                 `json:"trueTol"`
	Flags           string                  `json:"flags"`
	Measures        []analysis.Measure      `json:"measures"`
	Order           []int                   `json:"order"` // of the preconditioners' columns
	Timing          string                  `json:"timing"`
	Labels          []string                `json:"labels"` // of a cell's values
	Meanings        map[score.Status]string `json:"meanings"`
	Preconditioners []columnData            `json:"preconditioners"`
	Variants        []columnData            `json:"variants"`
	Rows            []rowData               `json:"rows"`
	Runs            []string                `json:"runs,omitempty"` // when each of the timeline started
}

type columnData struct {
	Name   string   `json:"name"`
	Title  string   `json:"title"`
	Hint   string   `json:"hint,omitempty"`
	Lines  []string `json:"lines,omitempty"` // of a preconditioner's heading
	Flags  []string `json:"flags,omitempty"` // of a preconditioner under each solver; empty where grid solve lacks either
	Colour string   `json:"colour,omitempty"`
}

type rowData struct {
	Name  string      `json:"name"`
	Args  string      `json:"args"`
	N     int         `json:"n"`
	NNZ   int         `json:"nnz"`
	Facts [][2]string `json:"facts"`
	// Results are under all the variants, and then under each if there are several.
	Results []resultData `json:"results,omitempty"`
	// Remedies are commands for a matrix that no cell solves. Search is the one that runs grid advise.
	Remedies    []string   `json:"remedies,omitempty"`
	Search      string     `json:"search,omitempty"`
	Picture     []byte     `json:"picture,omitempty"`
	PictureSize int        `json:"pictureSize,omitempty"`
	Cells       []cellData `json:"cells"`
}

type cellData struct {
	Status       score.Status `json:"status"`
	Score        int          `json:"score,omitempty"`
	Doubtful     bool         `json:"doubtful,omitempty"`
	Inapplicable bool         `json:"inapplicable,omitempty"`
	// Unformed marks a cell that is never shown, and Unscored one that converged after unknown iterations.
	Unformed bool `json:"unformed,omitempty"`
	Unscored bool `json:"unscored,omitempty"`
	// Meaning replaces that of the status.
	Meaning string   `json:"meaning,omitempty"`
	Library string   `json:"library,omitempty"`
	Notes   []string `json:"notes,omitempty"`
	// Remedies are commands, the likeliest first. If the run solves the matrix, that is its best cell's.
	Remedies []string `json:"remedies,omitempty"`
	// Costs has each measure of a converged cell, or 0 for one that is not known.
	Costs []float32 `json:"costs,omitempty"`
	// Digits is −log₁₀ of the true error.
	Digits *float32 `json:"digits,omitempty"`
	// Values follow the page's Labels.
	Values []string `json:"values,omitempty"`
	// Curves are the recurrence's and the true residual: see packed.
	Curves [][]byte `json:"curves,omitempty"`
	// Timeline is the cell over the runs: see timelineOf.
	Timeline [][]any `json:"timeline,omitempty"`
}

func (v *view) data() pageData {
	s := v.settings
	d := pageData{
		Tol: s.Tol, TrueTol: s.TrueTol, Flags: phrase.Command(phrase.SettingFlags(s)...), Measures: v.measures, Timing: analysis.Timing(s),
		Meanings: map[score.Status]string{}, Preconditioners: make([]columnData, len(s.Preconditioners)), Rows: []rowData{},
	}
	for _, started := range v.Timeline.Started {
		d.Runs = append(d.Runs, started.UTC().Format(timeLayout))
	}
	for _, column := range cell.Columns {
		if column.Label != "" {
			d.Labels = append(d.Labels, column.Label)
		}
	}
	for _, h := range v.headings {
		m := s.Preconditioners[h.Position]
		var flags []string
		for _, variant := range s.Variants {
			flags = append(flags, cellFlags(s, m.Name, variant))
		}
		d.Preconditioners[h.Position] = columnData{Name: m.Name, Title: v.names.Preconditioner(m.Name), Hint: v.typed(h.Position), Lines: h.Lines, Flags: flags}
		d.Order = append(d.Order, h.Position)
	}
	for k, variant := range s.Variants {
		d.Variants = append(d.Variants, columnData{Name: string(variant), Title: variant.Title(), Colour: page.StrokeOf(k).Hex()})
	}
	for i, row := range v.Run.Rows {
		r := rowData{Name: row.Name, Args: phrase.Command(row.Args...), Facts: matrixFacts(row), Search: phrase.AdviseCommand(row.Args, s)}
		if f := row.Facts; f != nil {
			r.N, r.NNZ, r.Picture, r.PictureSize = f.N, f.NNZ, f.Picture, f.PictureSize
			r.Results, r.Remedies = v.results(i), diagnosis.ForRow(s, row).Commands(row)
		}
		best := v.bestOf(i)
		for _, c := range row.Cells {
			d.Meanings[c.Status] = c.Status.Meaning()
			r.Cells = append(r.Cells, v.cellData(row, &c, best))
		}
		d.Rows = append(d.Rows, r)
	}
	return d
}

func cellFlags(s grid.Settings, preconditioner string, v krylov.Variant) string {
	forPreconditioner, forVariant := phrase.CellFlags(s, preconditioner, v)
	if forPreconditioner == nil || forVariant == nil {
		return ""
	}
	return phrase.Command(append(forPreconditioner, forVariant...)...)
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
		if f.Complex {
			facts = append(facts, [2]string{"Values", "complex; the stored entries are those of the real form, of order " + phrase.Int(f.Order())})
		}
		if f.RankDeficit > 0 {
			facts = append(facts, [2]string{"Structural rank", phrase.Int(f.N-f.RankDeficit) + ", so it is singular"})
		}
		if f.RowDecades >= 1 {
			facts = append(facts, [2]string{"Row sizes", fmt.Sprintf("span %g decades", f.RowDecades)})
		}
		if plain, scaled := diagnosis.Condition(row); plain > 0 {
			facts = append(facts, [2]string{"Condition", fmt.Sprintf("about %s in the 1-norm, and %s with the rows scaled, from the LU factors", phrase.Rough(plain), phrase.Rough(scaled))})
		}
		if side := structure.Describe(f.Side); side != nil {
			facts = append(facts, [2]string{"Structure", strings.Join(side, "; ")})
		}
		if f.ExactHash != "" {
			facts = append(facts, [2]string{"Exact solution", "your own"})
		} else if f.RHSHash != "" {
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

func (v *view) cellData(row grid.Row, c, best *grid.Cell) cellData {
	d := cellData{
		Status: c.Status, Score: c.Score, Doubtful: c.Doubtful, Inapplicable: c.Inapplicable,
		Unformed: !cell.Formed(c), Unscored: unscored(*c), Meaning: phrase.Meaning(c), Library: c.Library,
		Notes: diagnosis.Remarks(v.settings, row, c), Remedies: diagnosis.ForCell(v.settings, row, c, best).Commands(row),
	}
	if c.Tried() > 0 {
		d.Notes = append(d.Notes, "With b moved in its last place: "+tally(c)+".")
	}
	if change := v.changeOf(row, c); change.text != "" {
		d.Notes = append(d.Notes, v.since()+": "+change.text+".")
	}
	if drift := v.drifts[row.NameOf(c)]; drift != "" {
		d.Notes = append(d.Notes, "Drift: "+drift+".")
	}
	d.Timeline = v.timelineOf(row.NameOf(c))
	s := c.Solve
	if s == nil {
		return d
	}
	for _, column := range cell.Columns {
		if column.Label != "" {
			d.Values = append(d.Values, phrase.Full(column.Value(c)))
		}
	}
	d.Curves = [][]byte{packed(s.History.Residual), packed(s.History.TrueResidual)}
	if c.Status == score.Converged {
		d.Costs = make([]float32, len(v.measures))
		for k, m := range v.measures {
			if amount := m.Spent(c); amount != analysis.Unknown {
				d.Costs[k] = float32(amount)
			}
		}
		if s.TrueError != nil && *s.TrueError >= 0 {
			d.Digits = new(float32(math.Round(max(-99, min(-math.Log10(float64(*s.TrueError)), 17)))))
		}
	}
	return d
}

func tally(c *grid.Cell) string {
	counts := map[score.Status]int{}
	for _, s := range c.Trials {
		counts[s]++
	}
	var parts []string
	for _, s := range slices.Sorted(maps.Keys(counts)) {
		part := strconv.Itoa(counts[s]) + " × " + phrase.Status(s)
		if s == score.Converged && c.DoubtfulTrials > 0 {
			part += fmt.Sprintf(" (%d doubtful)", c.DoubtfulTrials)
		} else if s == score.Unavailable {
			part = strconv.Itoa(counts[s]) + " not done"
		}
		parts = append(parts, part)
	}
	return phrase.List(parts)
}

// packed makes a curve small. Each point becomes two varints: the step since the last
// point in iterations, and in tenths of the logarithm.
func packed(points [][2]float64) []byte {
	data, last := []byte{}, [2]int64{}
	for _, p := range points {
		at := [2]int64{int64(p[0]), int64(math.Round(10 * p[1]))}
		data = binary.AppendVarint(data, at[0]-last[0])
		data = binary.AppendVarint(data, at[1]-last[1])
		last = at
	}
	return data
}

package templates

import (
	"context"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

const hostile = `</script><img src=x onerror=alert(1)>"'&$(id)\input{x}_%` + "\x01"

// sample has most kinds of cell, a hostile name and a hostile error.
var sample = sync.OnceValue(func() string {
	var matrices []grid.Matrix
	for _, name := range []string{"convdiff2d:m=20:peclet=100", "olmstead:n=200", "dirichlet:m=12", "rowscaled:m=16"} {
		m := grid.FromCSR(strings.Split(name, ":")[0], testenv.Generated(name))
		m.Args = []string{"gen:" + name}
		matrices = append(matrices, m)
	}
	named := grid.FromCSR(hostile, testenv.Generated("jump:m=10"))
	named.Args, named.Source = []string{hostile}, hostile
	broken := grid.Matrix{Name: "broken", Load: func(context.Context) (grid.Problem, error) { return grid.Problem{}, errors.New(hostile) }}
	s := grid.DefaultSettings()
	s.Trials, s.TrueTol = 2, 1e-10
	var text strings.Builder
	if err := testenv.Must(grid.Runner{}.Run(context.Background(), append(matrices, named, broken), s)).WriteJSON(&text); err != nil {
		panic(err)
	}
	return text.String()
})

func sampleRun() *grid.Run { return testenv.Must(grid.ReadJSON(strings.NewReader(sample()))) }

func render(r Report) string {
	var page strings.Builder
	if err := r.Render(context.Background(), &page); err != nil {
		panic(err)
	}
	return page.String()
}

func downloadsOf(page string) map[string]string {
	files := map[string]string{}
	for _, m := range regexp.MustCompile(`download="([^"]+)" href="data:[^,]+,([^"]+)"`).FindAllStringSubmatch(page, -1) {
		files[m[1]] = string(testenv.Must(base64.StdEncoding.DecodeString(html.UnescapeString(m[2]))))
	}
	return files
}

func TestTheMarkupHoldsEveryCellInItsPlace(t *testing.T) {
	run := sampleRun()
	run.Cell(0, 1, 1).Status, run.Cell(0, 2, 1).Status = score.Timeout, score.SetupFailed
	marks := regexp.MustCompile(`<td class="cell (\w+)[^>]*>([^<]*)</td>`).FindAllStringSubmatch(render(Report{Run: run}), -1)
	if len(marks) != 27*len(run.Rows) {
		t.Fatalf("%d cells", len(marks))
	}
	seen := map[score.Status]bool{}
	for k, m := range marks {
		c := run.Cell(k/27, k%9, k%27/9)
		want := map[score.Status]string{
			score.Converged: fmt.Sprintf("s%d %[1]d", c.Score), score.Superficial: "superficial *", score.MaxIter: "maxiter .", score.Breakdown: "breakdown bd",
			score.Diverged: "blank ", score.SetupFailed: "blank ", score.Timeout: "timeout t/o", score.Unavailable: "unavailable ",
		}[c.Status]
		if seen[c.Status] = true; m[1]+" "+m[2] != want {
			t.Errorf("cell %d is %q, want %q", k, m[1:], want)
		}
	}
	if len(seen) != 8 {
		t.Errorf("the sample has only %v", seen)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	run := sampleRun()
	run.Settings.Preconditioners[0].Title = "[" + hostile
	page := render(Report{Run: run, Previous: sampleRun(), HistoryURL: "javascript:alert(1)"})
	if strings.Contains(page, "<img") || strings.Contains(page, "javascript:") || strings.Count(page, "</script>") != 2 {
		t.Error("a name has become markup")
	}
	files := downloadsOf(page)
	if want := `{[}\textless{}/script\textgreater{}\textless{}img src=x onerror=alert(1)\textgreater{}"'\&\$(id)\textbackslash{}input\{x\}\_\%? &`; !strings.Contains(files["summary.tex"], want) {
		t.Errorf("summary.tex:\n%s", files["summary.tex"])
	}
	for _, name := range []string{"grid.svg", "profiles-work.svg", "profiles-iterations.svg", "profiles-time.svg"} {
		text := ""
		for decoder := xml.NewDecoder(strings.NewReader(files[name])); ; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			if chars, ok := token.(xml.CharData); ok {
				text += string(chars)
			}
		}
		if !strings.Contains(text, hostile[:len(hostile)-1]) || strings.Contains(files[name], "NaN") {
			t.Errorf("%s lacks the name, or has a NaN", name)
		}
	}
	var csv strings.Builder
	if err := run.WriteCSV(&csv); err != nil || files["results.csv"] != csv.String() {
		t.Errorf("the page's CSV is not the run's (%v)", err)
	}
}

// asPapers makes a run look like one on the paper's first matrices.
func asPapers(count int) *grid.Run {
	run := sampleRun()
	run.Settings.TrueTol, run.Rows = 1e-8, slices.Repeat(run.Rows[:1], count)
	for i := range run.Rows {
		e, facts := catalog.All()[i%48], *run.Rows[i].Facts
		facts.N, facts.NNZ = e.N, e.NNZ
		run.Rows[i].Name, run.Rows[i].Facts = e.Name+strings.Repeat("'", i/48), &facts
	}
	return run
}

func TestThePapersCountsStandOnlyBesideAComparableRun(t *testing.T) {
	run := asPapers(4)
	run.Rows[3].Cells = sampleRun().Rows[5].Cells
	page := html.UnescapeString(render(Report{Run: run}))
	papers := regexp.MustCompile(`<td class="paper">(\d+)`).FindAllString(page, -1)
	if got := strings.ReplaceAll(strings.Join(papers, " "), `<td class="paper">`, ""); got != "24 172 52 159 18 152" || !strings.Contains(page, "covers 3 of the paper's 48") {
		t.Errorf("the paper's counts are %q, or the coverage is not stated", got)
	}
	for name, change := range map[string]func(*grid.Run){
		"another matrix":   func(r *grid.Run) { r.Rows[1].Name = "mine" },
		"another size":     func(r *grid.Run) { r.Rows[1].Facts.NNZ++ },
		"one matrix twice": func(r *grid.Run) { r.Rows[1] = r.Rows[0] },
		"own b":            func(r *grid.Run) { r.Rows[1].Facts.RHSHash = "b" },
		"tol":              func(r *grid.Run) { r.Settings.Tol = 1e-10 },
		"max-iter":         func(r *grid.Run) { r.Settings.MaxIter = 1000 },
		"stop":             func(r *grid.Run) { r.Settings.Stop = krylov.StopBoth },
		"tuned":            func(r *grid.Run) { r.Settings.Preconditioners[8].Name = "ilut:drop=0.01" },
	} {
		run := asPapers(4)
		if change(run); strings.Contains(render(Report{Run: run}), `class="paper"`) {
			t.Errorf("%s: the paper's counts are shown", name)
		}
	}
}

func TestTheProfileIsDrawnFromTheRanking(t *testing.T) {
	run := sampleRun()
	run.Rows = run.Rows[:2]
	for i, works := range [][]float64{{10, 40}, {20}} { // the others fail
		for p := range run.Settings.Preconditioners {
			*run.Cell(i, p, 0) = grid.Cell{Status: score.MaxIter}
			if p < len(works) {
				*run.Cell(i, p, 0) = grid.Cell{Status: score.Converged, Solve: &grid.Solve{SolveWork: works[p]}}
			}
		}
	}
	lines := newView(Report{Run: run}).profile(0, analysis.Work).Lines
	if got := fmt.Sprint(lines[0].Points, lines[1].Points, lines[2].Points); got != "[[0 1] [3 1]] [[0 0] [2 0] [2 0.5] [3 0.5]] [[0 0] [3 0]]" {
		t.Errorf("got %s", got)
	}
}

func TestTheLargestPageIsUnderThreeMegabytes(t *testing.T) {
	run := asPapers(48)
	var long grid.History
	for k := range 65 {
		point := [2]float64{float64(2400 * (k + 1)), -12.34}
		long.Residual, long.TrueResidual = append(long.Residual, point), append(long.TrueResidual, point)[:min(k+1, 40)]
	}
	for _, c := range run.Rows[0].Cells { // every row shares these
		if c.Solve != nil {
			c.Solve.History = long
		}
	}
	if size := len(render(Report{Run: run, Previous: run})); size >= 3_000_000 {
		t.Errorf("%d bytes", size)
	}
}

func TestEmptyAndStoredRunsRender(t *testing.T) {
	stored := testenv.Must(grid.ReadJSON(strings.NewReader(string(testenv.Must(os.ReadFile("../grid/testdata/format1/results.json"))))))
	nothing := sampleRun()
	nothing.Rows, nothing.InProgress = nothing.Rows[5:], true
	for want, run := range map[string]*grid.Run{"ILUT drop=0.01": stored, "Run in progress: 0 of 27": nothing, "0 matrices": {Settings: grid.DefaultSettings()}} {
		if !strings.Contains(render(Report{Run: run}), want) {
			t.Errorf("no %q", want)
		}
	}
}

func TestTheScaleDarkensSteadilyAndKeepsItsContrast(t *testing.T) {
	luminance := func(colour string) (sum float64) {
		var rgb [3]uint8
		if _, err := fmt.Sscanf(strings.Replace(colour, "#fff", "#ffffff", 1), "#%02x%02x%02x", &rgb[0], &rgb[1], &rgb[2]); err != nil {
			t.Fatal(err)
		}
		for k, weight := range []float64{0.2126, 0.7152, 0.0722} {
			sum += weight * math.Pow((float64(rgb[k])/255+0.055)/1.055, 2.4)
		}
		return sum + 0.05
	}
	for points := range ramp {
		fill, ink := luminance(scoreLook(points).fill), luminance(scoreLook(points).ink)
		if contrast := max(fill, ink) / min(fill, ink); contrast < 4.5 || points > 0 && fill >= luminance(ramp[points-1]) {
			t.Errorf("score %d: contrast %.1f, or no darker than the one before", points, contrast)
		}
	}
}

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
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv/sketch"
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
	marks := regexp.MustCompile(`<td class="cell (\w+(?: doubtful)?)[^>]*>([^<]*)</td>`).FindAllStringSubmatch(render(Report{Run: run}), -1)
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
		if c.Doubtful {
			want, seen["doubtful"] = fmt.Sprintf("s%d doubtful %[1]d?", c.Score), true
		}
		if seen[c.Status] = true; m[1]+" "+m[2] != want {
			t.Errorf("cell %d is %q, want %q", k, m[1:], want)
		}
	}
	if len(seen) != 9 {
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
	for _, name := range []string{"grid.svg", "profiles-cost.svg", "profiles-work.svg", "profiles-iterations.svg", "profiles-time.svg"} {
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
	papers := regexp.MustCompile(`<td class="paper">(\d+ / \d+)`).FindAllString(page, -1)
	if got := strings.ReplaceAll(strings.Join(papers, " "), `<td class="paper">`, ""); got != "24 / 172 52 / 159 18 / 152" || !strings.Contains(page, "covers 3 of the paper's 48") {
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
		"random x":         func(r *grid.Run) { r.Settings.Exact = grid.ExactRandom },
		"own x":            func(r *grid.Run) { r.Rows[1].Facts.ExactHash = "x" },
		"tuned":            func(r *grid.Run) { r.Settings.Preconditioners[8].Name = "ilut:drop=0.01" },
	} {
		run := asPapers(4)
		if change(run); strings.Contains(render(Report{Run: run}), `class="paper"`) {
			t.Errorf("%s: the paper's counts are shown", name)
		}
	}
}

// textOf returns the words of the first element that starts so, up to the given closing tag.
func textOf(page, start, end string) string {
	_, rest, _ := strings.Cut(page, start)
	_, rest, _ = strings.Cut(rest, ">")
	rest, _, _ = strings.Cut(rest, end)
	rest = regexp.MustCompile(`<[^>]*>`).ReplaceAllString(strings.ReplaceAll(rest, "</tr>", " |"), " ")
	return strings.Join(strings.Fields(html.UnescapeString(rest)), " ")
}

func TestTheTablesByHand(t *testing.T) {
	three := sketch.Run("jacobi ilu0", "left improved1", "10/9 20/8 40/7 5?", ". * 8/6 4/5", "1? . _ .")
	three.Rows[1].Facts.RHSHash, three.Cell(1, 1, 1).Solve.TrueError = "b", nil
	const illConditioned = "It is ill conditioned or singular: a small backward error left a large true error in 1 cell. |"
	one := sketch.Run("jacobi ilu0 ssor", "left", "30 10 2?")
	for _, c := range []struct {
		run              *grid.Run
		start, end, want string
	}{
		{three, `id="counts"`, "</table>", "Variant Cells Converged Superficial Problem cases Time-outs Doubtful | Left 5 4 0 1 0 1 | Improved1 6 3 1 3 0 1 |"},
		{three, `class="data ranking"`, "</table>", "Preconditioner Solved of 5 Superficial Doubtful Mean score Cheapest × least | ILU(0) 3 0 1 3.6 2 1.59 | Jacobi 2 1 0 3.4 2 1.00 |"},
		{three, `class="data beats"`, "</table>", "ILU(0) Jacobi | ILU(0) – 2 | Jacobi 2 – |"},
		{three, `class="data choices best-choices"`, "</table>", "Matrix Choice Cost Error Solved by About the matrix | m0 Left with Jacobi 10.0 1e-10 3 of 4 " + illConditioned +
			" m1 Improved1 with ILU(0) 4.00 backward error 1e-14 2 of 4 | m2 only doubtful answers 0 of 3 " + illConditioned},
		{one, `class="data solved"`, "</table>", "Solved by Cost × least Iterations True error Backward error Fill | Left with ILU(0) 10.0 1.00 1 1.00e-10 1.00e-14 0.00 | Left with Jacobi 30.0 3.00 1 1.00e-10 1.00e-14 0.00 |"},
		{one, `class="data choices remarks"`, " A is ill", "Cells Verdict Why | SSOR converged, doubtful Doubtful: the answer has a true error of 0.5 (the limit is 1e-4)."},
	} {
		got := textOf(render(Report{Run: c.run}), c.start, c.end)
		if got != c.want {
			t.Errorf("got\n%s\nwant\n%s", got, c.want)
		}
	}
	if page := render(Report{Run: one}); strings.Contains(page, "Performance profiles") || strings.Contains(page, "profiles-cost.svg") {
		t.Error("one matrix has profiles")
	}
	if page := render(Report{Run: three}); strings.Contains(page, `id="overview"`) || strings.Contains(page, `id="solvers"`) || strings.Contains(page, "scaling and ordering") {
		t.Error("a feature that the run does not use takes room")
	}
}

func TestTheLaTeXFitsAnArticle(t *testing.T) {
	latex, dir := testenv.Program(t, "pdflatex"), t.TempDir()
	run := asPapers(48)
	run.Settings.Variants[2] = krylov.ConventionalISRV9 // the longest name
	testenv.WriteFiles(t, dir, map[string]string{
		"summary.tex": downloadsOf(render(Report{Run: run}))["summary.tex"],
		"main.tex":    `\documentclass{article}\begin{document}\input{summary}\end{document}`,
	})
	cmd := exec.Command(latex, "-halt-on-error", "-interaction=nonstopmode", "main.tex")
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil || strings.Contains(string(out), "Overfull") {
		t.Errorf("%v\n%s", err, out)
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

func TestTheUnitOfAnIterationIsExplainedOnlyWhereItDiffers(t *testing.T) {
	for variant, want := range map[krylov.Variant]bool{krylov.BiCGStab: false, krylov.GMRES: true} {
		s := grid.DefaultSettings()
		s.Variants = []krylov.Variant{variant}
		run := testenv.Must(grid.Runner{}.Run(t.Context(), []grid.Matrix{grid.FromCSR("a", testenv.Generated("jump:m=4"))}, s))
		if got := strings.Contains(render(Report{Run: run}), "two products by A count as one iteration"); got != want {
			t.Errorf("%s: %t", variant, got)
		}
	}
}

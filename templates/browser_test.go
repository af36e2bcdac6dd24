package templates

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv/sketch"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

type browser struct {
	*testing.T
	ctx context.Context
	url string
}

// open shows a report from disk, at 1366 px. The test fails on any console
// error, exception or request for something else.
func open(t *testing.T, r Report) browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.Flag("disable-component-update", true),
		chromedp.ExecPath(testenv.Program(t, "chromium", "chromium-browser", "google-chrome")))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{"index.html": render(r)})
	page := (&url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(dir, "index.html"))}).String()

	var mu sync.Mutex
	var faults []string
	loads := 0
	listen := func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			faults = append(faults, e.ExceptionDetails.Exception.Description)
		case *runtime.EventConsoleAPICalled:
			faults = append(faults, "console."+string(e.Type))
		case *log.EventEntryAdded:
			if e.Entry.Level == "error" {
				faults = append(faults, e.Entry.Text)
			}
		case *network.EventRequestWillBeSent:
			if e.Request.URL == page {
				loads++
			} else if !strings.HasPrefix(e.Request.URL, "data:") {
				faults = append(faults, "a request for "+e.Request.URL)
			}
		}
	}
	limited, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	allocator, closeBrowser := chromedp.NewExecAllocator(limited, options...)
	ctx, closeTab := chromedp.NewContext(allocator, chromedp.WithListener(listen))
	t.Cleanup(func() {
		closeTab()
		closeBrowser()
		cancel()
		mu.Lock()
		defer mu.Unlock()
		if len(faults) > 0 || loads == 0 {
			t.Errorf("%d loads were seen, with the faults %q", loads, faults)
		}
	})
	b := browser{t, ctx, page}
	b.do(chromedp.EmulateViewport(1366, 768), chromedp.Navigate(page))
	return b
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

func (b browser) eval(expression string) string {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	if err != nil {
		b.Fatalf("%s: %v", expression, err)
	}
	return value
}

// expect waits a little for an expression to have a value, since some events are queued.
func (b browser) expect(expression string, want any) {
	b.Helper()
	for try := 0; b.eval(expression) != fmt.Sprint(want); try++ {
		if try == 100 {
			b.Fatalf("%s is %q, want %q", expression, b.eval(expression), fmt.Sprint(want))
		}
		time.Sleep(20 * time.Millisecond)
	}
}

func (b browser) click(selector string) { b.do(chromedp.Click(chromedp.CSS(selector))) }

func (b browser) choose(name, value string) {
	b.eval(fmt.Sprintf(`(c => { c.value = %q; c.dispatchEvent(new Event("input")) })(document.querySelector("[name=%s]"))`, value, name))
}

func texts(selector string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%q)].map(e => e.textContent.trim().slice(0, 9)).join()`, selector)
}

func visibleTexts(selector string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => e.textContent.trim()).join()`, selector)
}

const fits = `document.documentElement.scrollWidth <= innerWidth`

func TestBrowserSortsFiltersAndKeepsTheViewInTheURL(t *testing.T) {
	run := sampleRun()
	b, names := open(t, Report{Run: run}), texts("#grid tbody th")
	b.expect(fits, true)
	b.expect(`document.querySelector("#grid tbody").getBoundingClientRect().top < 500`, true)
	b.click(`[data-sort=n]`)
	b.expect(names, "</script>,dirichlet,olmstead,rowscaled,convdiff2,broken")
	b.click(`[data-sort=n]`)
	b.expect(names, "convdiff2,rowscaled,olmstead,dirichlet,</script>,broken")
	b.do(chromedp.SendKeys(chromedp.CSS("[name=filter]"), "OLM, conv"))
	b.expect(names, "convdiff2,olmstead")
	b.choose("group", "preconditioner")
	b.choose("colour", "iterations")
	b.choose("theme", "dark")

	for range 2 {
		b.expect(names, "convdiff2,olmstead")
		b.expect(texts("#grid .group")+".split(',').slice(0, 2)", "Jacobi,ILU(0)")
		b.expect(texts("#grid tbody tr:first-child .cell")+".split(',').slice(3, 6)",
			fmt.Sprintf("%d,%d,%d", run.Cell(0, 1, 0).Solve.Iterations, run.Cell(0, 1, 1).Solve.Iterations, run.Cell(0, 1, 2).Solve.Iterations))
		b.expect(`getComputedStyle(document.body).backgroundColor`, "rgb(20, 23, 28)")
		b.expect(fits, true)
		b.do(chromedp.Reload())
	}
	b.choose("filter", "")
	for _, name := range []string{"show", "sort", "colour", "cost", "variant"} {
		for value := range strings.SplitSeq(b.eval(`[...document.querySelector("[name=`+name+`]").options].map(o => o.value)`), ",") {
			b.choose(name, value)
		}
	}
	b.expect(visibleTexts(".panel figcaption"), "Performance profiles by time: All variants,Performance profiles by time: Improved1")
	b.expect(texts("#grid thead tr:last-child th"), strings.Repeat(",Impr.1", 9)[1:])
	b.eval(`location.hash = "show=constructor&sort=__proto__&colour=x&matrix=none"`)
	b.expect(names, "convdiff2,olmstead,dirichlet,rowscaled,</script>,broken")
}

func TestBrowserOpensACellByMouseAndByKeyboard(t *testing.T) {
	run := sampleRun()
	b := open(t, Report{Run: run, Previous: sampleRun()})
	const title, isOpen = `document.getElementById("detail-title").textContent`, `document.querySelector("dialog").open`

	b.click("#grid tbody tr:nth-child(5) td:nth-child(14)")
	b.expect(title, hostile+" · ILU(0) · Left")
	b.expect(`document.querySelector("#repeat pre").textContent`, "grid solve "+phrase.Command(hostile)+" --precond ilu0 --variant left --true-tol 1e-10")
	s := run.Cell(4, 1, 1).Solve
	b.expect(texts("dialog .columns dd")+".split(',').slice(0, 4)", fmt.Sprintf("%d,%s,%s,%s", s.Iterations, phrase.Norm(&s.Residual), phrase.Norm(&s.TrueResidual), phrase.Norm(s.TrueError)))
	b.expect(`document.querySelectorAll("dialog polyline").length`, 6)
	b.expect(`document.images.length`, 0)
	b.do(chromedp.Reload())
	b.expect(isOpen, true)
	b.do(chromedp.KeyEvent(kb.Escape))
	b.expect(isOpen+` || location.hash.includes("cell")`, false)

	b.do(chromedp.Focus(chromedp.CSS("#grid [tabindex='0']")), chromedp.KeyEvent(kb.ArrowUp+kb.ArrowUp+kb.ArrowLeft+kb.ArrowLeft+kb.Enter))
	b.expect(title, "dirichlet · ILUT · Conventional")
	b.do(chromedp.KeyEvent(kb.ArrowRight))
	b.expect(title, "dirichlet · Jacobi · Left")
	b.do(chromedp.KeyEvent(kb.Escape))
	b.expect(`document.activeElement.matches("#grid .cell")`, true)
	b.do(chromedp.KeyEvent(kb.Home + kb.Enter))
	b.expect(title, "dirichlet")
	b.expect(`document.querySelector("dialog canvas").getContext("2d").getImageData(0, 0, 1, 1).data[3]`, 255)

	// Every cell's sheet can be drawn, and a superficial one ends above ε̂ and below ε.
	b.expect(`[...document.querySelectorAll("#grid .cell")].filter(c => (activate(c), /NaN|Infinity|undefined/.test(dialog.querySelector("svg")?.outerHTML ?? ""))).length`, 0)
	i := slices.IndexFunc(run.Rows[0].Cells, func(c grid.Cell) bool { return c.Status == score.Superficial })
	b.eval(fmt.Sprintf(`location.hash = "matrix=convdiff2d&cell=%s/%s"`, run.Rows[0].Cells[i].Preconditioner, run.Rows[0].Cells[i].Variant))
	b.expect(`dialog.querySelector(".verdict").textContent.startsWith("*Superficial")`, true)
	b.expect(`(([tol, trueTol], [own, truth]) => own >= tol - 1 && truth <= trueTol)(
		[...dialog.querySelectorAll("line[opacity='0.7']")].map(l => l.y1.baseVal.value),
		[...dialog.querySelectorAll("polyline")].slice(-2).map(p => [...p.points].at(-1).y))`, true)
}

func TestBrowserWithoutScriptAndOnAPhone(t *testing.T) {
	b := open(t, Report{Run: asPapers(48)})
	b.eval(`scrollTo(0, 700)`)
	b.expect(`document.querySelector("#grid thead").getBoundingClientRect().top`, 0)
	b.do(chromedp.EmulateViewport(375, 700))
	b.expect(fits, true)
	b.eval(`document.querySelector("#grid .cell").click()`)
	b.expect(`dialog.scrollWidth <= dialog.clientWidth`, true)

	testenv.Must(chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true}))
	b.do(chromedp.Reload())
	visible := func(selector string) string {
		return fmt.Sprintf(`[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).length`, selector)
	}
	b.expect(visible("select"), 0)
	b.expect(visible("#grid .cell"), 48*27)
	b.expect(visible("#counts tbody tr"), 3)
	b.expect(visible(".ranking"), 1)
}

func TestBrowserWith500Matrices(t *testing.T) {
	b := open(t, Report{Run: asPapers(500)})
	b.choose("group", "preconditioner")
	b.choose("colour", "cost")
	b.choose("filter", "sherman4")
	b.expect(`document.querySelectorAll("#grid tbody tr").length`, 10)
}

func TestBrowserKeepsTheDoubtfulMarkInEveryColouring(t *testing.T) {
	b := open(t, Report{Run: sketch.Run("jacobi ilu0 ssor", "left", "2/9? 40/8 10/7", "1? . .", "3 3 3")})
	const first = `[...document.querySelectorAll("#grid tbody tr:first-child .cell")].map(c => c.classList[1] + " " + c.textContent)`
	b.expect(first, "s9 9?,s8 8,s7 7")
	b.choose("colour", "cost")
	b.expect(first, "unknown 2?,s6 40,s10 10")
	b.choose("colour", "error")
	b.expect(first, "s0 0?,s6 −10,s6 −10")
	b.choose("show", "unsolved")
	b.expect(texts("#grid tbody th"), "m1")
	b.click("#grid .doubtful")
	b.expect(visibleTexts("dialog .verdict, dialog .verdict + p"),
		"0?Converged by the true residual, but the answer is doubtful. Score 0 of 10.,Doubtful: the answer has a true error of 0.5 (the limit is 1e-4).")
}

func TestBrowserGoesFromTheOverviewToASolversCells(t *testing.T) {
	b := open(t, Report{Run: sketch.Run("ilu0 jacobi ilu0:scale=match", "gmres:restart=5 cg", ". 1/1 2/2 3/3 4/4 5/5", "6/6 n/a 7/7 n/a . n/a", "9/9 n/a . n/a 8/8 n/a")})
	heading := `[...document.querySelectorAll("#grid thead tr")].map(tr => [...tr.querySelectorAll("th:not([rowspan])")].map(th => th.textContent + th.colSpan)).join(" | ")`
	b.expect(heading, "GMRES restart=53,CG3 | ILU(0)2,Jacobi1,ILU(0)2,Jacobi1 | default1,scale=match1,default1,default1,scale=match1,default1")
	b.expect(visibleTexts("#grid tbody tr:first-child .cell"), ".,4,2,1,5,3")
	b.expect(visibleTexts("#overview .share"), "2/3,1/1,2/3,1/1,2/3,1/1")
	b.click("#overview tbody tr:nth-child(2) a")
	b.expect(heading, "GMRES restart=53 | ILU(0)2,Jacobi1 | default1,scale=match1,default1")
	b.expect(visibleTexts("#grid tbody th, #grid tbody .cell"), "m2,9,8,.,m0,.,4,2,m1,6,.,7")
	b.choose("variant", "all")
	b.choose("group", "preconditioner")
	b.expect(heading, "ILU(0)4,Jacobi2 | default2,scale=match2,default2 | "+strings.Repeat(",GMRES restart=51,CG1", 3)[1:])
	b.expect(visibleTexts(".effects tbody tr > *"), "scale=match,3 → 2 of 3,4,1,1,2,2.11")
	b.expect(visibleTexts("#solvers .ranking tbody th")+`.split(",").slice(0, 2)`, "GMRES restart=5,CG")
	b.expect(visibleTexts("#solvers .apart + * tbody tr:first-child > :nth-child(2)"), "3 of 3,1 of 1")
}

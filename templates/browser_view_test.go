package templates

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv/sketch"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/score"
)

const (
	dialogTitle = `(dialog.open ? document.getElementById("detail-title").textContent : "closed")`
	// bestCells names the marked cell of each row that has one.
	bestCells = `[...document.querySelectorAll("#grid .best")].map(td => columnName(td.dataset.k)).join()`
)

// withFiles gives each matrix a file, so that there are commands.
func withFiles(run *grid.Run) *grid.Run {
	for i := range run.Rows {
		run.Rows[i].Args = []string{run.Rows[i].Name + ".mtx"}
	}
	return run
}

func TestBrowserFollowsTheVariantTheMeasureAndTheFilter(t *testing.T) {
	run := withFiles(sketch.Run("jacobi is", "left improved1", "10 20 30 40", "* 5 . 6", "7 * 8 *", ". . . ."))
	run.Cell(0, 1, 1).Solve.SolveWork = 3
	b, rows := open(t, Report{Run: run}), texts("#grid tbody th")
	b.expect(bestCells, "jacobi/left,jacobi/improved1,jacobi/left")
	b.choose("cost", "work")
	b.expect(bestCells, "is/improved1,jacobi/improved1,jacobi/left")
	b.expect(visibleTexts("#scale-label, #best-label"), "score: 10 is fewest iterations,least work")
	b.click("#grid tbody th")
	b.expect(visibleTexts("#headline, dialog pre"), "Improved1 with I+S: work 3.00, true error 1e-10. Solved by 4 of 4 cells.,grid solve m0.mtx --precond is --variant improved1")
	b.choose("variant", "left")
	b.expect(visibleTexts("#headline"), "Under Left alone. Left with Jacobi: work 10.0, true error 1e-10. Solved by 2 of 2 cells.")
	b.do(chromedp.KeyEvent(kb.Escape))
	b.expect(bestCells, "jacobi/left,jacobi/left")

	b.choose("show", "unsolved")
	b.expect(rows, "m1,m3")
	b.choose("show", "superficial")
	b.expect(rows, "m1")
	b.choose("show", "all")
	b.choose("sort", "problems")
	b.expect(rows, "m1,m3,m0,m2")
	b.choose("variant", "improved1")
	b.expect(rows, "m2,m3,m0,m1")

	b.choose("filter", "m1 m2")
	b.expect(visibleTexts("#choices tbody th, #choices tbody a, #choices .typed"), "m1,Improved1 with Jacobi,m2,nothing converged")
	b.choose("variant", "all")
	b.choose("filter", "m2 m3")
	b.click("#commands")
	b.expect(visibleTexts("#choices .typed"), "grid solve m2.mtx --precond jacobi --variant left,grid advise m3.mtx")
}

func TestBrowserLeadsToCellsAndBack(t *testing.T) {
	const methods = "is ilutp:scale=none"
	run := withFiles(sketch.Run(methods, "left", "bd 5/5", ". .", "3/9 4/9"))
	c := run.Cell(0, 0, 0)
	c.Status, c.Solve, c.Reason = score.SetupFailed, nil, "α is NaN"
	b := open(t, Report{Run: run, Previous: sketch.Run(methods, "left", "1/9 5/5", ". .", "3/9 .")})
	curve := base64.StdEncoding.EncodeToString(packed([][2]float64{{3, 0.26}, {70000, -12.34}, {70001, 308}}))
	b.expect(`unpack("`+curve+`").join(" ")`, "0,0 3,0.3 70000,-12.3 70001,308")
	b.expect(visibleTexts("#grid thead tr:not(:first-child) th"), "I+S,ILUTP,default,scale=none")
	b.expect(`document.querySelector("#grid .column:last-child").title`, "ILUTP scale=none: --precond ilutp:scale=none (scale=none, order=amd), under Left")
	b.expect(`["worse", "better"].map(name => getComputedStyle(table.querySelector("." + name), "::before")).map(s => s.fontSize + " " + s.backgroundColor)`,
		"12px rgb(201, 42, 42),12px rgb(27, 122, 53)")

	b.click("nav a[href='#changes']")
	b.expect(`document.activeElement.id`, "changes")
	b.expect(visibleTexts("#changes details:first-of-type li"), "m0, Left with I+S: converged, score 9 → set-up failed")
	b.click("#changes li a")
	b.expect(dialogTitle, "m0 · I+S · Left")
	b.expect(visibleTexts("#typed, dialog .verdict + p, dialog a, dialog pre"), "I+S: --precond is,α is NaN.,Left with ILUTP scale=none,"+
		"grid solve m0.mtx --precond ilutp:scale=none --variant left,grid solve m0.mtx --precond is --variant left")
	b.click("dialog a")
	b.expect(dialogTitle, "m0 · ILUTP scale=none · Left")
	b.eval(`history.back()`)
	b.expect(dialogTitle+` + location.hash`, "closed")
	b.expect(`document.activeElement.matches("#changes a")`, true)
	b.eval(`history.forward()`)
	b.expect(dialogTitle, "m0 · ILUTP scale=none · Left")

	// Closing leaves no entry behind, or Back would have to pass it.
	b.click("dialog header button")
	b.expect(`dialog.open || leaving || history.state`, "null")
	b.click("#choices [data-row='2'] a")
	b.expect(dialogTitle, "m2 · I+S · Left")
	b.do(chromedp.KeyEvent(kb.ArrowUp))
	b.expect(visibleTexts("dialog .verdict + p"), "The cause is not known: what was measured fits none that is looked for.")
	b.do(chromedp.KeyEvent(kb.ArrowLeft))
	b.expect(visibleTexts("#headline, dialog pre"), "Not solved by any of 2 cells. grid advise searches further. No cause is known.,"+
		"grid solve m1.mtx --precond ilutp:fill=30 --variant improved1,grid advise m1.mtx")
}

// outsideRun has a program that tells no iterations, and a preconditioner of PETSc that is named like one of ours.
func outsideRun() *grid.Run {
	run := withFiles(sketch.Run("ilu0 ilutp ssor", "gmres native", ". _ . . _ 5", ". _ . . _ .", "9 _ 3 4 _ 5"))
	s := &run.Settings
	s.Preconditioners[1].Title, s.Preconditioners[2].Name, s.Preconditioners[2].Title = "ilutp", "mine", "mine"
	s.Outside = []method.Outside{
		{Name: "ilutp", Flag: "petsc", Text: "-pc_type ilu", Library: "PETSc 3.18", Applies: true, Solves: true},
		{Name: "mine", Flag: "exec", Text: "./mine {x}", Library: "a program", Solves: true},
	}
	for i := range run.Rows {
		for _, c := range []*grid.Cell{run.Cell(i, 0, 1), run.Cell(i, 2, 0)} {
			c.Inapplicable, c.Cause = true, score.CauseNoPair
		}
		run.Cell(i, 2, 0).Preconditioner = "mine"
		own := run.Cell(i, 2, 1)
		own.Preconditioner, own.Library, own.Solve.Native = "mine", "a program", &cell.Native{NoIterations: true, NoResidual: true}
		for k := range run.Rows[i].Cells {
			if solve := run.Rows[i].Cells[k].Solve; solve != nil {
				solve.Seconds = solve.Cost
			}
		}
	}
	crashed := run.Cell(1, 2, 1)
	crashed.Status, crashed.Cause, crashed.Reason, crashed.Solve = score.Crashed, score.CauseCrash, "./mine exited with 3", nil
	return run
}

func TestBrowserWithOutsideColumns(t *testing.T) {
	b := open(t, Report{Run: outsideRun()})
	b.expect(visibleTexts("#grid .group, #grid .column"), "GMRES,Native,ILU(0),ilutp,ilutp,mine")
	b.expect(visibleTexts("#grid .cell"), ".,.,.,ok,.,.,.,!,0,0,0,ok")
	b.expect(bestCells, "mine/native,ilutp/gmres")
	b.expect(visibleTexts("#names dd code"), "--precond ilu0,--petsc 'ilutp=-pc_type ilu',--exec 'mine=./mine {x}',--variant gmres,--variant native")
	b.expect(`document.querySelector(".legend").textContent.includes("unavailable")`, false)

	b.click("#grid .cell")
	b.expect(visibleTexts("dialog a, dialog .command:not(#repeat) pre"), "mine (native),grid solve m0.mtx --exec 'mine=./mine {x}' --variant native")
	b.click("dialog a")
	b.expect(dialogTitle, "m0 · mine · Native")
	b.eval(`location.hash = "matrix=m1&cell=mine/native"`)
	b.expect(visibleTexts("dialog .verdict + p, dialog pre"), "./mine exited with 3.,grid solve m1.mtx --precond ilutp:fill=30 --variant improved1,"+
		"grid advise m1.mtx,grid solve m1.mtx --exec 'mine=./mine {x}' --variant native")
	b.do(chromedp.KeyEvent(kb.Escape))
	b.choose("cost", "iterations")
	b.choose("variant", "native")
	b.expect(bestCells, "mine/native,ilutp/native")
	b.expect(`[...document.querySelectorAll("a[href*='cell=']")].filter(a => columnNamed(new URLSearchParams(a.hash.slice(1)).get("cell")) < 0).length`, 0)
}

// cutOff counts the visible elements that reach beyond the window, or beyond a scroller that holds them.
func cutOff(selector string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%q)].filter(e => e.checkVisibility() &&
		e.getBoundingClientRect().right > (e.closest(".scroll")?.getBoundingClientRect().right ?? innerWidth) + 1).length`, selector)
}

func TestBrowserCutsNothingOff(t *testing.T) {
	const long = "ilut:drop=0.001:rate=10:scale=match:order=rcm"
	cells := strings.Repeat("10/5 ", 6)
	run := withFiles(sketch.Run("jacobi ilu0 "+long, "bicgstab-improved gmres:restart=100", strings.Split(strings.Repeat("|"+cells, 60), "|")[1:]...))
	for i := range run.Rows {
		run.Rows[i].Name = fmt.Sprint("reservoir_model_with_faults_refined_twice_at_time_step_", i)
	}
	b := open(t, Report{Run: run})
	const heading = `Math.round(table.tHead.getBoundingClientRect().top)`
	for _, size := range [][2]int64{{1280, 800}, {375, 600}} {
		b.do(chromedp.EmulateViewport(size[0], size[1]))
		b.expect(`frame.matches(".fits") === slider.hidden && frame.matches(".fits")`, size[0] == 1280)
		b.expect(fits, true)
		b.expect(`frame.scrollHeight <= frame.clientHeight`, true)
		b.eval(`scrollTo(0, scrollY + frame.getBoundingClientRect().top + 300)`)
		b.expect(heading, 0)
		b.expect(`[...document.querySelectorAll("#grid .name span")].every(e => e.scrollWidth <= e.clientWidth)`, true)
		b.expect(cutOff(".ranking th, .figure, .keys li, .best-choices .choice"), 0)
		b.expect(`document.querySelector("[textLength]")`, "null")
	}
	b.expect(`frame.parentElement.matches(".more") && slider.getBoundingClientRect().bottom <= innerHeight`, true)
	b.eval(`slider.scrollLeft = 1e4`)
	b.expect(`frame.parentElement.matches(".more")`, false)

	b.do(chromedp.EmulateViewport(375, 400))
	b.eval(`table.querySelector(".cell").click(), dialog.scrollTop = 1e4`)
	b.expect(`(r => dialog.scrollTop > 0 && r.top >= 0 && r.right <= innerWidth)(dialog.querySelector("header button").getBoundingClientRect())`, true)
	b.do(chromedp.KeyEvent(kb.ArrowRight))
	b.expect(`dialog.scrollTop`, 0)
}

func TestBrowserPutsARegressionFirst(t *testing.T) {
	old, run := sketch.Run("jacobi", "left", "1/5"), sketch.Run("jacobi", "left", ".")
	old.ID = "20260101-010000"
	b := open(t, Report{Run: run, Previous: old})
	b.expect(visibleTexts("#findings dd:first-of-type, #changes h2 + p"), "1 cell got worse and none better.,From run 20260101-010000 to this one:")
	b.expect(`getComputedStyle(document.querySelector("#findings dd")).color`, "rgb(201, 42, 42)")
}

func TestBrowserCountsAMatrixToWhichNothingAppliesAsUnsolved(t *testing.T) {
	b := open(t, Report{Run: withFiles(sketch.Run("ic", "cg", "1", "2", ".", "n/a", "_"))})
	b.choose("show", "unsolved")
	b.expect(texts("#grid tbody th"), "m2,m3")
	b.click("#commands")
	b.expect(visibleTexts("#choices tbody a, #choices .typed"), "nothing converged,grid advise m2.mtx,does not apply,grid advise m3.mtx")
}

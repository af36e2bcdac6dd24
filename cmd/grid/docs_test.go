//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

// These stand in for grid. The first runs it, always offline. The second only
// has it check the flags, for commands that need a network, a cluster or a file.
const (
	running  = `grid() { case $1 in run|advise|fetch|collect|submit|solve|paper) "$GRID" "$@" --offline;; *) "$GRID" "$@";; esac; }`
	checking = `grid() { "$GRID" "$@" --help; }`
)

var gridCommand = regexp.MustCompile(`(?m)^ *grid [^#&|>\n]*`)

func script(t *testing.T, dir, standIn string, lines ...string) {
	t.Helper()
	cmd := exec.Command("sh", "-exc", standIn+"\n"+strings.Join(lines, "\n"))
	cmd.Dir, cmd.Env = dir, command(dir).Env
	cmd.Env = append(cmd.Env, "GRID="+binary)
	start(t, cmd).exits(0)
}

// checkLinks finds the file and the heading of each link within the project.
func checkLinks(t *testing.T, page string) {
	t.Helper()
	for _, link := range regexp.MustCompile(`\]\(([^):#]*)(#[^)]+)?\)`).FindAllStringSubmatch(read(page), -1) {
		target := page
		if link[1] != "" {
			target = filepath.Join(filepath.Dir(page), link[1])
		}
		if _, err := os.Stat(target); err != nil {
			t.Errorf("%s: %v", page, err)
		} else if link[2] != "" && !slices.Contains(anchors(read(target)), link[2]) {
			t.Errorf("%s: %s has no heading %s", page, target, link[2])
		}
	}
}

// anchors returns those that GitHub gives to the headings of a page.
func anchors(text string) (all []string) {
	punctuation := regexp.MustCompile(`[^\pL\d -]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(text, -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(heading[1]), "")
		all = append(all, "#"+strings.ReplaceAll(words, " ", "-"))
	}
	return all
}

// A block marked "sh" is run, in one folder for each page. In a block marked
// "shell", the flags of each grid command are checked.
func TestTheManualsCommandsAndLinks(t *testing.T) {
	root, ran := testenv.Root(t), 0
	for _, page := range append(testenv.Must(filepath.Glob(filepath.Join(root, "docs", "*.md"))), filepath.Join(root, "README.md")) {
		dir := t.TempDir()
		for _, block := range regexp.MustCompile("(?s)```(sh|shell)\n(.*?)```").FindAllStringSubmatch(read(page), -1) {
			if block[1] == "sh" {
				script(t, dir, running, block[2])
				ran++
			} else {
				script(t, dir, checking, gridCommand.FindAllString(block[2], -1)...)
			}
		}
		checkLinks(t, page)
	}
	if ran == 0 {
		t.Error("the manual has no command to run")
	}
}

func TestEachCommandHasExamplesAndIsInTheManual(t *testing.T) {
	dir, manual := t.TempDir(), read(testenv.Root(t), "docs", "commands.md")
	for name := range strings.FieldsSeq("demo advise run fetch collect submit report diff prune solve paper") {
		help := grid(t, dir, name, "--help").exits(0, "Examples:")
		_, examples, _ := strings.Cut(help, "Examples:")
		script(t, dir, checking, gridCommand.FindAllString(examples, -1)...)
		for _, flag := range regexp.MustCompile(`(?m)^ {6}(--[a-z-]+)`).FindAllStringSubmatch(help, -1) {
			if !strings.Contains(manual, "`"+flag[1]) {
				t.Errorf("docs/commands.md lacks %s of grid %s", flag[1], name)
			}
		}
	}
}

func TestALongHelpHasHeadingsAndTheCommonFlagsFirst(t *testing.T) {
	help := grid(t, t.TempDir(), "run", "--help").exits(0)
	headings := regexp.MustCompile(`(?m)^[A-Z][a-z ,]+:$`).FindAllString(help, -1)
	if got := strings.Join(headings[:4], " "); got != "Usage: Examples: Common flags: Outside methods:" || !strings.Contains(help, "Common flags:\n      --precond") {
		t.Errorf("the headings begin %q in\n%s", got, help)
	}
}

func TestTheManualsJobCatchesASolverThatBeginsToLie(t *testing.T) {
	testenv.Program(t, "cc")
	root, dir := testenv.Root(t), t.TempDir()
	steps := regexp.MustCompile(`(?s)script:\n +- (.*?)\n +- >\n(.*?)\n +artifacts:`).FindStringSubmatch(read(root, "docs", "guide-nightly.md"))
	build, run := steps[1], strings.Join(strings.Fields(steps[2]), " ")
	testenv.WriteFiles(t, dir, map[string]string{
		"solver.c":             read(root, "examples", "program", "solver.c"),
		"tests/matrices/a.mtx": "%%MatrixMarket matrix array real general\n3 3\n4\n1\n0\n1\n3\n1\n0\n1\n7\n",
	})
	script(t, dir, running, build, strings.Replace(run, "--baseline tests/baseline.json", "", 1), "mv out/results.json tests/baseline.json", "rm -r out", run)
	testenv.WriteFiles(t, dir, map[string]string{
		"solver.c": "#include <stdio.h>\n" + `int main(int n, char **word) { return fputs("1\n1\n2\n", fopen(word[3], "w")) < 0; }`,
	})
	script(t, dir, running, build, run+" || echo $? >status")
	if junit := read(dir, "grid.xml"); read(dir, "status") != "4\n" || !strings.Contains(junit, `→ superficial" type="regression"`) {
		t.Errorf("the exit status is %s, with\n%s", read(dir, "status"), junit)
	}
}

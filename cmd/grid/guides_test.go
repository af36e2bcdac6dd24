//go:build unix

package main

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

var (
	fenced = regexp.MustCompile("(?s)```(\\w+) ?([^\n]*)\n(.*?)```")
	needs  = regexp.MustCompile(`<!-- needs (.*?) -->`)
	// varying matches what differs from run to run: a time, a run's name, a hash, a version.
	varying = regexp.MustCompile(`[\d.]+ (µs|ms|s)\b|\d{8}-\d{6}(-\d+)?|\b[0-9a-f]{8}\b|\d+\.\d+\.\d+`)
	spaces  = regexp.MustCompile(` +`)
)

// shows reports whether an output has the lines that a page shows, in their order. In a line, … stands for anything.
func shows(output, shown string) (missing string, ok bool) {
	steady := func(text string) string { return spaces.ReplaceAllString(varying.ReplaceAllString(text, "#"), " ") }
	output = steady(output)
	for line := range strings.Lines(shown) {
		pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(steady(line))), "…", ".*")
		at := regexp.MustCompile(`(?m)^ ?` + pattern + ` ?$`).FindStringIndex(output)
		if at == nil {
			return line, false
		}
		output = output[at[1]:]
	}
	return "", true
}

// In a guide, a block marked "console" has commands after "$ ", each with its output. A
// block with a file's name after its language is written to that file first.
func TestTheGuidesShowRealOutput(t *testing.T) {
	root := testenv.Root(t)
	for _, page := range append(testenv.Must(filepath.Glob(filepath.Join(root, "docs", "*.md"))), filepath.Join(root, "README.md")) {
		if !strings.Contains(read(page), "```console") {
			continue
		}
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			testenv.WriteFiles(t, dir, map[string]string{"solver.c": read(root, "examples", "program", "solver.c")})
			env := command(dir).Env
			env = append(env, "GRID="+binary)
			for _, need := range needs.FindAllStringSubmatch(read(page), -1) {
				switch need[1] {
				case "matrices":
					shared := testenv.Shared(t)
					env = append(env, "GRID_MATRIX_DIR="+filepath.Join(shared, "matrices")+":"+filepath.Join(shared, "other-matrices"))
				case "cc":
					testenv.Program(t, "cc")
				default:
					testenv.Python(t, need[1])
				}
			}
			for _, block := range fenced.FindAllStringSubmatch(read(page), -1) {
				if block[2] != "" {
					testenv.WriteFiles(t, dir, map[string]string{block[2]: block[3]})
				}
				if block[1] != "console" {
					continue
				}
				for _, step := range strings.Split("\n"+block[3], "\n$ ")[1:] {
					typed, shown, _ := strings.Cut(strings.ReplaceAll(step, "\\\n", ""), "\n")
					cmd := exec.Command("sh", "-c", running+"\n"+typed)
					cmd.Dir, cmd.Env = dir, env
					output := start(t, cmd).exits(0)
					if line, ok := shows(output, shown); !ok {
						t.Errorf("%s does not print\n%s\nbut\n%s", typed, line, output)
					}
				}
			}
		})
	}
}

func TestShownOutputMustBeReal(t *testing.T) {
	const output = "ilu0  converged  26  1.2 ms\nSolved by 3 of 4 cells.\n"
	for shown, want := range map[string]bool{
		"ilu0 converged 26 980 µs\nSolved by … cells.": true, "ilu0 converged 27 …": false, "Solved by 3": false, "Solved by …\nilu0 …": false,
	} {
		if _, got := shows(output, shown); got != want {
			t.Errorf("%q: got %t", shown, got)
		}
	}
}

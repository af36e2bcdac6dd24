package main

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"html"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/cli"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

// A history is a folder with a few files of one name, and a model of the last verdict on each.
type history struct {
	*testing.T
	random *rand.Rand
	dir    string
	// kinds has what each file holds, and judged what it held when it last had a verdict.
	kinds, judged map[string]matrixKind
	edits         int
}

// A matrixKind decides the two cells of a row, with Jacobi under CG and GMRES.
type matrixKind int

const (
	symmetric   matrixKind = iota // both converge
	unsymmetric                   // CG does not apply
	zeroPivot                     // nor can M be built
)

func (k matrixKind) solves(variant string) bool {
	return k == symmetric || k == unsymmetric && variant == "gmres"
}

// edit gives a file a content that no file has had.
func (h *history) edit(file string) {
	h.edits++
	h.kinds[file] = matrixKind(h.random.IntN(3))
	first := [...]string{symmetric: "4\n1", unsymmetric: "4\n2", zeroPivot: "0\n2"}[h.kinds[file]]
	testenv.WriteFiles(h.T, h.dir, map[string]string{file: fmt.Sprintf("%%%%MatrixMarket matrix array real general\n2 2\n%s\n1\n%d\n", first, 3+h.edits)})
}

func (h *history) call(args ...string) (status int, stdout string) {
	var out, messages strings.Builder
	status = cli.Main(h.Context(), append(args, "--out", filepath.Join(h.dir, "out")), &out, &messages)
	h.Logf("%q exited with %d:\n%s%s", args, status, &messages, &out)
	return status, out.String()
}

// night runs a complete, cut or empty night on some of the files, of which one may be
// unreadable. It returns the cells that the model finds worse, and whether any has a verdict.
func (h *history) night() (status int, stdout string, worse []string, evaluated bool) {
	args := []string{"--offline", "--quiet", "--precond=jacobi", "--solver=cg,gmres", "--div=1"}
	var files []string
	for _, file := range slices.Sorted(maps.Keys(h.kinds)) {
		if h.random.IntN(3) == 0 {
			h.edit(file)
		}
		if h.random.IntN(4) > 0 || len(h.judged) == 0 {
			files, args = append(files, file), append(args, filepath.Join(h.dir, file))
		}
	}
	command := []string{"run"}
	switch kind := h.random.IntN(6); {
	case len(h.judged) == 0:
	case kind == 0 || files == nil:
		args = append(args[:5], filepath.Join(h.dir, "typo.mtx"))
	case kind == 1:
		command = append(command, "--deadline=1ns")
	case kind == 2:
		h.call(append([]string{"run", "--shard=1/2"}, args...)...)
		command = []string{"collect"}
	case kind == 3:
		path := filepath.Join(h.dir, files[h.random.IntN(len(files))])
		defer testenv.WriteFiles(h.T, filepath.Dir(path), map[string]string{"A.mtx": read(path)})
		testenv.WriteFiles(h.T, filepath.Dir(path), map[string]string{"A.mtx": "half written"})
	}
	status, stdout = h.call(slices.Concat(command, args, []string{"--fail-on-regression", "--junit", filepath.Join(h.dir, "grid.xml")})...)

	var run struct {
		Matrices []struct {
			Name, Source string
			Cells        []struct {
				Variant, Status string
				Inapplicable    bool
			}
		}
	}
	h.decode(json.Unmarshal, read(h.dir, "out", "results.json"), &run)
	for _, row := range run.Matrices {
		file := filepath.ToSlash(testenv.Must(filepath.Rel(h.dir, row.Source)))
		for _, c := range row.Cells {
			if c.Status == "unavailable" && !c.Inapplicable {
				continue
			}
			if was, known := h.judged[file+c.Variant]; known && was.solves(c.Variant) && !h.kinds[file].solves(c.Variant) {
				worse = append(worse, row.Name+" "+c.Variant)
			}
			h.judged[file+c.Variant], evaluated = h.kinds[file], true
		}
	}
	return status, stdout, worse, evaluated
}

func (h *history) decode(unmarshal func([]byte, any) error, text string, into any) {
	if err := unmarshal([]byte(text), into); err != nil {
		h.Fatal(err)
	}
}

// listed returns the cells that diff --json and the JUnit file call worse.
func (h *history) listed() (inDiff, inJUnit []string) {
	var diff struct {
		Worse []struct{ Matrix, Variant string }
	}
	_, out := h.call("diff", "--json")
	h.decode(json.Unmarshal, out, &diff)
	for _, c := range diff.Worse {
		inDiff = append(inDiff, c.Matrix+" "+c.Variant)
	}
	var suite struct {
		Cases []struct {
			Class   string    `xml:"classname,attr"`
			Name    string    `xml:"name,attr"`
			Failure *struct{} `xml:"failure"`
		} `xml:"testcase"`
	}
	h.decode(xml.Unmarshal, read(h.dir, "grid.xml"), &suite)
	for _, c := range suite.Cases {
		if c.Failure != nil {
			inJUnit = append(inJUnit, c.Class+strings.TrimPrefix(strings.TrimSuffix(c.Name, " on "+c.Class), "jacobi under"))
		}
	}
	return inDiff, inJUnit
}

func (h *history) find(pattern, text string) string {
	match := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if match == nil {
		h.Fatalf("nothing matches %s", pattern)
	}
	return strings.ToLower(html.UnescapeString(match[1]))
}

func TestTheGateDiffAndThePageAgreeOnRandomHistories(t *testing.T) {
	regressions, empty := 0, 0
	for seed := range uint64(6) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			h := &history{T: t, random: rand.New(rand.NewPCG(seed, 0)), dir: t.TempDir(), kinds: map[string]matrixKind{}, judged: map[string]matrixKind{}}
			for _, file := range []string{"case1/A.mtx", "case2/A.mtx", "case3/A.mtx"} {
				h.edit(file)
			}
			h.night()
			var shown []string // the regressions of the last night that evaluated anything
			var headline string
			for range 14 {
				status, stdout, worse, evaluated := h.night()
				if evaluated {
					shown, headline = worse, h.find(`Since run \S+, (.*)`, stdout)
				} else {
					empty++
				}
				regressions += len(worse)
				if (status == 4) != (len(worse) > 0) || !evaluated && status != 3 {
					t.Fatalf("the gate exited with %d, and these are worse: %q", status, worse)
				}
				inDiff, inJUnit := h.listed()
				if !sameSet(inDiff, shown) || !sameSet(inJUnit, worse) {
					t.Fatalf("diff has %q, want %q; JUnit has %q, want %q", inDiff, shown, inJUnit, worse)
				}
				if headline == "" {
					continue // the page is still the first run's
				}
				status, stdout = h.call("diff")
				page := read(h.dir, "out", "index.html")
				if (status == 4) != (len(shown) > 0) || h.find(`In all, (.*)`, stdout) != headline ||
					h.find(`Since the last run</dt><dd>(.*?)</dd>`, page) != headline || len(worseMark.FindAllString(page, -1)) != len(shown) {
					t.Fatalf("diff or the page differs from the gate, which said: %s", headline)
				}
			}
		})
	}
	if regressions < 20 || empty < 5 {
		t.Errorf("the histories have only %d regressions and %d empty nights", regressions, empty)
	}
}

var worseMark = regexp.MustCompile(`<td[^>]* class="cell [^"]*worse`)

func sameSet(a, b []string) bool {
	return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}

package matlist_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/matlist"
	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

var sum = strings.Repeat("0a", 32)

var goodLines = map[string]matlist.Item{
	"watt__1":                                      {Target: "watt__1"},
	" \tHB/watt_1\t# x=1":                          {Target: "HB/watt_1"},
	"\u00a0add32\u200b":                            {Target: "add32"},
	"gen:convdiff2d:m=40:peclet=100":               {Target: "gen:convdiff2d:m=40:peclet=100"},
	"Re=100.mtx":                                   {Target: "Re=100.mtx"},
	"my  runs/a#1.mtx":                             {Target: "my  runs/a#1.mtx"},
	"add32 sha256=none":                            {Target: "add32", SHA256: "none"},
	"a SHA256 = " + strings.ToUpper(sum):           {Target: "a", SHA256: sum},
	"a b.mtx rhs=c d.txt sha256=" + sum:            {Target: "a b.mtx", RHS: "c d.txt", SHA256: sum},
	`"C:\a #1 Re=5\" rhs="b #2.txt" # c`:           {Target: `C:\a #1 Re=5\`, RHS: "b #2.txt"},
	"a.mat VAR=s.K rhs=included column=2 rhsvar=f": {Target: "a.mat", Variable: "s.K", RHS: matlist.Included, Column: 2, RHSVariable: "f"},
	"ss:kind=fluid dynamics:n=..9 rhs=included":    {Target: "ss:kind=fluid dynamics:n=..9", RHS: matlist.Included},
	"var=3/A.mtx":                                  {Target: "var=3/A.mtx"},
	"“a b.mtx”":                                    {Target: "a b.mtx"},
}

var badLines = map[string]string{
	"add32 sha265=" + sum:     `unknown option "sha265="`,
	"case Re=100.mtx":         "needs double quotes",
	"add32 --rhs=b":           "unknown option",
	"add32 sha256:" + sum:     "expected sha256=",
	"add32 sha256=" + sum[1:]: "has the 63 characters",
	"add32 sha256=":           "sha256= has no value",
	"add32 rhs= # b":          "rhs= has no value",
	"add32 rhs= sha256=none":  "rhs= has no value",
	"add32 column=0":          "counts from 1",
	"add32 column=1 column=2": "twice",
	"add32 rhs=a rhs=b":       "twice",
	"sha256=" + sum:           "must follow a matrix",
	`"a b.mtx`:                "closing double quote",
	`"a" b`:                   `found "b"`,
	`""`:                      "empty",
	"\x1f\x8b\x08":            "control character",
}

func TestLines(t *testing.T) {
	for line, want := range goodLines {
		if got, err := matlist.ParseLine(line); err != nil || got != want {
			t.Errorf("%q: got %+v, %v; want %+v", line, got, err, want)
		}
	}
	for _, line := range []string{"", " # a"} {
		if _, err := matlist.ParseLine(line); err == nil {
			t.Errorf("%q was taken for a matrix", line)
		}
	}
}

func TestErrorsSayWhereAndWhy(t *testing.T) {
	check := func(line, want string) {
		_, err := matlist.Parse([]byte("# list\r\nadd20\r\n"+line), "l.txt")
		if err == nil || !strings.HasPrefix(err.Error(), "l.txt:3: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %q", line, err, want)
		}
	}
	for line, want := range badLines {
		check(line, want)
	}
	check("%%MatrixMarket matrix array real general", "not a list")
	check(strings.Repeat("a", 100_000), "longer than")
	if _, err := matlist.Parse([]byte("# nothing\n"), "l.txt"); err == nil || !strings.Contains(err.Error(), "names no matrix") {
		t.Errorf("an empty list gave %v", err)
	}
}

func TestReadKnowsTheFolderAndLatin1(t *testing.T) {
	path := filepath.Join(t.TempDir(), "list.txt")
	if _, err := matlist.Read(path); err == nil || !strings.Contains(err.Error(), path) {
		t.Errorf("a missing list gave %v", err)
	}
	if err := os.WriteFile(path, []byte("# "+strings.Repeat("\xe9", 200_000)+"\ngr\xf6\xdfe.mtx"), 0o666); err != nil {
		t.Fatal(err)
	}
	want := []matlist.Item{{Target: "größe.mtx", Dir: filepath.Dir(path), Where: path + ":2"}}
	if got, err := matlist.Read(path); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestVariedListsReadBack(t *testing.T) {
	path := rapid.StringMatching(`[a-zé0-9_./]{1,6}( [a-z0-9.]{1,4}#?){0,2}`)
	space := rapid.StringMatching(`[ \t]{1,3}`)
	testenv.Check(t, func(t *rapid.T) {
		written := func(value string) string {
			return rapid.SampledFrom([]string{value, `"` + value + `"`}).Draw(t, "quoting")
		}
		var lines []string
		var want []matlist.Item
		for range rapid.IntRange(1, 5).Draw(t, "items") {
			lines = append(lines, rapid.SliceOfN(rapid.SampledFrom([]string{"", " \t", "# é rhs=", ` #"`}), 0, 2).Draw(t, "filler")...)
			item := matlist.Item{
				Target: path.Draw(t, "target"),
				SHA256: rapid.SampledFrom([]string{"", "none", sum}).Draw(t, "sum"),
				RHS:    rapid.OneOf(rapid.Just(""), path).Draw(t, "rhs"),
				Dir:    "d",
				Where:  fmt.Sprintf("d/l.txt:%d", len(lines)+1),
			}
			line := space.Draw(t, "indent")[1:] + written(item.Target)
			for _, o := range rapid.Permutation([][2]string{{"sha256=", item.SHA256}, {"rhs=", item.RHS}}).Draw(t, "order") {
				if o[1] != "" {
					line += space.Draw(t, "gap") + o[0] + written(o[1])
				}
			}
			lines = append(lines, line+rapid.SampledFrom([]string{"", " ", "\t# a=b"}).Draw(t, "end"))
			want = append(want, item)
		}
		if got, err := matlist.Parse(testenv.Save(t, lines), "d/l.txt"); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%q: got %+v, %v; want %+v", lines, got, err, want)
		}
	})
}

// FuzzList checks that a list is refused by name, or means the same once quoted.
func FuzzList(f *testing.F) {
	for line := range goodLines {
		f.Add([]byte("# list\r\n" + line + "\nadd20"))
	}
	for line := range badLines {
		f.Add([]byte(line))
	}
	f.Add([]byte("\xff\xfea\x00\r\x00b\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		items, err := matlist.Parse(data, "l.txt")
		if err != nil && !strings.HasPrefix(err.Error(), "l.txt:") {
			t.Fatalf("the error does not name the file: %v", err)
		}
		for _, item := range items {
			if strings.Contains(item.Target+item.RHS+item.Variable+item.RHSVariable, `"`) {
				continue
			}
			line := `"` + item.Target + `"`
			for _, o := range [][2]string{{"rhs", item.RHS}, {"var", item.Variable}, {"rhsvar", item.RHSVariable}} {
				if o[1] != "" {
					line += " " + o[0] + `="` + o[1] + `"`
				}
			}
			if item.Column > 0 {
				line += fmt.Sprint(" column=", item.Column)
			}
			if item.SHA256 != "" {
				line += " sha256=" + item.SHA256
			}
			item.Dir, item.Where = "", ""
			if again, err := matlist.ParseLine(line); err != nil || again != item {
				t.Fatalf("%q: got %+v, %v; want %+v", line, again, err, item)
			}
		}
	})
}

func TestMatricesTxtListsTheCatalog(t *testing.T) {
	items, err := matlist.Read(filepath.Join(testenv.Root(t), "matrices.txt"))
	if err != nil {
		t.Fatal(err)
	}
	same := func(item matlist.Item, e catalog.Entry) bool { return item.Target == e.Name }
	if len(items) != 48 || !slices.EqualFunc(items, catalog.All(), same) {
		t.Errorf("matrices.txt differs from the catalog: %v", items)
	}
}

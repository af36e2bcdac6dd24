package catalog_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

const sampleIndex = `8
01-Jan-2020 00:00:00
G,small,999,999,3000,1,0,0,0,1,0.5,circuit simulation problem,3000
G,edge,1000,1000,3000,1,0,0,0,0.25,0,subsequent circuit simulation problem,3500
H,spd,20000,20000,90000,1,0,1,1,1,1,2D/3D problem,90000
H,edge,20001,20001,90000,1,0,0,0,1,1,undirected weighted graph,90000
G,wide,1000,2000,3000,1,0,0,0,0,0,circuit simulation problem,3000
G,complex,1000,1000,3000,0,0,0,0,1,1,circuit simulation problem,3000
G,pattern,1000,1000,3000,1,1,0,0,1,1,circuit simulation problem,3000
G,flow,5,5,9,1,0,1,0,0,0,computational fluid dynamics problem
`

func selected(t interface{ Fatal(...any) }, index, query string) string {
	x, err := catalog.ParseIndex([]byte(index))
	if err != nil {
		t.Fatal(err)
	}
	q, err := catalog.ParseQuery(query)
	if err != nil {
		t.Fatal(err)
	}
	var ids []string
	for _, r := range x.Select(q) {
		ids = append(ids, r.ID())
	}
	return strings.Join(ids, " ")
}

var queries = map[string]string{
	"ss:kind=circuit":               "G/small G/edge",
	"ss:kind=circuit:n=1000..20000": "G/edge",
	"ss:n=1k..20,000":               "G/edge H/spd",
	"ss:n=..999":                    "G/small G/flow",
	"ss:rows=2e4..":                 "H/spd H/edge",
	"ss:entries=3500":               "G/edge",
	"ss:kind=3d,Fluid-Dynamics":     "H/spd G/flow",
	"ss:kind=directed":              "",
	"ss:group=h:name=E*":            "H/edge",
	"ss:symmetry=yes:definite=no":   "H/edge",
	"ss:symmetry=no:pattern=yes":    "G/small",
	"ss:pattern=0.1..0.9":           "G/edge",
	"ss:posdef=yes":                 "H/spd",
	"ss:complex=yes":                "G/complex",
	"ss:n=1000:complex=any":         "G/edge G/complex",
}

func TestQueries(t *testing.T) {
	for query, want := range queries {
		if got := selected(t, sampleIndex, query); got != want {
			t.Errorf("%s selects %q, want %q", query, got, want)
		}
	}
	for query, want := range map[string]string{
		"ss:": "the keys are", "ss:size=4": `"size=4" is no condition`, "ss:kind": "needs a value", "ss:kind=a,": "empty", "ss:name=[": "malformed",
		"ss:n=9..1": "rising", "ss:n=20.000": "whole number", "ss:n=1-5": "range", "ss:n=..": "range", "ss:symmetry=50": "within 0 to 1", "ss:definite=maybe": "yes or no",
	} {
		if _, err := catalog.ParseQuery(query); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", query, err, want)
		}
	}
}

func TestBadIndexes(t *testing.T) {
	for index, want := range map[string]string{
		"<html>\n<body>":  "not the collection's index",
		sampleIndex[:200]: "declares 8 matrices and lists 3",
		strings.Replace(sampleIndex, "G,small", "..,small", 1): "matrix 1 of its list",
		strings.Replace(sampleIndex, "20000,", "many,", 1):     "matrix 3 of its list",
	} {
		if _, err := catalog.ParseIndex([]byte(index)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAQuerySelectsWhatItsConditionsAllow(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		size, flag := rapid.IntRange(1, 9), rapid.IntRange(0, 1)
		least, definite := size.Draw(t, "least"), flag.Draw(t, "definite")
		most, end := rapid.IntRange(least, 9).Draw(t, "most"), rapid.SampledFrom([]string{"\n", "\r\n"}).Draw(t, "end")
		count := rapid.IntRange(0, 40).Draw(t, "count")
		index, want := fmt.Sprint(count, end, "today", end), []string{}
		for k := range count {
			rows, extra, isReal, isBinary, isDefinite := size.Draw(t, "rows"), flag.Draw(t, "extra"), flag.Draw(t, "real"), flag.Draw(t, "binary"), flag.Draw(t, "definite")
			index += fmt.Sprintf("G,m%d,%d,%d,1,%d,%d,0,%d,1,1,kind,1%s", k, 1000*rows, 1000*rows+extra, isReal, isBinary, isDefinite, end)
			if extra == 0 && isReal == 1 && isBinary == 0 && isDefinite == definite && least <= rows && rows <= most {
				want = append(want, fmt.Sprint("G/m", k))
			}
		}
		thousand := rapid.SampledFrom([]string{"000", ",000", "_000", "k", "K", "e3", ".0e+3"})
		conditions := []string{fmt.Sprint("n=", least, thousand.Draw(t, "low"), "..", most, thousand.Draw(t, "high")), "definite=" + []string{"no", "yes"}[definite]}
		query := catalog.QueryPrefix + strings.Join(rapid.Permutation(conditions).Draw(t, "order"), ":")
		if got := selected(t, index, query); got != strings.Join(want, " ") {
			t.Fatalf("%s selects %q, want %q", query, got, want)
		}
	})
}

func TestTheRealIndexAgreesWithThePapersMatrices(t *testing.T) {
	x := testenv.Must(catalog.ParseIndex(testenv.Must(os.ReadFile(filepath.Join(testenv.Shared(t), "formats", "ssstats.csv")))))
	for _, e := range catalog.All() {
		if r := x.Lookup(e.ID); len(r) != 1 || !r[0].Solvable() || r[0].Rows != int64(e.N) || r[0].Entries != int64(e.Stored) {
			t.Errorf("%+v is listed as %+v", e, r)
		}
	}
}

// FuzzQuery checks that whatever is parsed selects only solvable matrices with safe
// names, and that one more condition never selects more.
func FuzzQuery(f *testing.F) {
	for query := range queries {
		f.Add([]byte(sampleIndex), query)
	}
	f.Fuzz(func(t *testing.T, index []byte, query string) {
		x, indexErr := catalog.ParseIndex(index)
		q, queryErr := catalog.ParseQuery(query)
		if indexErr != nil || queryErr != nil {
			return
		}
		wider := x.Select(testenv.Must(catalog.ParseQuery("ss:complex=any")))
		for _, r := range x.Select(q) {
			if !r.Solvable() || !filepath.IsLocal(r.ID()) || strings.Count(r.ID(), "/") != 1 || !slices.Contains(wider, r) || !slices.Contains(x.Lookup(r.ID()), r) {
				t.Fatalf("%s selects %+v", query, r)
			}
		}
	})
}

package catalog_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

func TestFactsMatchTheirSource(t *testing.T) {
	data, err := os.ReadFile(filepath.Join(testenv.Shared(t), "catalog.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, e := range catalog.All() {
		got = append(got, fmt.Sprintf("%s\t%s\t%d\t%d\t%d\t%s", e.Name, e.ID, e.N, e.NNZ, e.Stored, e.SHA256))
	}
	if want := strings.Split(strings.TrimSpace(string(data)), "\n")[1:]; !slices.Equal(got, want) {
		t.Errorf("got\n%q\nwant\n%q", got, want)
	}
}

func TestFind(t *testing.T) {
	for name, want := range map[string]string{"watt__1": "watt__1", "watt_1": "watt__1", "HB/watt_1": "watt__1", "Bai/watt_1": "", "": ""} {
		if e, ok := catalog.Find(name); e.Name != want || ok != (want != "") {
			t.Errorf("%q: got %q, %v; want %q", name, e.Name, ok, want)
		}
	}
}

func TestNearest(t *testing.T) {
	for name, want := range map[string]string{
		"shermn4": "sherman4", "ADD32": "add32", "add23": "add20", "poisson3d": "poisson3Da", "hb/arc130": "HB/arc130",
		"": "", "a": "", "west0067": "", "bcsstk01": "", "my matrix.mtx": "",
	} {
		if got, ok := catalog.Nearest(name); got != want || ok != (want != "") {
			t.Errorf("%q: got %q, %v; want %q", name, got, ok, want)
		}
	}
}

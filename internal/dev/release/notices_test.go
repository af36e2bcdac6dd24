package main

import (
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

func TestEachPlatformHasTheNoticesOfItsModulesAndFonts(t *testing.T) {
	for system, mousetrap := range map[string]bool{"linux": false, "windows": true} {
		t.Setenv("GOOS", system)
		text := string(testenv.Must(notices(testenv.Root(t), nil)))
		for _, want := range []string{"The Go Authors", "SIL OPEN FONT LICENSE", "Bigelow & Holmes", "licenses/ftl.txt", "work of the FreeType Team", "Cephes-LICENSE"} {
			if !strings.Contains(text, want) {
				t.Errorf("%s: no %q", system, want)
			}
		}
		if strings.Contains(text, "inconshreveable/mousetrap v") != mousetrap || strings.Contains(text, "chromedp") {
			t.Errorf("%s: the notices must be those of what is linked there", system)
		}
	}
}

func TestAModuleWithoutALicenceIsNotShipped(t *testing.T) {
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{"license.go": ""})
	if files, err := (&component{root: dir, folders: []string{dir}}).noticeFiles(); err == nil {
		t.Errorf("got %v", files)
	}
}

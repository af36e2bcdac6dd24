package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"debug/buildinfo"
	"io"
	"path"
	"runtime"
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

func TestAnArchiveHasANoticeForEachModuleInItsProgram(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs a platform whose archive is a tar file")
	}
	t.Chdir(testenv.Root(t))
	_, packed, err := build("test", runtime.GOOS, runtime.GOARCH)
	if err != nil {
		t.Fatal(err)
	}
	files, archive := map[string][]byte{}, tar.NewReader(testenv.Must(gzip.NewReader(bytes.NewReader(packed))))
	for h, err := archive.Next(); err == nil; h, err = archive.Next() {
		files[path.Base(h.Name)] = testenv.Must(io.ReadAll(archive))
	}
	modules := testenv.Must(buildinfo.Read(bytes.NewReader(files["grid"]))).Deps
	for _, m := range modules {
		if !bytes.Contains(files[noticesFile], []byte("\n"+m.Path+" "+m.Version+"\n")) {
			t.Errorf("no notice for %s", m.Path)
		}
	}
	if len(modules) == 0 {
		t.Error("the program names no module")
	}
}

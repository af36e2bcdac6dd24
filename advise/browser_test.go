package advise

import (
	"context"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

func TestThePageFitsAPhone(t *testing.T) {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.Flag("disable-component-update", true),
		chromedp.ExecPath(testenv.Program(t, "chromium", "chromium-browser", "google-chrome")))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	m := simulated("stokes:m=3")
	m.Name = strings.Repeat("flow", 30)
	var text strings.Builder
	if err := testenv.Must(Search(t.Context(), []grid.Matrix{m, m}, Options{TimeFinalists: true, Sequence: true})).WriteHTML(&text); err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{"index.html": text.String()})
	page := url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(dir, "index.html"))}

	limited, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	allocator, closeBrowser := chromedp.NewExecAllocator(limited, options...)
	defer closeBrowser()
	ctx, closeTab := chromedp.NewContext(allocator)
	defer closeTab()
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(360, 740), chromedp.Navigate(page.String())); err != nil {
		t.Fatal(err)
	}
	const tooWide = `document.querySelectorAll("details").forEach(d => d.open = true);
		[...document.querySelectorAll("html, .scroll")].filter(e => e.scrollWidth > e.clientWidth).map(e => e.innerText.slice(0, 40)).join("; ")`
	if cut := testenv.Must(chromedp.Run(ctx, chromedp.Evaluate[string](tooWide))); cut != "" {
		t.Errorf("wider than the screen: %s", cut)
	}
}

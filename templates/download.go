package templates

import (
	"bytes"
	"context"
	"encoding/base64"
	"io"

	"github.com/a-h/templ"

	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
)

// A download is a file inside the page, so that the page can travel alone.
type download struct {
	file, label string
	url         templ.SafeURL
}

func (v *view) makeDownloads(ctx context.Context) ([]download, error) {
	const svg = "image/svg+xml"
	type file struct {
		name, label, mediaType string
		content                templ.Component
	}
	plain := func(write func(io.Writer) error) templ.Component {
		return templ.ComponentFunc(func(_ context.Context, w io.Writer) error { return write(w) })
	}
	files := []file{
		{"results.csv", "every cell", "text/csv", plain(v.Run.WriteCSV)},
		{"grid.svg", "the grid", svg, v.gridSVG(v.gridLayout())},
		{"summary.tex", "the counts and the rankings, as LaTeX tables", "application/x-tex", plain(v.writeLaTeX)},
	}
	for _, m := range v.measures {
		if !analysis.Few(v.Run) {
			files = append(files, file{"profiles-" + string(m) + ".svg", "the profiles by " + string(m), svg, profilesSVG(v.contests(m))})
		}
	}
	var all []download
	for _, f := range files {
		var content bytes.Buffer
		if err := f.content.Render(ctx, &content); err != nil {
			return nil, err
		}
		url := "data:" + f.mediaType + ";charset=utf-8;base64," + base64.StdEncoding.EncodeToString(content.Bytes())
		all = append(all, download{f.name, f.label, templ.SafeURL(url)})
	}
	return all, nil
}

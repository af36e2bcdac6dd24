// Package page holds what every page shares: the frame, the base style and line charts.
package page

import (
	_ "embed"
	"strings"

	"github.com/a-h/templ"
)

//go:embed base.css
var baseCSS string

// policy makes the browser refuse any request from a page.
const policy = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:"

// Inline embeds the project's own CSS or script, never a user's text.
func Inline(element string, sources ...string) templ.Component {
	return templ.Raw("<" + element + ">" + strings.Join(sources, "\n") + "</" + element + ">")
}

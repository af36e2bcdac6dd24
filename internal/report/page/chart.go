package page

import (
	"fmt"
	"image/color"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A Chart is a line chart in SVG, whose text takes the colour of its surroundings.
type Chart struct {
	Title string
	X, Y  Axis
	Lines []Line
}

// An Axis spans Min to Max, which must differ.
type Axis struct {
	Label    string
	Min, Max float64
	Ticks    []Tick
}

// A Tick is a labelled place on an axis.
type Tick struct {
	At    float64
	Label string
}

// A Line is a series. Style picks its [Stroke].
type Line struct {
	Label  string
	Style  int
	Points [][2]float64
	Dots   bool
}

// The edges of a chart's plot area, and the places of the legend beside it.
const (
	left, right, top, bottom = 48, 480, 30, 280
	legendText, legendStep   = right + 47, 19
)

// figureBox leaves out the title and the legend.
var figureBox = fmt.Sprintf("0 %d %d %d", top-10, right+24, bottom+42-(top-10))

// Width leaves room for the title and the longest label.
func (c Chart) Width() int {
	const glyph = 7 // the mean width of a character, with some to spare
	width := max(640, left+glyph*utf8.RuneCountInString(c.Title))
	for _, l := range c.Lines {
		width = max(width, legendText+glyph*utf8.RuneCountInString(l.Label))
	}
	return width
}

// Height leaves room for the legend.
func (c Chart) Height() int { return max(bottom+42, top+legendStep*(len(c.Lines)+1)) }

func (c Chart) x(v float64) string { return place(c.X, v, left, right) }
func (c Chart) y(v float64) string { return place(c.Y, v, bottom, top) }

func place(a Axis, v, from, to float64) string {
	return strconv.FormatFloat(from+(v-a.Min)/(a.Max-a.Min)*(to-from), 'f', 1, 64)
}

func (c Chart) points(l Line) string {
	var b strings.Builder
	for _, p := range l.Points {
		b.WriteString(c.x(p[0]) + "," + c.y(p[1]) + " ")
	}
	return b.String()
}

// A Stroke tells a line from others by both colour and dashes.
type Stroke struct {
	Colour color.RGBA
	Dashes []float64
}

// The colours can be told apart with a colour deficiency, and show on white and on black.
var (
	colours = []uint32{0x2a7fd0, 0xd55e00, 0x009e73, 0xcc79a7, 0xc99400, 0x56b4e9, 0x8a8a8a, 0x9467d8, 0xa0643c}
	dashes  = [][]float64{nil, {7, 3}, {2, 2.5}, {9, 3, 2, 3}, {4, 4}}
)

// StrokeOf returns the stroke of the k-th series.
func StrokeOf(k int) Stroke {
	c := colours[k%len(colours)]
	return Stroke{color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 255}, dashes[k%len(dashes)]}
}

// Hex is the colour as SVG writes it.
func (s Stroke) Hex() string { return fmt.Sprintf("#%02x%02x%02x", s.Colour.R, s.Colour.G, s.Colour.B) }

func (s Stroke) dashArray() string {
	if s.Dashes == nil {
		return "none"
	}
	return strings.Trim(fmt.Sprint(s.Dashes), "[]")
}

// ViewBox returns the attribute for a drawing of the given size.
func ViewBox(width, height int) string { return fmt.Sprintf("0 0 %d %d", width, height) }

// hoverCSS lets a label under the pointer pick out its line.
func hoverCSS() string {
	const labels = 15
	var rules []string
	for k := 1; k <= labels; k++ {
		rules = append(rules, fmt.Sprintf(".figure:has(li:nth-child(%d):hover) .series:not(:nth-of-type(%[1]d))", k))
	}
	return strings.Join(rules, ",") + "{opacity:.15}"
}

// Translate returns the transform that moves a group.
func Translate(x, y int) string { return fmt.Sprintf("translate(%d %d)", x, y) }

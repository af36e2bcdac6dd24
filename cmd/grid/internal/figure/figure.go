// Package figure draws convergence histories with gonum/plot.
package figure

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/pcgsgrid/pcgsgrid/internal/report/page"
)

// A Panel is one plot of relative norms against iterations.
type Panel struct {
	Title, Norm string
	Curves      []Curve
	// Limits are drawn as horizontal lines.
	Limits []float64
}

// A Curve has a norm for each iteration from 0.
type Curve struct {
	Label string
	Norms []float64
}

// Format returns the format that a file's extension asks for.
func Format(path string) (string, error) {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if !slices.Contains([]string{"svg", "png", "pdf"}, format) {
		return "", fmt.Errorf("%s: the name of a plot must end in .svg, .png or .pdf", path)
	}
	return format, nil
}

const panelWidth, panelHeight = 12 * vg.Centimeter, 9 * vg.Centimeter

// Write draws rows of panels, all of one length.
func Write(w io.Writer, format string, rows [][]Panel) error {
	canvas, err := draw.NewFormattedCanvas(panelWidth*vg.Length(len(rows[0])), panelHeight*vg.Length(len(rows)), format)
	if err != nil {
		return err
	}
	page := draw.New(canvas)
	page.FillPolygon(color.White, []vg.Point{page.Min, {X: page.Max.X}, page.Max, {Y: page.Max.Y}})
	tiles := draw.Tiles{Rows: len(rows), Cols: len(rows[0]), PadX: 14, PadY: 14, PadLeft: 6, PadRight: 10, PadTop: 6, PadBottom: 6}
	for i, row := range rows {
		for j, panel := range row {
			p, err := panel.plot()
			if err != nil {
				return err
			}
			p.Draw(tiles.At(page, j, i))
		}
	}
	_, err = canvas.WriteTo(w)
	return err
}

func (panel Panel) plot() (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = panel.Title, "iteration", "log10 of the "+panel.Norm
	for style, size := range map[*font.Font]vg.Length{
		&p.Title.TextStyle.Font: 11, &p.X.Label.TextStyle.Font: 10, &p.Y.Label.TextStyle.Font: 10,
		&p.X.Tick.Label.Font: 9, &p.Y.Tick.Label.Font: 9, &p.Legend.TextStyle.Font: 9,
	} {
		style.Variant, style.Size = "Sans", size
	}
	p.Title.Padding, p.Legend.Top, p.Legend.ThumbnailWidth, p.Legend.Padding = 4, true, 30, 2
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.TickerFunc(wholeTicks), plot.TickerFunc(wholeTicks)
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 230}, color.Gray{Y: 230}
	p.Add(grid)
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 1, -1, 0

	for _, limit := range panel.Limits {
		if limit > 0 {
			rule := plotter.NewFunction(func(float64) float64 { return math.Log10(limit) })
			rule.Color, rule.Width, rule.Samples = color.Gray{Y: 90}, 0.7, 2
			p.Add(rule)
			p.Y.Min = min(p.Y.Min, math.Log10(limit)-1)
		}
	}
	for k, curve := range panel.Curves {
		line, err := plotter.NewLine(logarithms(curve.Norms))
		if err != nil {
			return nil, err
		}
		// Curves often coincide. Each is thinner than the last, so that all stay visible.
		stroke := page.StrokeOf(k)
		line.Color, line.Width = stroke.Colour, vg.Length(max(1.1, 1.1+0.35*float64(len(panel.Curves)-1-k)))
		for _, d := range stroke.Dashes {
			line.Dashes = append(line.Dashes, vg.Length(d))
		}
		p.Add(line)
		p.Legend.Add(curve.Label, line)
	}
	p.Y.Max += (p.Y.Max - p.Y.Min) * 0.05 * float64(len(panel.Curves)) // room for the legend
	return p, nil
}

// logarithms leaves out NaN and infinity, and draws an exact 0 below the rest.
func logarithms(norms []float64) (points plotter.XYs) {
	floor := -17.0
	for _, v := range norms {
		if v > 0 {
			floor = min(floor, math.Log10(v)-1)
		}
	}
	for k, v := range norms {
		if v <= math.MaxFloat64 {
			points = append(points, plotter.XY{X: float64(k), Y: max(math.Log10(v), floor)})
		}
	}
	return points
}

// wholeTicks marks round integers, since iterations and exponents are integers.
func wholeTicks(low, high float64) (ticks []plot.Tick) {
	step := 1.0
	for k := 0; (high-low)/step > 9; k++ {
		step *= []float64{2, 2.5, 2}[k%3]
	}
	for at := math.Ceil(low/step) * step; at <= high; at += step {
		ticks = append(ticks, plot.Tick{Value: at, Label: strconv.Itoa(int(at))})
	}
	return ticks
}

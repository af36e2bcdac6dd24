package webpage

import (
	"math"
	"strconv"

	"github.com/pcgsgrid/pcgsgrid/internal/report/page"
)

// A Curve is the course of a finalist, timed alone.
type Curve struct {
	Choice Name
	// Setup and Solve are in seconds.
	Setup, Solve float64
	Iterations   int
	// Residuals has iterations, each with the base-10 logarithm of its residual.
	Residuals [][2]float64
	// Ended is false if the solve was stopped.
	Ended bool
}

// The residuals that a chart spans at most, as logarithms.
const lowest, highest = -16, 4

// points starts level, for the set-up. Only the whole solve was timed, so its time is shared equally among its iterations.
func (c Curve) points(unit float64) [][2]float64 {
	points := [][2]float64{{0, 0}, {c.Setup / unit, 0}}
	for _, r := range c.Residuals {
		share := 1.0
		if c.Iterations > 0 {
			share = r[0] / float64(c.Iterations)
		}
		points = append(points, [2]float64{(c.Setup + float64(share*c.Solve)) / unit, min(max(r[1], lowest), highest)})
	}
	return points
}

// letter stands for a curve in the chart, whose legend has no room for a whole name.
func letter(k int) string { return string(rune('A' + k)) }

func chart(curves []Curve) page.Chart {
	longest := 1e-6
	for _, c := range curves {
		longest = max(longest, c.Setup+c.Solve)
	}
	unit, name := 1.0, "seconds"
	if longest < 0.1 {
		unit, name = 1e-3, "milliseconds"
	}
	c := page.Chart{Title: "Residual against time", X: timeAxis(longest/unit, name), Y: page.Axis{Label: "log₁₀ of the residual", Min: -2}}
	for k, curve := range curves {
		line := page.Line{Label: letter(k), Style: k, Points: curve.points(unit)}
		for _, p := range line.Points {
			c.Y.Min, c.Y.Max = min(c.Y.Min, 2*math.Floor(p[1]/2)), max(c.Y.Max, 2*math.Ceil(p[1]/2))
		}
		c.Lines = append(c.Lines, line)
	}
	for power := c.Y.Min; power <= c.Y.Max; power += 2 {
		c.Y.Ticks = append(c.Y.Ticks, page.Tick{At: power, Label: strconv.Itoa(int(power))})
	}
	return c
}

// timeAxis has at most seven ticks, 1, 2 or 5 times a power of ten apart.
func timeAxis(longest float64, unit string) page.Axis {
	power := math.Pow10(int(math.Floor(math.Log10(longest / 6))))
	step := 10 * power
	for _, factor := range []float64{5, 2, 1} {
		if 6*factor*power >= longest {
			step = factor * power
		}
	}
	steps := math.Ceil(longest / step)
	a := page.Axis{Label: unit + ", with the set-up", Max: steps * step}
	for k := range int(steps) + 1 {
		at := float64(k) * step
		a.Ticks = append(a.Ticks, page.Tick{At: at, Label: strconv.FormatFloat(at, 'g', 3, 64)})
	}
	return a
}

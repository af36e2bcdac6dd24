package runlist

import (
	"fmt"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv/sketch"
)

func TestTheChartLeavesOutAnEmptyRunAndTellsTheRunsApart(t *testing.T) {
	for step, want := range map[time.Duration]string{24 * time.Hour: "[[0 1] [2 1]] 3 Jan", time.Hour: "[[0 1] [2 1]] 03:00"} {
		var l List
		for k, cell := range []string{".", "_", "."} {
			run := sketch.Run("jacobi", "left", cell)
			run.Started = time.Date(2026, 1, 1, 1, 0, 0, 0, time.UTC).Add(time.Duration(k) * step)
			l = append(l, Summarise(run))
		}
		c := l.chart("", func(c grid.Counts) int { return c.Problems.N })
		if got := fmt.Sprint(c.Lines[0].Points, " ", c.X.Ticks[0].Label); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

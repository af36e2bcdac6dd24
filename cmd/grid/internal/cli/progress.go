package cli

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

func (a *app) onTerminal() bool {
	f, ok := a.stderr.(*os.File)
	return ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"
}

func (a *app) newBar(total int64, label string, options ...progressbar.Option) *progressbar.ProgressBar {
	return progressbar.NewOptions64(total, append(options,
		progressbar.OptionSetWriter(a.stderr), progressbar.OptionSetDescription(label), progressbar.OptionSetWidth(24),
		progressbar.OptionShowCount(), progressbar.OptionThrottle(80*time.Millisecond), progressbar.OptionClearOnFinish())...)
}

func (a *app) downloadProgress(id string, total int64) io.WriteCloser {
	if !a.onTerminal() {
		fmt.Fprintln(a.stderr, "downloading "+id)
		return progressbar.DefaultBytesSilent(total)
	}
	return a.newBar(total, id, progressbar.OptionShowBytes(true))
}

// A meter shows a run's progress: a bar on a terminal, plain lines in a log.
type meter struct {
	*app
	bar      *progressbar.ProgressBar
	last     grid.Progress
	lastLine time.Time
}

// quietSpell is how long a log stays silent while tasks of one matrix are ending.
const quietSpell = 30 * time.Second

func (m *meter) update(p grid.Progress) {
	m.last = p
	if p.Row == nil {
		p.Row = new(grid.Row)
	}
	name := phrase.Printable(p.Row.Name)
	if p.RowDone {
		if p.Row.Error != "" {
			m.clear()
			m.warnUnavailable(p.Row.Name, p.Row.Error)
		}
		for _, note := range p.Row.Notes {
			m.say(name + ": " + note)
		}
	}
	switch {
	case m.quiet:
	case m.onTerminal() && p.Total > 0:
		if m.bar == nil {
			// Small matrices come first, so an estimate of the time left would mislead.
			m.bar = m.newBar(int64(p.Total), "", progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(true), progressbar.OptionSetRenderBlankState(true))
		}
		m.bar.Describe(fmt.Sprintf("%-20.20s", name))
		_ = m.bar.Set(p.Done)
	case p.RowDone && p.Row.Error == "" || time.Since(m.lastLine) > quietSpell:
		m.lastLine = time.Now()
		fmt.Fprintf(m.stderr, "%s [%d/%d cells] %s\n", m.lastLine.Format(time.TimeOnly), p.Done, p.Total, name)
	}
}

// tolerate makes a failed snapshot a warning, given once for each spell of them.
func (m *meter) tolerate(refresh func(*grid.Run) error) func(*grid.Run) error {
	failing := false
	return func(snapshot *grid.Run) error {
		err := refresh(snapshot)
		if err != nil && !failing {
			m.say(fmt.Sprintf("no snapshot of the run, which goes on: %v", err))
		}
		failing = err != nil
		return nil
	}
}

// say prints a warning without tearing the bar.
func (m *meter) say(message string) {
	m.clear()
	m.warn(message)
}

func (m *meter) clear() {
	if m.bar != nil {
		_ = m.bar.Clear()
	}
}

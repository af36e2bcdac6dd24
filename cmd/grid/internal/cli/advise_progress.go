package cli

import (
	"fmt"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/pcgsgrid/pcgsgrid/advise"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// A searchMeter shows a search's progress: one line that changes on a terminal, and
// a line now and then in a log.
type searchMeter struct {
	*app
	start, lastLine time.Time
	matrix          string
	// sequence is set if the matrices come round several times, each briefly.
	shown, sequence bool
}

// logInterval is the least time between a log's lines on one matrix.
const logInterval = 5 * time.Second

func (m *searchMeter) update(p advise.Progress) {
	if m.quiet {
		return
	}
	line := fmt.Sprintf("[%s] %s: %d tried", time.Since(m.start).Round(time.Second), p.Matrix, p.Tried)
	if p.Best != nil {
		line += ", best so far " + p.Best.Title
	}
	line = phrase.Printable(line + "; now " + strings.Join(p.Next, ", "))
	switch {
	case m.onTerminal():
		width, _, err := term.GetSize(int(m.stderr.(*os.File).Fd()))
		if err != nil || width < 2 {
			width = 80
		}
		fmt.Fprintf(m.stderr, "\r\x1b[K%.*s", width-1, line)
		m.shown = true
	case p.Matrix != m.matrix && !m.sequence || time.Since(m.lastLine) > logInterval:
		fmt.Fprintln(m.stderr, line)
		m.lastLine = time.Now()
	}
	m.matrix = p.Matrix
}

func (m *searchMeter) clear() {
	if m.shown {
		fmt.Fprint(m.stderr, "\r\x1b[K")
	}
}

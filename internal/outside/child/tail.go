package child

import (
	"slices"
	"strings"
	"sync"
	"unicode"
)

// A Tail keeps the end of what is written to it. Goroutines may share it.
type Tail struct {
	mu   sync.Mutex
	text []byte
}

const tailBytes = 4096

func (t *Tail) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.text = append(t.text, p[max(len(p)-tailBytes, 0):]...)
	t.text = slices.Delete(t.text, 0, max(len(t.text)-tailBytes, 0))
	return len(p), nil
}

// Reset forgets what there is.
func (t *Tail) Reset() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.text = t.text[:0]
}

// String returns the end of the text as one line.
func (t *Tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return Brief(string(t.text))
}

// Brief puts the last few lines of a text that say anything on one line of bounded length.
func Brief(text string) string {
	const mostLines, mostRunes = 6, 500
	var lines []string
	for line := range strings.Lines(strings.ToValidUTF8(text, "?")) {
		if strings.ContainsFunc(line, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }) {
			lines = append(lines, strings.Join(strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " "))
		}
	}
	joined := []rune(strings.Join(lines[max(len(lines)-mostLines, 0):], " / "))
	if len(joined) > mostRunes {
		return "…" + string(joined[len(joined)-mostRunes:])
	}
	return string(joined)
}

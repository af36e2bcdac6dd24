package textfile

import (
	"bytes"
	"errors"
	"io"
)

// MaxLine is the most bytes of one line that [Lines] keeps, unless told otherwise.
const MaxLine = 1 << 16

// Lines yields the lines of a text in constant memory. Unlike a bufio.Scanner it
// goes on after an overlong line, so a comment may have any length.
type Lines struct {
	r       io.Reader
	buf     []byte
	unread  []byte // the part of buf not yet yielded
	number  int
	cut     bool
	afterCR bool // the last byte read was a CR, so an LF now ends no new line
	longest int  // the most that buf may grow to
	err     error
}

// NewLines detects the encoding of r and starts before its first line.
func NewLines(r io.Reader) *Lines {
	return &Lines{r: decode(r), buf: make([]byte, MaxLine), longest: MaxLine}
}

// Allow raises the bound on a line from [MaxLine] to n bytes. The memory is taken
// only when such a line comes.
func (l *Lines) Allow(n int) { l.longest = max(l.longest, n) }

// Longest returns the bound on a line.
func (l *Lines) Longest() int { return l.longest }

// Next returns the next line without its end, valid until the following call.
// It returns false at the end of the text or after an error; see [Lines.Err].
func (l *Lines) Next() ([]byte, bool) {
	for {
		end := bytes.IndexByte(l.unread, '\n')
		switch {
		case end >= 0 && l.cut:
			l.unread, l.cut = l.unread[end+1:], false
		case end >= 0:
			line := l.unread[:end]
			l.unread = l.unread[end+1:]
			l.number++
			return line, true
		case l.cut && len(l.unread) > 0:
			l.unread = nil
		case len(l.unread) == l.longest, len(l.unread) > 0 && errors.Is(l.err, io.EOF):
			line := l.unread
			l.unread, l.cut = nil, len(line) == l.longest
			l.number++
			return line, true
		case l.err != nil:
			return nil, false
		default:
			l.fill()
		}
	}
}

// Number returns the number of the latest line, counted from 1.
func (l *Lines) Number() int { return l.number }

// Cut reports whether the latest line reached its bound and lost the rest.
func (l *Lines) Cut() bool { return l.cut }

// Err returns the error that ended the text early, if any.
func (l *Lines) Err() error {
	if errors.Is(l.err, io.EOF) {
		return nil
	}
	return l.err
}

func (l *Lines) fill() {
	if len(l.unread) == len(l.buf) {
		l.buf = make([]byte, min(4*len(l.buf), l.longest))
	}
	kept := copy(l.buf, l.unread)
	var n int
	// A long line is searched anew after each fill, so each must add as much again.
	for more := 0; l.err == nil && n <= kept/2 && kept+n < len(l.buf); n += more {
		more, l.err = l.r.Read(l.buf[kept+n:])
	}
	l.unread = l.buf[:kept+l.unifyEnds(l.buf[kept:kept+n])]
}

// unifyEnds turns each CR and CRLF into LF in place and returns the new length.
func (l *Lines) unifyEnds(text []byte) int {
	n := 0
	for rest := text; len(rest) > 0; {
		if l.afterCR && rest[0] == '\n' {
			rest = rest[1:]
		}
		var run []byte
		run, rest, l.afterCR = bytes.Cut(rest, []byte{'\r'})
		n += copy(text[n:], run)
		if l.afterCR {
			text[n] = '\n'
			n++
		}
	}
	return n
}

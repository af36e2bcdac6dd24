package text

import (
	"bytes"
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/textfile"
)

// A scanner yields the lines that matter, and makes errors that say where.
type scanner struct {
	name   string
	stream *pack.Stream
	lines  *textfile.Lines
	// overlong is set once a line of data was too long to be read whole.
	overlong bool
	// idle counts the bytes of the blank lines and comments since the last line of
	// data, and so is 0 just after one.
	idle int
}

type numberedLine struct {
	text   string
	number int
}

func newScanner(f *pack.File) (*scanner, error) {
	stream, err := f.Open()
	if err != nil {
		return nil, err
	}
	return &scanner{name: f.Name, stream: stream, lines: textfile.NewLines(stream)}, nil
}

// mostIdle stops a compression bomb that is packed too loosely for [pack.MaxRatio].
const mostIdle = 16 << 20

// nextFilled returns the next line that is not blank.
func (s *scanner) nextFilled() ([]byte, bool) {
	for !s.overlong && s.idle <= mostIdle {
		line, ok := s.lines.Next()
		if !ok {
			break
		}
		if bytes.IndexByte(line, noBreakSpace[1]) >= 0 {
			line = bytes.ReplaceAll(line, []byte(noBreakSpace), []byte(" "))
		}
		if s.lines.Cut() && !bytes.ContainsAny(line, commentMarks) {
			s.overlong = true
			break
		}
		content := skipSpace(line)
		s.idle += len(line) + 1
		if len(content) == 0 {
			continue
		}
		if c := content[0]; c != '%' && c != '#' {
			s.idle = 0
		}
		return line, true
	}
	return nil, false
}

// nextData returns the next line that is neither blank nor a comment.
func (s *scanner) nextData() ([]byte, bool) {
	for {
		if line, ok := s.nextFilled(); !ok || s.idle == 0 {
			return line, ok
		}
	}
}

// err returns the reason, if any, that the lines ended before the file did.
func (s *scanner) err() error {
	if s.overlong {
		return s.errorf("the line is longer than %d bytes; write one entry a line", s.lines.Longest())
	}
	if s.idle > mostIdle {
		return s.errorf("over %s of blank lines and comments follow one another, as in a compression bomb; remove them", humanize.IBytes(mostIdle))
	}
	if err := s.lines.Err(); err != nil {
		return s.errorAt(s.lines.Number()+1, "%w", err)
	}
	return nil
}

// endedEarly is the error for a line that should have come and did not.
func (s *scanner) endedEarly(format string, args ...any) error {
	if err := s.err(); err != nil {
		return err
	}
	return s.errorf(format, args...)
}

func (s *scanner) errorf(format string, args ...any) error {
	return s.errorAt(s.lines.Number(), format, args...)
}

func (s *scanner) errorAt(line int, format string, args ...any) error {
	return array.At(s.where(line), fmt.Errorf(format, args...))
}

func (s *scanner) where(line int) string { return fmt.Sprintf("%s:%d", s.name, max(line, 1)) }

const (
	commentMarks = "%#"
	noBreakSpace = "\u00a0" // in text pasted from a web page
)

func isComment(line []byte) bool {
	line = skipSpace(line)
	return len(line) > 0 && (line[0] == '%' || line[0] == '#')
}

// isSpace includes the Ctrl-Z with which DOS programs end a file.
func isSpace(c byte) bool {
	return c <= ' ' && (c == ' ' || c == '\t' || c == '\v' || c == '\f' || c == 0x1a)
}

func skipSpace(text []byte) []byte {
	for len(text) > 0 && isSpace(text[0]) {
		text = text[1:]
	}
	return text
}

// appendFields appends the words of a line, up to any comment, to dst. Unlike
// bytes.Fields it need not allocate.
func appendFields(dst [][]byte, line []byte) [][]byte {
	for {
		line = skipSpace(line)
		if len(line) == 0 || isComment(line) {
			return dst
		}
		end := 1
		for end < len(line) && !isSpace(line[end]) {
			end++
		}
		dst, line = append(dst, line[:end]), line[end:]
	}
}

// Package textfile reads text as people's editors and operating systems save
// it: with or without a byte-order mark, in UTF-16 or UTF-32, and with LF, CRLF
// or CR at the ends of lines.
package textfile

import (
	"bufio"
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var byteOrderMark = []byte("\uFEFF")

// decode returns r without byte-order marks, and as UTF-8 if it is in a wide
// encoding. Other bytes pass untouched: a decoder would only slow down
// gigabytes of ASCII digits.
func decode(r io.Reader) io.Reader {
	text := bufio.NewReader(&stickyReader{r: r})
	head, _ := text.Peek(4) // an error comes back with the next read
	if wide := wideEncoding(head); wide != nil {
		text = bufio.NewReader(wide.NewDecoder().Reader(text))
	}
	// A file that was converted twice has two marks.
	for {
		head, _ = text.Peek(len(byteOrderMark))
		if !bytes.Equal(head, byteOrderMark) {
			return text
		}
		_, _ = text.Discard(len(byteOrderMark)) // cannot fail after Peek
	}
}

// wideEncoding recognises UTF-16 and UTF-32 by their marks, or else by the zero
// bytes that pad ASCII characters. It returns nil for any other text.
func wideEncoding(head []byte) encoding.Encoding {
	if len(head) < 2 {
		return nil
	}
	shape := make([]byte, len(head))
	for k, c := range head {
		shape[k] = '0' + min(c, 1)
	}
	switch start := string(head); {
	case start == "\xff\xfe\x00\x00", string(shape) == "1000":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case start == "\x00\x00\xfe\xff", string(shape) == "0001":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case start[:2] == "\xff\xfe", string(shape) == "1010":
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case start[:2] == "\xfe\xff", string(shape) == "0101":
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// String returns a line as valid UTF-8. A line that is not UTF-8 already is
// taken to be Windows-1252, which includes the letters of Latin-1.
func String(line []byte) string {
	if !utf8.Valid(line) {
		line, _ = charmap.Windows1252.NewDecoder().Bytes(line) // every byte decodes
	}
	return string(line)
}

// A stickyReader repeats its first error, which a Peek would otherwise use up.
type stickyReader struct {
	r   io.Reader
	err error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}

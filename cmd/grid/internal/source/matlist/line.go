package matlist

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

// ParseLine parses one line, which must name a matrix. It leaves Dir and Where
// empty.
func ParseLine(line string) (Item, error) {
	item, _, err := parseLine(line)
	if err == nil && item.Target == "" {
		err = fmt.Errorf("%q names no matrix", line)
	}
	return item, err
}

// parseLine returns an empty Target for a blank line or a comment.
func parseLine(line string) (item Item, comment string, err error) {
	line = trim(line)
	if line == "" || line[0] == '#' {
		return Item{}, line, nil
	}
	if m := option.FindStringSubmatch(line); m != nil && isOption(m[1]) {
		return Item{}, "", fmt.Errorf("%s= must follow a matrix on the same line", m[1])
	}
	if item.Target, line, err = cutValue(line); err != nil {
		return Item{}, "", err
	}
	if item.Target == "" {
		return Item{}, "", errors.New("the name between the quotes is empty")
	}
	for line != "" && line[0] != '#' {
		if line, err = item.cutOption(line); err != nil {
			return Item{}, "", err
		}
	}
	return item, line, nil
}

// option matches the start of "name=value". A colon also counts after sha256,
// as other tools print checksums that way.
var option = regexp.MustCompile(`^(?:(-*[A-Za-z][\w-]*)[\s\p{Z}]*=|(?i:sha256):)`)

func isOption(name string) bool {
	return strings.EqualFold(name, "sha256") || strings.EqualFold(name, "rhs")
}

var checksum = regexp.MustCompile(`^[0-9a-f]{64}$`)

// cutOption records the option at the start of text and returns what follows.
func (item *Item) cutOption(text string) (rest string, err error) {
	m := option.FindStringSubmatch(text)
	switch {
	case m == nil || m[1] == "":
		return "", fmt.Errorf("expected sha256=, rhs= or a comment, but found %.80q", text)
	case !isOption(m[1]):
		return "", fmt.Errorf("unknown option %.80q; the options are sha256= and rhs=, and a path that holds a word like this needs double quotes", m[1]+"=")
	}
	name, field := strings.ToLower(m[1]), &item.RHS
	if name == "sha256" {
		field = &item.SHA256
	}
	if *field != "" {
		return "", fmt.Errorf("%s= is given twice", name)
	}
	if *field, rest, err = cutValue(text[len(m[0]):]); err != nil {
		return "", err
	}
	if *field == "" {
		return "", fmt.Errorf("%s= has no value", name)
	}
	item.SHA256 = strings.ToLower(item.SHA256)
	if item.SHA256 != "" && item.SHA256 != NoChecksum && !checksum.MatchString(item.SHA256) {
		return "", fmt.Errorf("sha256= needs 64 hexadecimal digits or %s, but has the %d characters %.80q", NoChecksum, len([]rune(item.SHA256)), item.SHA256)
	}
	return rest, nil
}

// closingQuote includes the curly pair that word processors put in.
var closingQuote = map[string]string{`"`: `"`, "“": "”"}

// cutValue splits off a name or path: what lies between double quotes, or else
// everything up to the next option or comment. A backslash escapes nothing, so
// that Windows paths can be pasted in.
func cutValue(text string) (value, rest string, err error) {
	value, rest = cutBare(text)
	for opening, closing := range closingQuote {
		if inner, quoted := strings.CutPrefix(trim(text), opening); quoted {
			var closed bool
			if value, rest, closed = strings.Cut(inner, closing); !closed {
				return "", "", errors.New("the closing double quote is missing")
			}
		}
	}
	if strings.ContainsFunc(value, func(c rune) bool { return unicode.IsControl(c) && c != '\t' }) {
		return "", "", fmt.Errorf("%.40q holds a control character; a list is plain text", value)
	}
	return value, trim(rest), nil
}

func cutBare(text string) (value, rest string) {
	afterSpace := false
	for k, c := range text {
		if afterSpace && !isSpace(c) && (c == '#' || option.MatchString(text[k:])) {
			return trim(text[:k]), text[k:]
		}
		afterSpace = isSpace(c)
	}
	return trim(text), ""
}

// isSpace includes what cannot be seen: a zero-width space pasted from a web
// page, the byte-order mark of a second file joined on, and DOS's final Ctrl-Z.
func isSpace(c rune) bool {
	return unicode.IsSpace(c) || c == '\u200B' || c == '\uFEFF' || c == 0x1a
}

func trim(text string) string { return strings.TrimFunc(text, isSpace) }

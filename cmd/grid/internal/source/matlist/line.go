package matlist

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pcgsgrid/pcgsgrid/internal/structure"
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
	// A line that starts with another option may be a path, such as var=3/A.mtx.
	if m := option.FindStringSubmatch(line); m != nil && (strings.EqualFold(m[1], "rhs") || strings.EqualFold(m[1], "sha256")) {
		return Item{}, "", fmt.Errorf("%s= must follow a matrix on the same line", m[1])
	}
	if item.Target, line, err = cutValue(line); err != nil {
		return Item{}, "", err
	}
	if item.Target == "" {
		return Item{}, "", errors.New("the name between the quotes is empty")
	}
	if comment, err = item.cutOptions(line); err != nil {
		return Item{}, "", err
	}
	return item, comment, nil
}

// option matches the start of "name=value". A colon also counts after sha256,
// as other tools print checksums that way.
var option = regexp.MustCompile(`^(?:(-*[A-Za-z][\w-]*)[\s\p{Z}]*=|(?i:sha256):)`)

// IsOption reports whether a word, in any letter case, is the name of an option.
func IsOption(name string) bool {
	return slices.Contains([]string{"sha256", "rhs", "column", "var", "rhsvar", "symmetric", "block", "coords", "modes", "fields", "null", "pmat"}, strings.ToLower(name))
}

const optionNames = "rhs=, column=, var=, rhsvar=, symmetric=, sha256=, block=, coords=, modes=, fields=, null= and pmat="

// SetAll records the options in text, which is the rest of a line.
func (item *Item) SetAll(text string) error {
	_, err := item.cutOptions(text)
	return err
}

// cutOptions records the options at the start of text, and returns any comment after them.
func (item *Item) cutOptions(text string) (comment string, err error) {
	for text != "" && text[0] != '#' {
		m := option.FindStringSubmatch(text)
		switch {
		case m == nil || m[1] == "":
			return "", fmt.Errorf("expected sha256=, rhs=, another option or a comment, but found %.80q", text)
		case !IsOption(m[1]):
			return "", fmt.Errorf("unknown option %.80q; the options are %s, and a path that holds a word like this needs double quotes", m[1]+"=", optionNames)
		}
		var value string
		if value, text, err = cutValue(text[len(m[0]):]); err == nil {
			err = item.Set(m[1], value)
		}
		if err != nil {
			return "", err
		}
	}
	return text, nil
}

var checksum = regexp.MustCompile(`^[0-9a-f]{64}$`)

var symmetries = map[string]string{"yes": "yes", "true": "yes", "no": "no", "false": "no", "hermitian": "hermitian"}

// Set records one option, for whose name [IsOption] holds.
func (item *Item) Set(name, value string) error {
	name = strings.ToLower(name)
	field := map[string]*string{
		"sha256": &item.SHA256, "rhs": &item.RHS, "var": &item.Variable, "rhsvar": &item.RHSVariable, "symmetric": &item.Symmetric,
		"coords": &item.Coords, "modes": &item.Modes, "fields": &item.Fields, "null": &item.Null, "pmat": &item.Pmat,
	}[name]
	switch {
	case field != nil && *field != "", name == "column" && item.Column != 0, name == "block" && item.Block != 0:
		return fmt.Errorf("%s= is given twice", name)
	case value == "":
		return fmt.Errorf("%s= has no value", name)
	case name == "column":
		if item.Column, _ = strconv.Atoi(value); item.Column < 1 {
			return fmt.Errorf("column= counts from 1, and cannot be %.40q", value)
		}
		return nil
	case name == "block":
		item.Block, _ = strconv.Atoi(value)
		if item.Block < 1 || item.Block > structure.Most {
			return fmt.Errorf("block= is the number of unknowns at a node, from 1 to %d, and cannot be %.40q", structure.Most, value)
		}
		return nil
	case name == "symmetric":
		word, ok := symmetries[strings.ToLower(value)]
		if !ok {
			return fmt.Errorf("symmetric= is yes, no or hermitian, and cannot be %.40q", value)
		}
		value = word
	case name == "sha256":
		if value = strings.ToLower(value); value != NoChecksum && !checksum.MatchString(value) {
			return fmt.Errorf("sha256= needs 64 hexadecimal digits or %s, but has the %d characters %.80q", NoChecksum, len([]rune(value)), value)
		}
	}
	*field = value
	return nil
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

package text

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/textfile"
)

// A fortranFormat is a list of edit descriptors, such as (1X,3(1P,E24.16)).
type fortranFormat struct {
	text string
	// When a format runs out, Fortran starts a new line at its last outermost
	// group, or at its beginning if it has none. So the first line may differ.
	first, later []fortranField
	widest       int
}

// A fortranField is the place of one number on a line.
type fortranField struct {
	start, end int // with any blanks that nX puts before it
	decimals   int // the places implied in a number with no point
	scale      int // kP: a number with no exponent is 10ᵏ times its value
}

// descriptor matches kP, nX, the opening of a group, or a repeated field.
var descriptor = regexp.MustCompile(`^(?:([-+]?\d{1,2})P|(\d{0,3})(X)|(\d{0,4})(?:(\()|(I|ES|EN|[EDFG])(\d{1,3})(?:\.(\d{1,3})(?:E\d)?)?))`)

func parseFormat(text string) (fortranFormat, error) {
	f := fortranFormat{text: strings.ToUpper(strings.Join(strings.Fields(text), ""))}
	var first, later formatLine
	_, ok := first.list(f.text[1:], 0)
	later.scale = first.scale
	if ok && first.lastGroup != "" {
		_, ok = later.list(first.lastGroup, 0)
	} else if ok {
		_, ok = later.list(f.text[1:], 0)
	}
	if !ok || len(later.fields) == 0 {
		return f, fmt.Errorf("the Fortran format %s is not supported; use the fields I, E, D, F or G, with nX, kP and groups, as in (10I8) or (1X,3(1P,D24.15))", array.Quote(text))
	}
	f.first, f.later = first.fields, later.fields
	for _, field := range f.first {
		f.widest = max(f.widest, field.end-field.start)
	}
	return f, nil
}

// A formatLine lays out one line as Fortran would.
type formatLine struct {
	fields             []fortranField
	end, column, scale int // the end of the last field, and where the next starts
	steps              int
	lastGroup          string // the format from its last outermost group on
}

// list lays out descriptors up to a closing bracket, and returns what follows that.
func (l *formatLine) list(text string, depth int) (rest string, ok bool) {
	const deepest = 8
	for l.steps++; l.steps < textfile.MaxLine && depth < deepest; l.steps++ {
		text = strings.TrimPrefix(text, ",")
		if rest, ok := strings.CutPrefix(text, ")"); ok {
			return rest, true
		}
		m := descriptor.FindStringSubmatch(text)
		if m == nil {
			break
		}
		number := func(group int) int {
			n, _ := strconv.Atoi(m[group]) // 0 for a part that is absent
			return n
		}
		rest = text[len(m[0]):]
		switch {
		case m[1] != "":
			l.scale = number(1)
		case m[3] != "":
			l.column += max(number(2), 1)
		case m[5] != "":
			if depth == 0 {
				l.lastGroup = text
			}
			for range max(number(4), 1) {
				rest, ok = l.list(text[len(m[0]):], depth+1)
				if !ok {
					return "", false
				}
			}
		default:
			for range max(number(4), 1) {
				l.add(m[6] == "I", number(7), number(8))
			}
		}
		text = rest
	}
	return "", false
}

func (l *formatLine) add(isInteger bool, width, decimals int) {
	l.steps, l.column = l.steps+1, l.column+width
	field := fortranField{start: l.end, end: l.column}
	if !isInteger {
		field.decimals, field.scale = decimals, l.scale
	}
	l.fields, l.end = append(l.fields, field), l.column
}

// splitFormats returns the outermost bracketed groups of a line.
func splitFormats(line string) []string {
	var formats []string
	depth, start := 0, 0
	for k, c := range line {
		switch {
		case c == '(':
			depth++
			if depth == 1 {
				start = k
			}
		case c == ')' && depth > 0:
			depth--
			if depth == 0 {
				formats = append(formats, line[start:k+1])
			}
		}
	}
	return formats
}

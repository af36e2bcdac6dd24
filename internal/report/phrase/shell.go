package phrase

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
)

var plain = regexp.MustCompile(`^[\w@%+:,./-][\w@%+=:,./-]*$`)

// Command joins words so that a POSIX shell reads them back unchanged. It has no control
// character, which a terminal or a page would not pass on.
func Command(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = quote(word)
	}
	return strings.Join(quoted, " ")
}

func quote(word string) string {
	switch {
	case plain.MatchString(word):
		return word
	case Printable(word) == word:
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	case strings.HasSuffix(word, "\n"): // $(…) would drop it, and dash has no $'\n'; a newline is the third character of IFS
		return quote(word[:len(word)-1]) + `"${IFS#??}"`
	}
	return `"$(printf -- '` + escaped(word) + `')"`
}

// escaped returns a format from which printf makes the word.
func escaped(word string) string {
	var text strings.Builder
	for word != "" {
		_, size := utf8.DecodeRuneInString(word)
		switch c := word[:size]; {
		case c == "\t":
			text.WriteString(`\t`)
		case c == "\n":
			text.WriteString(`\n`)
		case Printable(c) != c || strings.ContainsAny(c, `\'%`):
			for _, b := range []byte(c) {
				fmt.Fprintf(&text, `\%03o`, b)
			}
		default:
			text.WriteString(c)
		}
		word = word[size:]
	}
	return text.String()
}

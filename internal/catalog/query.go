package catalog

import (
	"errors"
	"fmt"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// QueryPrefix starts a query, as in ss:kind=circuit:n=1000..20000.
const QueryPrefix = "ss:"

// A Query selects the solvable matrices that meet all its conditions. Those are real unless it
// asks for complex ones, so that a stored list keeps its rows.
type Query struct {
	conditions []condition
	among      scalars
}

// scalars say which matrices a query is among.
type scalars struct {
	real, complex bool
	name          string
}

var scalarsByWord = map[string]scalars{"no": {true, false, "real matrices"}, "yes": {false, true, "complex matrices"}, "any": {true, true, "real or complex matrices"}}

// Among names the matrices that the query selects from, as in "real matrices".
func (q Query) Among() string { return q.among.name }

type condition func(Record) bool

// keys are what a query can ask about.
var keys = map[string]func(value string) (condition, error){
	"kind":     kindCondition,
	"group":    nameCondition(func(r Record) string { return r.Group }),
	"name":     nameCondition(func(r Record) string { return r.Name }),
	"n":        countCondition(func(r Record) int64 { return r.Rows }),
	"entries":  countCondition(func(r Record) int64 { return r.Entries }),
	"symmetry": shareCondition(func(r Record) float64 { return r.Symmetry }),
	"pattern":  shareCondition(func(r Record) float64 { return r.PatternSymmetry }),
	"definite": definiteCondition,
}

// synonyms are the words that the collection's site and MATLAB use.
var synonyms = map[string]string{"rows": "n", "nnz": "entries", "symmetric": "symmetry", "posdef": "definite", "spd": "definite"}

// ParseQuery parses the prefix and then conditions of the form key=value, joined by colons.
func ParseQuery(text string) (Query, error) {
	q := Query{among: scalarsByWord["no"]}
	for part := range strings.SplitSeq(strings.TrimPrefix(text, QueryPrefix), ":") {
		key, value, _ := strings.Cut(strings.ToLower(part), "=")
		key, value = strings.TrimSpace(key), strings.TrimSpace(value)
		if known, ok := synonyms[key]; ok {
			key = known
		}
		if key == "complex" {
			var ok bool
			q.among, ok = scalarsByWord[strings.NewReplacer("true", "yes", "false", "no").Replace(value)]
			if !ok {
				return Query{}, fmt.Errorf("%.40q: expected yes, no or any", part)
			}
			continue
		}
		parse, ok := keys[key]
		if !ok {
			return Query{}, fmt.Errorf("%.40q is no condition of a query; the keys are kind, group, name, n, entries, symmetry, pattern, definite and complex, as in ss:kind=circuit:n=1000..20000", part)
		}
		c, err := condition(nil), errors.New("it needs a value")
		if value != "" {
			c, err = parse(value)
		}
		if err != nil {
			return Query{}, fmt.Errorf("%.40q: %w", part, err)
		}
		q.conditions = append(q.conditions, c)
	}
	return q, nil
}

// Select returns the matrices of a query in the order of the index, which is that
// in which they joined the collection.
func (x *Index) Select(q Query) (selected []Record) {
	for _, r := range x.Records {
		isAmong := r.Real && q.among.real || !r.Real && q.among.complex
		if r.Solvable() && isAmong && !slices.ContainsFunc(q.conditions, func(c condition) bool { return !c(r) }) {
			selected = append(selected, r)
		}
	}
	return selected
}

func alternatives(value string) ([]string, error) {
	words := strings.Split(value, ",")
	for k := range words {
		if words[k] = strings.TrimSpace(words[k]); words[k] == "" {
			return nil, errors.New("one of its alternatives is empty")
		}
	}
	return words, nil
}

// spaced lets kind=fluid-dynamics do without quotes.
var spaced = strings.NewReplacer("-", " ", "_", " ")

// kindCondition matches from the start of a word, so that "directed" does not
// select the undirected graphs.
func kindCondition(value string) (condition, error) {
	words, err := alternatives(spaced.Replace(value))
	return func(r Record) bool {
		kind := " " + spaced.Replace(strings.ToLower(r.Kind))
		return slices.ContainsFunc(words, func(w string) bool { return strings.Contains(kind, " "+w) || strings.Contains(kind, "/"+w) })
	}, err
}

func nameCondition(field func(Record) string) func(string) (condition, error) {
	return func(value string) (condition, error) {
		patterns, err := alternatives(value)
		for _, p := range patterns {
			if _, bad := path.Match(p, ""); bad != nil {
				err = errors.New("the pattern is malformed; * stands for any letters, and ? for one")
			}
		}
		return func(r Record) bool {
			return slices.ContainsFunc(patterns, func(p string) bool {
				ok, _ := path.Match(p, strings.ToLower(field(r))) // checked above
				return ok
			})
		}, err
	}
}

func countCondition(field func(Record) int64) func(string) (condition, error) {
	return func(value string) (condition, error) {
		least, most, ok := parseRange(value, parseCount)
		if !ok {
			return nil, errors.New("expected a whole number or a rising range, such as 1M.., ..2e4 or 1000..20000")
		}
		return func(r Record) bool { return least <= float64(field(r)) && float64(field(r)) <= most }, nil
	}
}

func shareCondition(field func(Record) float64) func(string) (condition, error) {
	return func(value string) (condition, error) {
		if want, ok := answers[value]; ok {
			return func(r Record) bool { return field(r) >= 0 && (field(r) == 1) == want }, nil
		}
		least, most, ok := parseRange(value, func(text string) (float64, bool) {
			v, err := strconv.ParseFloat(text, 64)
			return v, err == nil && 0 <= v && v <= 1
		})
		if !ok {
			return nil, errors.New("expected yes, no, or a rising range within 0 to 1, such as 0.5..0.99")
		}
		return func(r Record) bool { return least <= field(r) && field(r) <= most }, nil
	}
}

var answers = map[string]bool{"yes": true, "true": true, "no": false, "false": false}

func definiteCondition(value string) (condition, error) {
	want, ok := answers[value]
	if !ok {
		return nil, errors.New("expected yes or no")
	}
	return func(r Record) bool { return r.Definite == want }, nil
}

// parseRange parses one number, or two around "..", of which either may be absent.
func parseRange(text string, parse func(string) (float64, bool)) (least, most float64, ok bool) {
	low, high, isRange := strings.Cut(text, "..")
	if !isRange {
		high = low
	}
	least, most, ok = 0, math.Inf(1), text != ".." && !strings.Contains(text, "...")
	if low = strings.TrimSpace(low); low != "" && ok {
		least, ok = parse(low)
	}
	if high = strings.TrimSpace(high); high != "" && ok {
		most, ok = parse(high)
	}
	return least, most, ok && least <= most
}

var (
	countPattern = regexp.MustCompile(`^(\d+|\d{1,3}(?:[,_]\d{3})+)(?:(\.\d+)?(k|m|e\+?\d{1,2}))?$`)
	exponents    = strings.NewReplacer(",", "", "_", "", "k", "e3", "m", "e6")
)

// parseCount takes 20000, 20,000, 20k and 2e4, but not 20.000, which may be twenty.
func parseCount(text string) (float64, bool) {
	v, err := strconv.ParseFloat(exponents.Replace(text), 64)
	return v, err == nil && countPattern.MatchString(text) && v == math.Trunc(v)
}

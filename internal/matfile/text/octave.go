package text

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

// Octave's text format gives each variable as comments of the form "# key: value", starting
// with its name and its type, and then its values. Those of a struct or a cell are variables again.
var (
	octaveStart   = regexp.MustCompile(`^(# Created by Octave|(#.*\s+)*# name: .*\s+# type: )`)
	octaveKeyword = regexp.MustCompile(`^# (name|type|rows|columns|nnz|ndims|length): *(.*?)\s*$`)
	octaveNumeric = regexp.MustCompile(`^(sparse |float |u?int\d+ )?(complex |bool )?(diagonal )?(matrix|scalar)$`)
)

// An octaveVariable is what the comments say of one.
type octaveVariable struct {
	name, kind         string
	line, lastComment  int
	rows, cols, stored int64
	length             int64
	// dimensions is 0 unless a line of sizes follows the comments, and then the values by columns.
	dimensions int64
	hasSizes   bool
}

// An octaveParent is a variable whose members are still to come.
type octaveParent struct {
	prefix  string // that of their names, or "" if they are passed over
	members int64
}

type octaveLister struct {
	file    *pack.File
	limits  array.Limits
	s       *scanner
	parents []octaveParent
	arrays  []array.Array
}

// listOctave returns the numeric variables, and the numeric fields of structs under names such as model.K.
func listOctave(f *pack.File, limits array.Limits) ([]array.Array, error) {
	s, err := newScanner(f)
	if err != nil {
		return nil, err
	}
	l := &octaveLister{file: f, limits: limits, s: s}
	var v octaveVariable
	for line, ok := s.lines.Next(); ok; line, ok = s.lines.Next() { // a line of values may have any length
		if bytes.HasPrefix(line, []byte("# name:")) {
			if err := l.add(v); err != nil {
				return nil, err
			}
			v = octaveVariable{line: s.lines.Number(), rows: 1, cols: 1}
		}
		if err := l.take(&v, line); err != nil {
			return nil, err
		}
	}
	if err := s.err(); err != nil {
		return nil, err
	}
	err = l.add(v)
	return l.arrays, err
}

// take enters in v what a line says of it.
func (l *octaveLister) take(v *octaveVariable, line []byte) error {
	if v.dimensions > 0 && !v.hasSizes && !isComment(line) {
		sizes, ok := parseCounts(appendFields(nil, line))
		if !ok || len(sizes) < 2 {
			return l.s.errorf("expected the %d sizes of %s, but found %s", v.dimensions, array.Quote(v.name), array.Quote(line))
		}
		v.rows, v.cols, v.hasSizes, v.lastComment = sizes[0], array.Product(sizes[1:]...), true, l.s.lines.Number()
	}
	if !isComment(line) {
		return nil
	}
	m := octaveKeyword.FindSubmatch(line)
	if m == nil {
		return nil
	}
	v.lastComment = l.s.lines.Number()
	switch key, value := string(m[1]), string(m[2]); key {
	case "name":
		v.name = value
	case "type":
		v.kind = strings.TrimPrefix(value, "global ")
	default:
		count, ok := parseInteger(m[2])
		if !ok || count < 0 {
			return l.s.errorf("expected a count, but found %s", array.Quote(line))
		}
		*map[string]*int64{"rows": &v.rows, "columns": &v.cols, "nnz": &v.stored, "ndims": &v.dimensions, "length": &v.length}[key] = count
		if key == "rows" && l.limits.Filled().Rows >= count { // the zeros of a dense matrix pack tightly
			l.s.stream.Expect(2 * min(array.Product(count, count), l.limits.Filled().Entries))
		}
	}
	return nil
}

// add lists a variable once all its comments have been read.
func (l *octaveLister) add(v octaveVariable) error {
	const deepest = 32
	if v.line == 0 {
		return nil
	}
	if len(l.arrays) >= array.MaxArrays || len(l.parents) > deepest {
		return l.s.errorf("the file holds over %d variables, or structs more than %d deep; save the matrix to a file of its own", array.MaxArrays, deepest)
	}
	for len(l.parents) > 0 && l.parents[len(l.parents)-1].members == 0 {
		l.parents = l.parents[:len(l.parents)-1]
	}
	isListed := true
	if len(l.parents) > 0 {
		parent := &l.parents[len(l.parents)-1]
		parent.members--
		v.name, isListed = parent.prefix+v.name, parent.prefix != ""
	}
	switch {
	case v.kind == "scalar struct" && isListed:
		l.parents = append(l.parents, octaveParent{v.name + ".", v.length})
	case v.kind == "cell":
		l.parents = append(l.parents, octaveParent{"", array.Product(v.rows, v.cols)})
	case v.kind == "scalar struct", v.kind == "struct", v.kind == "class", v.kind == "function handle":
		l.parents = append(l.parents, octaveParent{"", v.length})
	case isListed && v.name != "" && v.dimensions <= 2 && octaveNumeric.MatchString(v.kind):
		l.arrays = append(l.arrays, v.describe(l.file))
	}
	return nil
}

func (v octaveVariable) is(word string) bool { return strings.Contains(v.kind, word) }

func (v octaveVariable) describe(f *pack.File) array.Array {
	a := array.Array{
		Name: v.name, Where: fmt.Sprintf("%s (%s)", f.Name, array.Printable(v.name)), Format: "Octave's text, " + v.kind,
		Rows: v.rows, Cols: v.cols, Entries: array.Product(v.rows, v.cols), Dense: !v.is("sparse"), Complex: v.is("complex"),
	}
	switch {
	case v.is("sparse"):
		a.Entries = v.stored
	case v.is("diagonal"):
		a.Entries = min(v.rows, v.cols)
	}
	if v.is("bool") {
		a.Refusal = array.ErrPattern
	}
	a.Each = func(sink array.Sink) error { return v.read(f, a.Entries, sink) }
	return a
}

// read passes on so many entries.
func (v octaveVariable) read(f *pack.File, entries int64, sink array.Sink) error {
	const bytesPerValue = 64
	s, err := newScanner(f)
	if err != nil {
		return err
	}
	s.stream.Expect(array.Product(entries, bytesPerValue))
	for more := true; more && s.lines.Number() < v.lastComment; {
		_, more = s.lines.Next()
	}
	s.lines.Allow(int(v.cols) * bytesPerValue)
	var fields [][]byte
	perEntry, done := 1, int64(0)
	if v.is("sparse") {
		perEntry = 3
	}
	for line, ok := s.nextFilled(); ok && !bytes.HasPrefix(line, []byte("# name:")); line, ok = s.nextFilled() {
		fields = appendFields(fields[:0], line)
		if len(fields)%perEntry != 0 {
			return misshapenEntry(s, line, len(fields), 2, 1)
		}
		for ; len(fields) > 0; fields, done = fields[perEntry:], done+1 {
			if done == entries {
				return s.errorf("more entries than declared: %s follows the %d of %s", array.Quote(line), entries, array.Quote(v.name))
			}
			if err := v.put(sink, done, fields[:perEntry]); err != nil {
				return s.errorf("%w", err)
			}
		}
	}
	if done < entries {
		return s.endedEarly("fewer entries than declared: %s has %d of its %d; the file may be cut short", array.Quote(v.name), done, entries)
	}
	for more := true; more; { // to the checksum of a compressed file
		_, more = s.lines.Next()
	}
	return s.err()
}

// put passes on the entry that comes kth in the file.
func (v octaveVariable) put(sink array.Sink, k int64, fields [][]byte) (err error) {
	var i, j int
	switch {
	case len(fields) == 3:
		i, err = parseIndex(fields[0], "row", v.rows)
		if err == nil {
			j, err = parseIndex(fields[1], "column", v.cols)
		}
	case v.is("diagonal"):
		i, j = int(k), int(k)
	case v.hasSizes:
		i, j = int(k%v.rows), int(k/v.rows)
	default:
		i, j = int(k/v.cols), int(k%v.cols)
	}
	if err != nil {
		return err
	}
	parts := fields[len(fields)-1:]
	if pair, ok := bytes.CutPrefix(parts[0], []byte("(")); ok && v.is("complex") && bytes.HasSuffix(pair, []byte(")")) {
		parts = bytes.SplitN(pair[:len(pair)-1], []byte(","), 2)
	}
	value, err := parseParts(parts)
	if err != nil {
		return err
	}
	return sink.Add(i, j, value)
}

package catalog

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// An Index is the collection's list of all its matrices, the file ssstats.csv.
type Index struct {
	// Date is that of the list's revision, as written.
	Date    string
	Records []Record
}

// A Record describes one matrix of the collection.
type Record struct {
	Group, Name, Kind string
	// Entries counts both triangles, and explicit zeros too.
	Rows, Cols, Entries int64
	// Binary marks a pattern, with no values.
	Real, Binary, Definite bool
	// The shares of the nonzeros off the diagonal whose mirror image is nonzero, and is equal.
	PatternSymmetry, Symmetry float64
}

// ID returns Group/Name.
func (r Record) ID() string { return r.Group + "/" + r.Name }

// Solvable reports whether the matrix is square, and has values.
func (r Record) Solvable() bool { return r.Rows == r.Cols && !r.Binary }

var namePattern = regexp.MustCompile(`^\w[\w.+-]{0,99}$`)

// MayBeName reports whether a word has the form of a group's or a matrix's name.
func MayBeName(word string) bool { return namePattern.MatchString(word) }

// ParseIndex parses the number of matrices, a date, and then a line for each.
func ParseIndex(data []byte) (*Index, error) {
	in := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(data, []byte("\uFEFF"))))
	in.FieldsPerRecord = -1
	lines, err := in.ReadAll()
	if err != nil || len(lines) < 2 {
		return nil, errNoIndex
	}
	count, err := strconv.Atoi(strings.TrimSpace(lines[0][0]))
	if err != nil {
		return nil, errNoIndex
	}
	if count != len(lines)-2 {
		return nil, fmt.Errorf("it declares %d matrices and lists %d; it may be cut short", count, len(lines)-2)
	}
	index := &Index{Date: strings.TrimSpace(lines[1][0])}
	for k, fields := range lines[2:] {
		r, ok := parseRecord(fields)
		if !ok {
			return nil, fmt.Errorf("matrix %d of its list is malformed: %.80q", k+1, strings.Join(fields, ","))
		}
		index.Records = append(index.Records, r)
	}
	return index, nil
}

var errNoIndex = errors.New("it is not the collection's index, which starts with the number of matrices and a date")

// parseRecord takes the group, name, rows, columns and nonzeros; whether the matrix
// is real, binary, from a 2D or 3D mesh, and positive definite; the symmetry of its
// pattern and of its values; its kind; and in newer lists, its entries.
func parseRecord(fields []string) (r Record, ok bool) {
	if len(fields) < 12 {
		return r, false
	}
	for k := range fields {
		fields[k] = strings.TrimSpace(fields[k])
	}
	ok = MayBeName(fields[0]) && MayBeName(fields[1])
	count := func(k int) int64 {
		n, err := strconv.ParseInt(fields[k], 10, 64)
		ok = ok && err == nil && n >= 0
		return n
	}
	// The collection writes −1 for what it has not computed.
	number := func(k int) float64 {
		v, err := strconv.ParseFloat(fields[k], 64)
		ok = ok && err == nil && -2 <= v && v <= 1
		return v
	}
	r = Record{
		Group: fields[0], Name: fields[1], Rows: count(2), Cols: count(3), Entries: count(4),
		Real: number(5) == 1, Binary: number(6) == 1, Definite: number(8) == 1,
		PatternSymmetry: number(9), Symmetry: number(10), Kind: fields[11],
	}
	if len(fields) > 12 {
		r.Entries = count(12)
	}
	return r, ok
}

// Lookup returns the matrices that have the given Group/Name, or the given name in any group.
func (x *Index) Lookup(name string) (found []Record) {
	for _, r := range x.Records {
		if r.Name == name || strings.HasSuffix(name, r.Name) && r.ID() == name {
			found = append(found, r)
		}
	}
	return found
}

// Nearest is the package's [Nearest] among all the names of the index.
func (x *Index) Nearest(name string) (string, bool) {
	var names []string
	for _, r := range x.Records {
		names = append(names, r.Name)
	}
	return nearest(name, names)
}

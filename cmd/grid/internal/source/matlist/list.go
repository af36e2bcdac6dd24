// Package matlist parses lists of matrices such as matrices.txt. It knows only
// the syntax: what a target names is for its caller to find out.
package matlist

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/textfile"
)

// NoChecksum is the [Item.SHA256] that turns the check off.
const NoChecksum = "none"

// Included is the value of rhs=, or of a word for side data, for what comes with the matrix.
const Included = "included"

// An Item is one line of a list.
type Item struct {
	// Target is a name, a Group/Name, a path, a query or a generated problem, as written.
	Target string
	// SHA256 is 64 lower-case hexadecimal digits, [NoChecksum], or empty.
	SHA256 string
	// RHS is the path of a right-hand side as written, [Included], or empty.
	RHS string
	// Variable and RHSVariable name A and b in a file of several arrays, or are empty.
	Variable, RHSVariable string
	// Column picks one of several right-hand sides, counted from 1, or is 0.
	Column int
	// Symmetric is "yes", "no", "hermitian" or empty.
	Symmetric string
	// Block is the number of unknowns at a node, or 0.
	Block int
	// Coords, Modes, Fields, Null and Pmat are the values of those words as written, or empty.
	Coords, Modes, Fields, Null, Pmat string
	// Dir is the folder that relative paths start from.
	Dir string
	// Where is "file:line", for messages.
	Where string
}

// Read parses the list in a file.
func Read(path string) ([]Item, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the list: %w", err)
	}
	defer func() { _ = f.Close() }() // it was only read
	return parse(f, path)
}

// Parse parses a list that came from path. A list with no matrix is an error.
func Parse(data []byte, path string) ([]Item, error) {
	return parse(bytes.NewReader(data), path)
}

func parse(r io.Reader, path string) ([]Item, error) {
	var items []Item
	lines := textfile.NewLines(r)
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		where := fmt.Sprintf("%s:%d", path, lines.Number())
		item, comment, err := parseLine(textfile.String(line))
		switch {
		case bytes.HasPrefix(bytes.ToLower(line), []byte("%%matrixmarket")):
			err = errors.New("this is a matrix, not a list of matrices; give it as an argument, without --list")
		case lines.Cut() && comment == "":
			err = fmt.Errorf("the line is longer than %d bytes; write one matrix a line", textfile.MaxLine)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", where, err)
		}
		if item.Target != "" {
			item.Dir, item.Where = filepath.Dir(path), where
			items = append(items, item)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("cannot read the list: %w", err)
	}
	if len(items) == 0 {
		return nil, fmt.Errorf("%s: the list names no matrix; write one name or path a line", path)
	}
	return items, nil
}

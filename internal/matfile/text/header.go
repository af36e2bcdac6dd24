// Package text reads the formats that are text: Matrix Market with the extensions
// of Lis and AMGX, Harwell-Boeing and Rutherford-Boeing, those of Octave, hypre
// and Abaqus, and bare tables of numbers.
package text

import (
	"bytes"
	"cmp"
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/textfile"
)

// A header is what a file declares before its entries.
type header struct {
	format     string
	symmetry   array.Symmetry
	isComplex  bool
	rows, cols int64
	stored     int64 // the entries in the file
	apart      int64 // and those of a diagonal that follows them
	block      int64 // the order of the square blocks that a comment states, or 0
	sizeLine   int
	// dense says that the file lists every position, so that a zero in it is
	// no part of a sparsity pattern.
	dense     bool
	auxiliary bool
	// read reads the rest of the file.
	read func(*body) error
	rhs  *includedRHS // nil if none follows the entries
}

type includedRHS struct {
	cols, stored int64 // stored is 0 for full columns
	refusal      error
	// read stands in for the header's, and gives the right-hand sides to sink.
	read func(m *body, sink array.Sink) error
}

// checkSquare refuses a size that has no triangle to mirror.
func (h header) checkSquare(s *scanner) error {
	if h.symmetry.Mirrors() && h.rows != h.cols {
		return s.errorf("the matrix is %d×%d, not square, so it cannot be %s", h.rows, h.cols, h.symmetry)
	}
	return nil
}

// expanded bounds the entries once the missing triangle is filled in.
func (h header) expanded() int64 {
	entries := h.stored
	switch {
	case h.dense:
		return array.Product(h.rows, h.cols)
	case h.symmetry.Mirrors():
		entries = array.Product(2, h.stored)
	}
	return entries + min(h.apart, math.MaxInt64-entries)
}

// List returns the matrix of a file, and the right-hand sides that follow it.
// A length above 0 says that a vector so long is wanted, which a bare table of
// numbers does not say itself.
func List(f *pack.File, limits array.Limits, length int) ([]array.Array, error) {
	switch head := decodedHead(f); {
	case octaveStart.Match(head):
		return listOctave(f, limits)
	case bytes.HasPrefix(head, []byte(lisVectorMark)):
		return listLisVector(f)
	case loadsStart.Match(head):
		return listLoads(f, limits, length)
	}
	s, h, err := readHeader(f)
	if err != nil {
		return nil, err
	}
	if h.read == nil {
		a, err := listTable(f, limits.Filled(), length)
		return []array.Array{a}, err
	}
	// The first reading goes on from the header. A later one starts again.
	start := func(sink array.Sink) (*body, error) {
		m := &body{header: h, file: f, s: s, sink: sink}
		var err error
		if s == nil {
			m.s, _, err = readHeader(f)
		}
		s = nil
		return m, err
	}
	a := array.Array{
		Where: s.where(h.sizeLine), Format: h.format + ", " + string(h.symmetry),
		Rows: h.rows, Cols: h.cols, Entries: h.expanded(), Symmetry: h.symmetry, Complex: h.isComplex, Dense: h.dense, Block: h.block,
		Each: func(sink array.Sink) error {
			m, err := start(sink)
			if err != nil {
				return err
			}
			return h.read(m)
		},
	}
	if h.auxiliary {
		a.Role = array.Auxiliary
	}
	if h.rhs == nil {
		return []array.Array{a}, nil
	}
	return []array.Array{a, {
		Where: a.Where, Format: a.Format, Role: array.RHS, Of: []string{""}, Complex: h.isComplex, Refusal: cmp.Or(h.rhs.refusal, limits.Check(a)),
		Rows: h.rows, Cols: h.rhs.cols, Entries: cmp.Or(h.rhs.stored, array.Product(h.rows, h.rhs.cols)),
		Each: func(sink array.Sink) error {
			m, err := start(array.Discard)
			if err != nil {
				return err
			}
			return h.rhs.read(m, sink)
		},
	}}, nil
}

// decodedHead returns the first lines of a file in UTF-8, without the blanks before them.
func decodedHead(f *pack.File) (head []byte) {
	lines := textfile.NewLines(bytes.NewReader(f.Head))
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		head = append(append(head, line...), '\n')
	}
	return bytes.TrimSpace(head)
}

// readHeader recognises the format and reads up to the first entry. Of a file that
// has no header it returns a zero one.
func readHeader(f *pack.File) (*scanner, header, error) {
	s, err := newScanner(f)
	if err != nil {
		return nil, header{}, err
	}
	// A Harwell-Boeing file has no banner, and shows itself only in its third
	// line: the second that is not blank, if the title is.
	var opening []numberedLine
	for len(opening) < 3 {
		line, ok := s.nextFilled()
		if !ok {
			break
		}
		if isBanner(line) {
			h, err := readMarketHeader(s, line)
			return s, h, err
		}
		if len(opening) > 0 && isBoeingType(line) {
			h, err := readBoeingHeader(s, opening[len(opening)-1], line)
			return s, h, err
		}
		if !isComment(line) {
			opening = append(opening, numberedLine{string(line), s.lines.Number()})
		}
	}
	if len(opening) > 0 {
		if refusal := foreignText(s.name, opening[0].text); refusal != "" {
			return nil, header{}, s.errorAt(opening[0].number, "%s", refusal)
		}
	}
	if s.overlong { // a table may have longer lines
		return s, header{}, nil
	}
	return s, header{}, s.err()
}

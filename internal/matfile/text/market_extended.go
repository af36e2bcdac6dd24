package text

import (
	"bytes"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// extendForLis takes the numbers that Lis adds to the size line: whether b follows
// the entries, whether x follows that, and whether all of it is binary. Each vector
// has a line with a row and a value for every row.
func extendForLis(s *scanner, h *header, flags []int64) error {
	if len(flags) == 3 && flags[2] != 0 {
		return s.errorf("this is Lis's binary form of Matrix Market; write it with LIS_FMT_MM")
	}
	if flags[0] > 1 || flags[1] > 1 {
		return s.errorf("Lis's two numbers after the size say whether b and x follow, and must be 0 or 1")
	}
	read := func(m *body, rhs array.Sink) error {
		err := readCoordinates(m, 1)
		for k, sink := range []array.Sink{rhs, array.Discard} {
			if flags[k] == 1 && err == nil {
				err = readLisVector(m, sink)
			}
		}
		return m.ends(err, m.stored+(flags[0]+flags[1])*m.rows)
	}
	h.format, h.read = "Lis's Matrix Market", func(m *body) error { return read(m, array.Discard) }
	if flags[0] == 1 {
		h.rhs = &includedRHS{cols: 1, read: read}
	}
	return nil
}

func readLisVector(m *body, sink array.Sink) error {
	seen := make([]bool, m.rows)
	return readEntryLines(m, m.rows, func(line []byte) error {
		i, _, v, err := m.parseEntry(line, 1, 1)
		if err != nil {
			return err
		}
		if seen[i] {
			return m.s.errorf("row %d of the vector is given twice", i+1)
		}
		seen[i] = true
		return sink.Add(i, 0, v)
	})
}

// amgx holds the words of a comment such as "%%AMGX 2 2 diagonal rhs solution".
// The diagonal blocks, b and x follow the entries in that order, as bare values.
type amgx struct {
	present, diagonal, rhs, solution, fromZero bool
	blockSizes                                 []int64
}

func (a *amgx) parse(comment []byte) {
	if !bytes.HasPrefix(skipSpace(comment), []byte("%%")) {
		return
	}
	words := bytes.Fields(bytes.ToLower(comment))
	if mark := string(words[0]); mark != "%%amgx" && mark != "%%nvamg" {
		return
	}
	has := func(word string) bool {
		return slices.ContainsFunc(words, func(w []byte) bool { return string(w) == word })
	}
	a.present, a.fromZero = true, a.fromZero || has("base0")
	a.diagonal, a.rhs, a.solution = a.diagonal || has("diagonal"), a.rhs || has("rhs"), a.solution || has("solution")
	for _, word := range words {
		if size, ok := parseInteger(word); ok && len(a.blockSizes) < 2 {
			a.blockSizes = append(a.blockSizes, size)
		}
	}
}

// extend sets how a coordinate file is read, with or without AMGX's comment.
func (a *amgx) extend(s *scanner, h *header) error {
	if !a.present {
		h.read = func(m *body) error { return m.ends(readCoordinates(m, 1), m.stored) }
		return nil
	}
	if sizes := a.blockSizes; len(sizes) > 0 && sizes[0] == sizes[len(sizes)-1] {
		h.block = sizes[0]
	}
	block := int64(0) // the order of the diagonal blocks that are stored apart
	if a.diagonal {
		sizes := append(a.blockSizes, 1)[:max(len(a.blockSizes), 1)]
		block = sizes[0]
		if block < 1 || h.rows != h.cols || h.rows%block != 0 || sizes[len(sizes)-1] != block {
			return s.errorf("AMGX's diagonal blocks, of the size %v, must be square and tile the matrix", sizes)
		}
		h.apart = array.Product(h.rows, block)
	}
	h.format, h.read = "AMGX's Matrix Market", func(m *body) error { return a.read(m, block, array.Discard) }
	if a.rhs {
		h.rhs = &includedRHS{cols: 1, read: func(m *body, rhs array.Sink) error { return a.read(m, block, rhs) }}
	}
	return nil
}

func (a *amgx) read(m *body, block int64, rhs array.Sink) error {
	base, vectors := uint64(1), int64(0)
	if a.fromZero {
		base = 0
	}
	if err := readCoordinates(m, base); err != nil {
		return err
	}
	for _, present := range []bool{a.rhs, a.solution} {
		if present {
			vectors++
		}
	}
	// Some files put its length before each vector, which only the count shows.
	var tail []complex128
	var fields [][]byte
	done, most := int64(0), vectors*(m.rows+1)
	for line, ok := m.s.nextData(); ok; line, ok = m.s.nextData() {
		fields = appendFields(fields[:0], line)
		if len(fields)%m.parts() != 0 {
			return misshapenEntry(m.s, line, len(fields), 0, m.parts())
		}
		for parts := range slices.Chunk(fields, m.parts()) {
			v, err := parseParts(parts)
			switch {
			case err != nil:
				return m.s.errorf("%w", err)
			case done < m.apart: // block by block, and by rows within each
				row := done / block
				err = m.sink.Add(int(row), int(row-row%block+done%block), v)
				done++
			case int64(len(tail)) == most:
				return m.s.errorf("more entries than declared: %s follows the %d on line %d and what the AMGX comment names", array.Quote(line), m.stored, m.sizeLine)
			default:
				tail = array.AppendUpTo(tail, v, most)
			}
			if err != nil {
				return err
			}
		}
	}
	if n := m.rows; vectors > 0 && int64(len(tail)) == most && tail[0] == complex(float64(n), 0) && tail[most-n-1] == complex(float64(n), 0) {
		tail = tail[1:]
	} else if done < m.apart || int64(len(tail)) != vectors*n {
		return m.s.endedEarly("%d values follow the entries, but the AMGX comment asks for %d; the file may be cut short", done+int64(len(tail)), m.apart+vectors*n)
	}
	for i := 0; a.rhs && int64(i) < m.rows; i++ {
		if err := rhs.Add(i, 0, tail[i]); err != nil {
			return err
		}
	}
	return m.s.err()
}

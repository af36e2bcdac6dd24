package matlab

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

// The types of element that hold other elements.
const miMatrix, miCompressed = 14, 15

// numberTypes are the types of element that hold numbers.
var numberTypes = map[uint32]array.Type{
	1: {Kind: 'i', Size: 1}, 2: {Kind: 'u', Size: 1}, 3: {Kind: 'i', Size: 2}, 4: {Kind: 'u', Size: 2},
	5: {Kind: 'i', Size: 4}, 6: {Kind: 'u', Size: 4}, 7: {Kind: 'f', Size: 4}, 9: {Kind: 'f', Size: 8},
	12: {Kind: 'i', Size: 8}, 13: {Kind: 'u', Size: 8},
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("the MAT-file is damaged: %s; copy or save it again", fmt.Sprintf(format, args...))
}

// A reader walks the elements of a stream.
type reader struct {
	*pack.Stream
	order binary.ByteOrder
}

// An element is a tag, which gives a type and a size, and then data.
type element struct {
	kind uint32
	size int64
	end  int64 // the offset after the data and its padding
}

// next reads a tag. The data must end by the offset end.
func (r reader) next(end int64) (element, error) {
	var word [4]byte
	if err := array.ReadFull(r, word[:]); err != nil {
		return element{}, err
	}
	e := element{kind: r.order.Uint32(word[:])}
	if small := e.kind >> 16; small != 0 { // up to four bytes share eight with their tag
		e = element{kind: e.kind & 0xffff, size: int64(small), end: r.Offset() + 4}
	} else {
		if err := array.ReadFull(r, word[:]); err != nil {
			return element{}, err
		}
		e.size = int64(r.order.Uint32(word[:]))
		e.end = r.Offset() + e.size
		if e.kind != miCompressed && e.kind != miMatrix {
			e.end += -e.size & 7
		}
	}
	e.end = min(e.end, end)
	if e.size > e.end-r.Offset() {
		return element{}, damaged("an element of %d bytes does not fit its place", e.size)
	}
	return e, nil
}

func (r reader) skipTo(offset int64) error { return r.Skip(offset - r.Offset()) }

// short returns the data of the next element, which holds a name or a few numbers.
func (r reader) short(end, longest int64) ([]byte, error) {
	e, err := r.next(end)
	if err != nil {
		return nil, err
	}
	if e.size > longest {
		return nil, damaged("a header takes %d bytes", e.size)
	}
	data := make([]byte, e.size)
	if err := array.ReadFull(r, data); err != nil {
		return nil, err
	}
	return data, r.skipTo(e.end)
}

// numbers starts on the next element. MATLAB stores doubles in the smallest
// type that holds them exactly.
func (r reader) numbers(end int64) (*array.Numbers, element, error) {
	e, err := r.next(end)
	if err != nil {
		return nil, e, err
	}
	t, ok := numberTypes[e.kind]
	if !ok {
		return nil, e, damaged("an element of type %d stands where numbers belong", e.kind)
	}
	t.Order = r.order
	return array.NewNumbers(r, t, e.size/int64(t.Size)), e, nil
}

var errOverlong = errors.New("the MAT-file is damaged, or a compression bomb: a variable unpacks to more than it declares")

// finish reads a compressed variable to its end, where its checksum is.
func (r reader) finish(end int64) error {
	if err := r.skipTo(end); err != nil {
		return err
	}
	if err := r.Skip(-end & 7); err != nil && !errors.Is(err, array.ErrCutShort) {
		return err
	}
	done, err := r.AtEnd()
	if err == nil && !done {
		return errOverlong
	}
	return err
}

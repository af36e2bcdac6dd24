package pack

import (
	"bufio"
	"errors"
	"io"

	"github.com/klauspost/compress/zlib"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// A Stream is one reading of a [File].
type Stream struct {
	in        *bufio.Reader
	expansion *expansion        // shared with the layers around it
	stored    *io.SectionReader // what in reads, if that is the stored file itself
	offset    int64
}

const bufferSize = 1 << 16

func (r *root) stream() *Stream {
	stored := io.NewSectionReader(r, 0, r.data.Size())
	s := &Stream{expansion: r.newExpansion(), stored: stored}
	s.in = bufio.NewReaderSize(&limitedReader{ctx: r.ctx, r: stored, limit: r.maxBytes}, int(min(bufferSize, stored.Size()+tarBlock)))
	return s
}

// through returns the stream that r makes of this one by undoing a layer.
func (s *Stream) through(layer string, r io.Reader) *Stream { return s.expansion.stream(layer, r) }

func (e *expansion) stream(layer string, r io.Reader) *Stream {
	return &Stream{expansion: e, in: bufio.NewReaderSize(&limitedReader{ctx: e.root.ctx, r: r, layer: layer, limit: e.root.maxBytes, expansion: e}, bufferSize)}
}

func (s *Stream) Read(p []byte) (int, error) {
	n, err := s.in.Read(p)
	s.offset += int64(n)
	return n, err
}

// Offset returns how many bytes have been read or skipped.
func (s *Stream) Offset() int64 { return s.offset }

// Expect says that a header accounts for so many bytes, which may therefore be
// compressed as tightly as a bomb is. The zeros of a dense matrix are.
func (s *Stream) Expect(bytes int64) {
	s.expansion.expected = min(s.expansion.expected+min(bytes, unbounded), unbounded)
}

// Skip passes over n bytes, without reading them if the file is not packed.
func (s *Stream) Skip(n int64) error {
	if beyond := n - int64(s.in.Buffered()); s.stored != nil && beyond > 0 {
		if n > s.stored.Size()-s.offset {
			return array.ErrCutShort
		}
		_, _ = s.in.Discard(s.in.Buffered()) // cannot fail
		s.offset += n
		_, err := s.stored.Seek(beyond, io.SeekCurrent)
		return err
	}
	_, err := io.CopyN(io.Discard, s, n)
	if errors.Is(err, io.EOF) {
		return array.ErrCutShort
	}
	return err
}

// AtEnd reports whether no byte is left. Reaching the end verifies the checksums
// of the layers around the stream.
func (s *Stream) AtEnd() (bool, error) {
	_, err := s.in.Peek(1)
	if errors.Is(err, io.EOF) {
		return true, nil
	}
	return false, err
}

// Peek returns the next n bytes, or as many as can be read, and leaves them to be read.
func (s *Stream) Peek(n int) []byte {
	next, _ := s.in.Peek(n) // an error comes back with the next read
	return next
}

// Inflate returns the content of the next n bytes, which are zlib data.
func (s *Stream) Inflate(n int64) (*Stream, error) {
	r, err := zlib.NewReader(io.LimitReader(s, n))
	if err != nil {
		return nil, damaged("zlib", err)
	}
	return s.through("zlib", r), nil
}

// Fits refuses a declared size that is above the limit, before it is unpacked.
func (f *File) Fits(size int64) error {
	if size < 0 || size > f.root.maxBytes {
		return explained{tooLarge(f.root.maxBytes)}
	}
	return nil
}

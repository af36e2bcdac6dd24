package pack

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

func undoXZ(in *bufio.Reader) (io.Reader, error) {
	f := &xzFrames{in: in}
	f.next = f.stream
	return xz.ReaderConfig{DictCap: lzma.MinDictCap}.NewReader(f)
}

// xzFrames passes xz data on unchanged, and follows its framing so as to see each
// block's header before the decoder does: that allocates whatever window a header
// asks for, up to 4 GiB, and has no limit of its own. Everything else is left for
// the decoder to check. The layout is that of "The .xz File Format", sections 2 to 4.
type xzFrames struct {
	in        *bufio.Reader
	next      func() error // looks at the next piece, and sets pass and next
	pass      int          // the bytes left of the current piece
	offset    int64
	checkSize int    // the bytes after each block, or −1 between two streams
	numbers   uint64 // those left in the index
}

func (f *xzFrames) Read(p []byte) (int, error) {
	if f.pass == 0 {
		if _, err := f.in.Peek(1); err != nil {
			if errors.Is(err, io.EOF) && f.checkSize >= 0 {
				err = errXZEnd
			}
			return 0, err
		}
		if err := f.next(); err != nil {
			return 0, err
		}
	}
	n, err := f.in.Read(p[:min(len(p), f.pass)])
	f.pass, f.offset = f.pass-n, f.offset+int64(n)
	if errors.Is(err, io.EOF) {
		err = errXZEnd
	}
	return n, err
}

// errXZEnd is not io.EOF, which the decoder can take for the end of the data.
var errXZEnd = errors.New("unexpected end")

// peek returns the next n bytes, with zeros for any beyond the end.
func (f *xzFrames) peek(n int) []byte {
	head, _ := f.in.Peek(n) // the error comes back with the read
	if len(head) < n {
		head = append(make([]byte, 0, n), head...)[:n]
	}
	return head
}

// aligned returns n and the padding that follows so many bytes more.
func (f *xzFrames) aligned(n int) int { return n + int(-(f.offset+int64(n))&3) }

func (f *xzFrames) stream() error {
	head := f.peek(12)
	if head[0] == 0 {
		f.pass = 4 // padding
		return nil
	}
	f.pass, f.next, f.checkSize = 12, f.block, 0
	if check := head[7] & 15; check > 0 {
		f.checkSize = 4 << ((check - 1) / 3)
	}
	return nil
}

func (f *xzFrames) block() error {
	size := f.peek(1)[0]
	if size == 0 {
		records, n := binary.Uvarint(f.peek(1 + binary.MaxVarintLen64)[1:])
		f.pass, f.numbers, f.next = 1+max(n, 0), 2*records, f.index
		return nil
	}
	f.pass, f.next = 4*(int(size)+1), f.chunk
	head := f.peek(f.pass)
	// Two sizes that may be absent, the filter's id and the length of its properties.
	rest := head[2:]
	for range head[1]>>7 + head[1]>>6&1 + 2 {
		_, n := binary.Uvarint(rest)
		if n <= 0 || n >= len(rest) {
			return errors.New("bad block header")
		}
		rest = rest[n:]
	}
	if head[1]&3 != 0 {
		return explained{errors.New("this xz data uses a filter besides LZMA2; unpack it first")}
	}
	if window, err := lzma.DecodeDictCap(rest[0]); err != nil || window > maxWindow {
		return errWindow
	}
	return nil
}

func (f *xzFrames) chunk() error {
	switch head := f.peek(5); {
	case head[0] == 0:
		f.pass, f.next = f.aligned(1)+f.checkSize, f.block
	case head[0] < 0x80: // stored as it is
		f.pass = 3 + int(binary.BigEndian.Uint16(head[1:])) + 1
	default: // from 0xc0, with a byte of properties
		f.pass = 5 + int(head[0]>>6&1) + int(binary.BigEndian.Uint16(head[3:])) + 1
	}
	return nil
}

func (f *xzFrames) index() error {
	const checksumAndFooter = 4 + 12
	if f.numbers == 0 {
		f.pass, f.next, f.checkSize = f.aligned(0)+checksumAndFooter, f.stream, -1
		return nil
	}
	_, n := binary.Uvarint(f.peek(binary.MaxVarintLen64))
	f.pass, f.numbers = max(n, 1), f.numbers-1
	return nil
}

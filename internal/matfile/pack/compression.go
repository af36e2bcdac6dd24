package pack

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/dustin/go-humanize"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

type compression struct {
	name   string
	starts func(head []byte) bool
	undo   func(*bufio.Reader) (io.Reader, error)
}

// Each of these takes zeros after its data, with which bsdtar fills its last
// block when it writes to a pipe.
var compressions = []compression{
	{"gzip", prefix("\x1f\x8b"), Gunzip},
	{"bzip2", isBzip2, undoBzip2},
	{"xz", prefix("\xfd7zXZ\x00"), undoXZ},
	{"zstd", isZstd, undoZstd},
}

func prefix(mark string) func([]byte) bool {
	return func(head []byte) bool { return bytes.HasPrefix(head, []byte(mark)) }
}

// isBzip2 looks beyond "BZh", with which a title could start, to the mark of
// the first block or of an empty stream.
func isBzip2(head []byte) bool {
	return len(head) >= 10 && string(head[:3]) == "BZh" &&
		(string(head[4:10]) == "1AY&SY" || string(head[4:10]) == "\x17rE8P\x90")
}

// isZstd also knows the skippable frame with which pzstd starts.
func isZstd(head []byte) bool {
	return prefix("\x28\xb5\x2f\xfd")(head) || prefix("\x50\x2a\x4d\x18")(head)
}

// maxWindow bounds the history that xz and zstd data may ask for. It is twice
// that of xz -9, and the most that the zstd program accepts unasked.
const maxWindow = 128 << 20

var errWindow = explained{fmt.Errorf("unpacking it needs a window of over %s; unpack it first", humanize.IBytes(maxWindow))}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// Gunzip undoes gzip. Zeros may follow the data, as bsdtar writes them to a pipe.
func Gunzip(in *bufio.Reader) (io.Reader, error) {
	z, err := gzip.NewReader(in)
	if err != nil {
		return nil, err
	}
	return readerFunc(func(p []byte) (int, error) {
		z.Multistream(false)
		n, err := z.Read(p)
		if errors.Is(err, io.EOF) {
			err = skipZeros(in)
			if err == nil {
				err = z.Reset(in)
			}
		}
		return n, err
	}), nil
}

func undoBzip2(in *bufio.Reader) (io.Reader, error) {
	return padded(bzip2.NewReader(in), in, bzip2.StructuralError("bad magic value in continuation file")), nil
}

func undoZstd(in *bufio.Reader) (io.Reader, error) {
	// With a concurrency of 1 the decoder starts no goroutine, and needs no Close.
	z, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderMaxMemory(maxWindow))
	if err != nil {
		return nil, err
	}
	return padded(readerFunc(func(p []byte) (int, error) {
		n, err := z.Read(p)
		if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
			err = errWindow
		}
		return n, err
	}), in, zstd.ErrMagicMismatch), nil
}

// padded ends r cleanly if it finds no further frame in its input, and only zeros remain.
func padded(r io.Reader, in *bufio.Reader, noFrame error) io.Reader {
	return readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		if errors.Is(err, noFrame) && errors.Is(skipZeros(in), io.EOF) {
			err = io.EOF
		}
		return n, err
	})
}

// skipZeros returns io.EOF if nothing else follows them.
func skipZeros(in *bufio.Reader) error {
	for {
		if c, err := in.ReadByte(); err != nil {
			return err
		} else if c != 0 {
			return in.UnreadByte()
		}
	}
}

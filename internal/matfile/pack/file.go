// Package pack undoes compression and opens archives, recognising both by
// content. It bounds what a file may unpack to, and extracts nothing by name.
package pack

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// A File is content with no compression left around it. It can be read any number
// of times, also at several places at once, but only from one goroutine.
type File struct {
	// Name is for messages: the path, and the member of an archive.
	Name string
	// Packing lists the layers around the content, innermost first.
	Packing []string
	// Head holds the first 512 bytes, or all if there are fewer.
	Head []byte

	root  *root
	open  func() (*Stream, error)
	fresh *Stream // the one that Head was peeked from, until Open hands it out
}

// A root is the stored file from which every layer is unpacked.
type root struct {
	ctx      context.Context
	data     *io.SectionReader
	maxBytes int64
	read     int64 // the bytes taken from data so far
	cleanups []func()
}

func (r *root) ReadAt(p []byte, offset int64) (int, error) {
	n, err := r.data.ReadAt(p, offset)
	r.read += int64(n)
	return n, err
}

// Open opens the file at path, of at most maxBytes when unpacked. Reading fails
// soon after ctx ends.
func Open(ctx context.Context, path string, maxBytes int64) (*File, error) {
	stored, size, err := openRegular(path)
	if err != nil {
		if e, ok := errors.AsType[*fs.PathError](err); ok {
			err = e.Err
		}
		return nil, array.At(path, err)
	}
	release := func() { _ = stored.Close() } // it was only read
	f, err := New(ctx, path, io.NewSectionReader(stored, 0, size), maxBytes)
	if err != nil {
		release()
		return nil, err
	}
	f.root.cleanups = append(f.root.cleanups, release)
	return f, nil
}

// openRegular refuses pipes, because opening one can block for ever and a matrix
// is read more than once.
func openRegular(path string) (*os.File, int64, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, 0, err
	case info.IsDir():
		return nil, 0, errors.New("this is a folder, not a file")
	case !info.Mode().IsRegular():
		return nil, 0, errors.New("this is a pipe or a device; save its content to a file first, or give the pipe to grid solve")
	}
	f, err := os.Open(path)
	return f, info.Size(), err
}

// New is [Open] for content that is at hand.
func New(ctx context.Context, name string, data *io.SectionReader, maxBytes int64) (*File, error) {
	if data.Size() > maxBytes {
		return nil, array.At(name, tooLarge(maxBytes))
	}
	r := &root{ctx: ctx, data: data, maxBytes: maxBytes}
	f := &File{Name: name, root: r, open: func() (*Stream, error) { return r.stream(), nil }}
	return f.unwrap()
}

// Close releases the stored file, and so ends every member opened from it.
func (f *File) Close() {
	for _, cleanup := range f.root.cleanups {
		cleanup()
	}
}

// StoredSize returns the bytes that the outermost file takes on disk.
func (f *File) StoredSize() int64 { return f.root.data.Size() }

// Open starts a reading at the first byte.
func (f *File) Open() (*Stream, error) {
	if s := f.fresh; s != nil {
		f.fresh = nil
		return s, nil
	}
	return f.open()
}

// OpenAt starts a reading of a binary file at an offset.
func (f *File) OpenAt(offset int64) (*Stream, error) {
	s, err := f.Open()
	if err != nil {
		return nil, err
	}
	s.Expect(f.root.maxBytes) // each part of a binary file has a declared size
	return s, s.Skip(offset)
}

// maxLayers allows a packed file in a packed archive that a web server packed
// again, and stops at a file that unpacks to itself.
const maxLayers = 4

// inner returns the content of one more layer.
func (f *File) inner(name, layer string, open func() (*Stream, error)) *File {
	return &File{Name: name, Packing: append([]string{layer}, f.Packing...), root: f.root, open: open}
}

// unwrap removes layers of compression until there is none.
func (f *File) unwrap() (*File, error) {
	if len(f.Packing) > maxLayers {
		return nil, array.At(f.Name, fmt.Errorf("the file is packed more than %d times over; unpack it first", maxLayers))
	}
	s, err := f.Open()
	if err != nil {
		return nil, array.At(f.Name, err)
	}
	head, err := s.in.Peek(tarBlock)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, array.At(f.Name, err)
	}
	f.Head, f.fresh = slices.Clone(head), s
	k := slices.IndexFunc(compressions, func(c compression) bool { return c.starts(head) })
	if k < 0 {
		return f, nil
	}
	c := compressions[k]
	return f.inner(f.Name, c.name, func() (*Stream, error) {
		packed, err := f.Open()
		if err != nil {
			return nil, err
		}
		r, err := c.undo(packed.in)
		if err != nil {
			return nil, damaged(c.name, err)
		}
		return packed.through(c.name, r), nil
	}).unwrap()
}

// Spool saves what r yields in a temporary file, so that it can be read more than
// once. Where the system allows it the file has no name, and outlives no crash.
func Spool(ctx context.Context, r io.Reader, maxBytes int64) (data *io.SectionReader, release func(), err error) {
	temp, err := os.CreateTemp("", "pcgsgrid-")
	if err != nil {
		return nil, nil, fmt.Errorf("%w; set TMPDIR to a folder that can hold a copy", err)
	}
	named := os.Remove(temp.Name()) != nil
	release = func() {
		_ = temp.Close() // its content is no longer wanted
		if named {
			_ = os.Remove(temp.Name())
		}
	}
	size, err := io.Copy(temp, &limitedReader{ctx: ctx, r: r, limit: maxBytes})
	if err != nil {
		release()
		return nil, nil, err
	}
	return io.NewSectionReader(temp, 0, size), release, nil
}

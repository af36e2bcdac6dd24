package pack

import (
	"archive/zip"
	"errors"

	"github.com/klauspost/compress/flate"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

type zipArchive struct {
	file    *File
	stored  *root // the archive itself
	members []*zip.File
}

func openZip(f *File) (*zipArchive, error) {
	a := &zipArchive{file: f, stored: f.root}
	if len(f.Packing) > 0 { // the list of members is at the end, so it takes a real file
		s, err := f.Open()
		if err != nil {
			return nil, err
		}
		data, release, err := Spool(f.root.ctx, s, f.root.maxBytes)
		if err != nil {
			return nil, err
		}
		f.root.cleanups = append(f.root.cleanups, release)
		a.stored = &root{ctx: f.root.ctx, data: data, maxBytes: f.root.maxBytes}
	}
	// The library keeps the whole list, and reads nothing else yet.
	const longestList = 8 << 20
	list := &cappedReaderAt{a.stored, a.stored.read + longestList}
	z, err := zip.NewReader(list, a.stored.data.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damaged("zip", err)
	}
	list.end = unbounded
	z.RegisterDecompressor(zip.Deflate, flate.NewReader)
	for _, m := range z.File {
		if m.Mode().IsRegular() && !isHidden(m.Name) {
			a.members = append(a.members, m)
		}
	}
	if len(a.members) > maxMembers {
		return nil, errManyMembers
	}
	return a, nil
}

type cappedReaderAt struct {
	stored *root
	end    int64
}

func (c *cappedReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	if c.stored.read > c.end {
		return 0, explained{errManyMembers}
	}
	return c.stored.ReadAt(p, offset)
}

func (a *zipArchive) Members() ([]string, error) {
	names := make([]string, len(a.members))
	for k, m := range a.members {
		names[k] = m.Name
	}
	return names, nil
}

func (a *zipArchive) Find(isWanted func(string) bool) (*File, string, error) {
	for _, m := range a.members {
		if !isWanted(m.Name) {
			continue
		}
		f := a.file.member(m.Name, "zip", func() (*Stream, error) { return a.open(m) })
		if err := f.Fits(int64(m.UncompressedSize64)); err != nil {
			return nil, "", array.At(f.Name, err)
		}
		f, err := f.unwrap()
		return f, m.Name, err
	}
	return nil, "", nil
}

func (a *zipArchive) open(m *zip.File) (*Stream, error) {
	if m.Flags&1 != 0 {
		return nil, errors.New("the file is encrypted; unpack it first")
	}
	w := a.stored.newExpansion()
	r, err := m.Open() // closing it would release nothing
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, errors.New("the file is packed by a method other than deflate; unpack it first")
	}
	if err != nil {
		return nil, damaged("zip", err)
	}
	return w.stream("zip", r), nil
}

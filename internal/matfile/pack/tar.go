package pack

import (
	"archive/tar"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

const tarBlock = 512

// isTar tests the checksum of the first header, as the oldest archives have no mark.
func isTar(head []byte) bool {
	const sumStart, sumEnd = 148, 156
	if len(head) < tarBlock {
		return false
	}
	want, err := strconv.ParseUint(strings.Trim(string(head[sumStart:sumEnd]), " \x00"), 8, 32)
	sum := uint64(0)
	for k, c := range head[:tarBlock] {
		if sumStart <= k && k < sumEnd {
			c = ' '
		}
		sum += uint64(c)
	}
	return err == nil && sum == want && slices.Contains(head[:sumEnd], 0)
}

type tarArchive struct {
	file    *File
	members []string
	listed  bool // some walk has reached the end
}

func (a *tarArchive) Find(isWanted func(string) bool) (*File, string, error) {
	s, name, err := a.seek(isWanted)
	if s == nil {
		return nil, "", array.At(a.file.Name, err)
	}
	f := a.file.member(name, "tar", func() (*Stream, error) {
		s, _, err := a.seek(func(member string) bool { return member == name })
		if s == nil && err == nil {
			err = errors.New("the archive changed while it was read")
		}
		return s, err
	})
	f.fresh = s
	f, err = f.unwrap()
	return f, name, err
}

func (a *tarArchive) Members() ([]string, error) {
	if a.listed {
		return a.members, nil
	}
	_, _, err := a.seek(noMember)
	return a.members, array.At(a.file.Name, err)
}

func noMember(string) bool { return false }

// seek returns the content of the first wanted member, or nil. At its end it walks
// the rest of the archive, so that the checksum of the compressed data is verified.
func (a *tarArchive) seek(isWanted func(string) bool) (*Stream, string, error) {
	s, err := a.file.Open()
	if err != nil {
		return nil, "", err
	}
	w := &tarWalk{archive: a, stream: s, tar: tar.NewReader(s)}
	name, err := w.advance(isWanted)
	if err != nil || name == "" {
		return nil, "", err
	}
	rest := readerFunc(func([]byte) (int, error) {
		if _, err := w.advance(noMember); err != nil {
			return 0, err
		}
		return 0, io.EOF
	})
	return s.through("tar", io.MultiReader(w.tar, rest)), name, nil
}

type tarWalk struct {
	archive *tarArchive
	stream  *Stream
	tar     *tar.Reader
	passed  []string
}

// advance goes to the next wanted member, and returns "" at the end.
func (w *tarWalk) advance(isWanted func(string) bool) (string, error) {
	for len(w.passed) < maxMembers {
		h, err := w.tar.Next()
		if errors.Is(err, io.EOF) {
			_, err = io.Copy(io.Discard, w.stream)
			if err == nil {
				w.archive.members, w.archive.listed = w.passed, true
			}
			return "", err
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return "", damaged("tar", err)
		}
		if err := w.archive.file.Fits(h.Size); err != nil {
			return "", err
		}
		if h.Typeflag == tar.TypeReg && !isHidden(h.Name) {
			name := strings.Clone(h.Name[:min(len(h.Name), maxName)])
			w.passed = append(w.passed, name)
			if isWanted(name) {
				return name, nil
			}
		}
		w.stream.Expect(h.Size)
	}
	return "", explained{errManyMembers}
}

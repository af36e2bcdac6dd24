package pack

import (
	"fmt"
	"path"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// An Archive is a tar or zip file.
type Archive interface {
	// Find opens the first member that is wanted, and returns nil if none is.
	Find(isWanted func(member string) bool) (f *File, member string, err error)
	// Members lists the files.
	Members() ([]string, error)
}

// Archive returns nil if the file is no archive.
func (f *File) Archive() (Archive, error) {
	switch {
	case prefix("PK\x03\x04")(f.Head), prefix("PK\x05\x06")(f.Head):
		z, err := openZip(f)
		if err != nil {
			return nil, array.At(f.Name, err)
		}
		return z, nil
	case isTar(f.Head):
		return &tarArchive{file: f}, nil
	}
	return nil, nil
}

// maxMembers and maxName bound the memory that the list of members takes.
const maxMembers, maxName = 10_000, 4096

var errManyMembers = fmt.Errorf("the archive holds over %d files; unpack the one that you mean", maxMembers)

// isHidden recognises the ._NAME.mtx that macOS adds beside each file.
func isHidden(member string) bool { return strings.HasPrefix(path.Base(member), ".") }

func (f *File) member(name, layer string, open func() (*Stream, error)) *File {
	return f.inner(fmt.Sprintf("%s (%s)", f.Name, array.Printable(name)), layer, open)
}

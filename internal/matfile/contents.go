package matfile

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/hypre"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/matlab"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/numpy"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/petsc"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/text"
)

// contents are the arrays of an open file.
type contents struct {
	file   *pack.File
	arrays []array.Array
	// The archive that file is a member of, or nil.
	archive pack.Archive
	member  string
}

func (c *contents) close() { c.file.Close() }

// open lists the file. Of an archive it lists the member that choice picks. A
// length above 0 says that a vector so long is wanted.
func (f File) open(ctx context.Context, choice memberChoice, length int) (c *contents, err error) {
	c = &contents{}
	if f.Data != nil {
		c.file, err = pack.New(ctx, f.Path, f.Data, f.Limits.Filled().Bytes)
	} else {
		c.file, err = pack.Open(ctx, f.Path, f.Limits.Filled().Bytes)
	}
	if err != nil {
		return nil, err
	}
	if err := c.list(f, choice, length); err != nil {
		c.close()
		return nil, err
	}
	return c, nil
}

func (c *contents) list(f File, choice memberChoice, length int) error {
	archive, err := c.file.Archive()
	if err != nil {
		return err
	}
	if archive == nil {
		c.arrays, err = listArrays(c.file, f.Limits, length)
		return array.At(c.file.Name, err)
	}
	if strings.HasPrefix(string(c.file.Head), "PK") {
		if members, _ := archive.Members(); numpy.IsArchive(members) { // a zip file has its list at hand
			c.arrays, err = numpy.ListArchive(c.file, archive, members)
			return array.At(c.file.Name, err)
		}
	}
	file, member, err := choice.open(archive, f.Path)
	if err != nil {
		return array.At(c.file.Name, err)
	}
	c.file, c.archive, c.member = file, archive, member
	return c.list(f, choice, length)
}

func listArrays(f *pack.File, limits Limits, length int) ([]array.Array, error) {
	switch {
	case matlab.Is(f.Head):
		return matlab.List(f)
	case numpy.Is(f.Head):
		return numpy.List(f)
	case hypre.Is(f.Head):
		return hypre.List(f, limits)
	case petsc.Is(f.Head):
		return petsc.List(f, limits)
	}
	if refusal := text.Foreign(f.Head); refusal != "" {
		return nil, errors.New(refusal)
	}
	return text.List(f, limits, length)
}

// checkWhole refuses the first of the files that several processes of hypre printed.
func (f File) checkWhole(a array.Array) error {
	if stem, ok := strings.CutSuffix(f.Path, firstRank); ok && a.Format == text.HypreFormat {
		if _, err := os.Stat(stem + ".00001"); err == nil {
			return array.At(a.Where, fmt.Errorf("this is only the first part; %s", text.JoinAdvice))
		}
	}
	return nil
}

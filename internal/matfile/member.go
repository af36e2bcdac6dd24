package matfile

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

// A memberChoice picks a file from an archive. The collection packs a matrix as
// NAME/NAME.mtx and its right-hand side as NAME/NAME_b.mtx.
type memberChoice struct {
	suffix string // what follows NAME
	// likely returns those among all members that are not plainly something else.
	likely func(members []string) []string
}

var (
	matrixMember = memberChoice{"", likelyMatrices}
	vectorMember = memberChoice{"_b", likelyVectors}
)

// isTextMatrix holds for the formats that an archive is likeliest to be about. A
// .mat file beside one is more often a copy, or a workspace.
func isTextMatrix(member string) bool {
	return HasMatrixExtension(member) && !HasBinaryExtension(member)
}

// dataFiles returns the members whose extensions speak most for a matrix.
func dataFiles(members []string) (files []string) {
	for _, keep := range []func(string) bool{isTextMatrix, HasMatrixExtension, mayHoldData} {
		files = slices.DeleteFunc(slices.Clone(members), func(m string) bool { return !keep(m) })
		if len(files) > 0 {
			break
		}
	}
	return files
}

func mayHoldData(member string) bool {
	return HasMatrixExtension(member) || stem(member) != BaseName(member) && !strings.EqualFold(stem(member), "readme")
}

// ending returns what follows the last underscore of a member's stem, and what precedes it.
func ending(member string) (owner, last string) {
	name := stem(member)
	k := strings.LastIndexByte(name, '_')
	return name[:max(k, 0)], name[k+1:]
}

func isRHSEnding(last string) bool { return slices.Contains(rhsNames, last) || last == "rhs1" }

func likelyMatrices(members []string) []string {
	stems := map[string]bool{"": true}
	for _, m := range members {
		stems[stem(m)] = true
	}
	return dataFiles(slices.DeleteFunc(slices.Clone(members), func(m string) bool {
		owner, last := ending(m)
		return (isRHSEnding(last) || last == "x" || slices.Contains(sideNames, last)) && (stems[owner] || stems[owner+"_A"])
	}))
}

func likelyVectors(members []string) []string { return namedOrAny(members, isRHSEnding) }

// namedOrAny returns the members whose names have one of some endings, or else any that hold data.
func namedOrAny(members []string, isEnding func(last string) bool) []string {
	named := slices.DeleteFunc(slices.Clone(members), func(m string) bool {
		_, last := ending(m)
		return !isEnding(last) || !mayHoldData(m)
	})
	if len(named) > 0 {
		return named
	}
	return dataFiles(members)
}

// open passes through a tar archive a second time only when the list of all its
// members is needed to see which one is meant.
func (c memberChoice) open(archive pack.Archive, archivePath string) (*pack.File, string, error) {
	file, member, err := archive.Find(c.obvious(archivePath))
	if file != nil || err != nil {
		return file, member, err
	}
	members, err := archive.Members()
	if err != nil {
		return nil, "", err
	}
	member, err = c.among(members)
	if err != nil {
		return nil, "", err
	}
	file, _, err = archive.Find(func(m string) bool { return m == member })
	if file == nil && err == nil {
		err = errors.New("the archive changed while it was read")
	}
	return file, member, err
}

// obvious returns a test for a member that is named after its folder or, if it
// has none, after the archive.
func (c memberChoice) obvious(archivePath string) func(string) bool {
	return func(member string) bool {
		name := path.Base(path.Dir(member))
		if name == "." {
			name = BaseName(archivePath)
		}
		return isTextMatrix(member) && BaseName(member) == name+c.suffix
	}
}

var errNoMember = errors.New("the archive holds no file with the extension of a matrix, such as .mtx or .rb")

// among picks from an archive with no obvious member, if only one can be meant.
func (c memberChoice) among(members []string) (string, error) {
	if len(members) == 1 {
		return members[0], nil
	}
	if slices.Contains(members, "xl/workbook.xml") || slices.Contains(members, "content.xml") {
		return "", errors.New("this is a spreadsheet; save its sheet as CSV")
	}
	switch likely := c.likely(members); len(likely) {
	case 0:
		return "", errNoMember
	case 1:
		return likely[0], nil
	default:
		return "", fmt.Errorf("the archive holds %d matrix files, among them %s and %s; unpack the one that you mean",
			len(likely), array.Quote(likely[0]), array.Quote(likely[len(likely)-1]))
	}
}

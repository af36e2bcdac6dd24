package text

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/matlab"
)

const (
	exportAdvice = `write the matrix with save -v7 A.mat A in MATLAB or Octave, or with scipy.sparse.save_npz("A.npz", A) in Python`
	repackAdvice = "; unpack it first, or pack it with gzip, bzip2, xz, zstd or zip"
	webPage      = "this is an HTML page, not a matrix; the download probably failed, so fetch the file itself again"
)

// foreignFiles are files that people take for matrix files, by their first bytes.
var foreignFiles = []struct{ magic, refusal string }{
	{"Octave-1-", "this is Octave's binary format; " + matlab.SaveAdvice},
	{"#LIS B ", "this is Lis's binary format; write it with LIS_FMT_MM"},
	{"\x89HDF", "this is an HDF5 file; " + exportAdvice},
	{"7z\xbc\xaf", "this is a 7-Zip archive" + repackAdvice},
	{"\x1f\x9d", "this file is packed with compress" + repackAdvice},
	{"Mat Object:", "this is PETSc's text view of a matrix, which rounds the values; write it with PetscViewerBinaryOpen, or -mat_view binary:A.bin"},
}

// Foreign says why a file with these first bytes is not read, or "".
func Foreign(head []byte) string {
	for _, f := range foreignFiles {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			return f.refusal
		}
	}
	if matlab.IsVersion4(head) {
		return "this is a MAT-file of version 4, which is not read; " + matlab.SaveAdvice
	}
	// A web page may be one line, too long for the scanner.
	if markup.Match(head) {
		return webPage
	}
	if len(head) >= 16 && len(bytes.Trim(head, "\x00")) == 0 {
		return "the file starts with nothing but zero bytes; copy or write it again"
	}
	return ""
}

var markup = regexp.MustCompile(`(?i)^\s*<(!doctype|html|head|body|title|h1|meta|script|\?xml|!--)`)

// foreignText says why a text with this first line is not read, or "".
func foreignText(name, first string) string {
	switch {
	case markup.MatchString(first):
		return webPage
	case strings.HasPrefix(first, "version https://git-lfs"):
		return "this is a Git LFS pointer, not the file itself; run `git lfs pull` in its repository"
	case !strings.Contains(first, "\x00"):
		return ""
	case strings.HasSuffix(strings.ToLower(name), ".mat"): // version 4 has no mark
		return "this may be a MAT-file of version 4, which is not read; " + matlab.SaveAdvice
	}
	return "this is a binary file of no known kind; " + exportAdvice
}

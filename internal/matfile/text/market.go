package text

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// banner also takes the single % that is left when the banner goes through printf.
var banner = regexp.MustCompile(`(?i)^\s*%+\s*Matrix ?Market\s+((?:matrix|vector)\s+(?:coordinate|array)\b)?`)

// isBanner tells a banner, even a faulty one, from a comment that merely starts
// with the format's name.
func isBanner(line []byte) bool {
	m := banner.FindSubmatch(line)
	return m != nil && len(m[1]) > 0 || bytes.HasPrefix(bytes.ToLower(skipSpace(line)), []byte("%%matrixmarket"))
}

// auxiliaryMark matches the comment by which the collection names the further
// arrays of a problem, as in "% name: HB/sherman5 : b matrix".
var auxiliaryMark = regexp.MustCompile(`^% name: \S+/\S+ : `)

// istlBlocks matches the comment in which DUNE's ISTL, and so OPM, states the rows and columns of a block.
var istlBlocks = regexp.MustCompile(`^\s*%+\s*ISTL_STRUCT\s+blocked\s+(\d{1,9})\s+(\d{1,9})\b`)

// readMarketHeader reads from the banner, which is given, to the size line.
func readMarketHeader(s *scanner, bannerLine []byte) (header, error) {
	h, isVector, err := parseBanner(s, bannerLine)
	if err != nil {
		return header{}, err
	}
	var extras amgx
	line, ok := s.nextFilled()
	for ; ok && isComment(line); line, ok = s.nextFilled() {
		h.auxiliary = h.auxiliary || auxiliaryMark.Match(line)
		extras.parse(line)
		if m := istlBlocks.FindSubmatch(line); m != nil && bytes.Equal(m[1], m[2]) {
			h.block, _ = parseInteger(m[1])
		}
	}
	if !ok {
		return header{}, s.endedEarly("the file ends before the line with the size of the matrix")
	}
	h.sizeLine = s.lines.Number()
	size, _ := parseCounts(appendFields(nil, line))
	words := "numbers of rows, columns and entries"
	switch {
	case isVector && h.dense && (len(size) == 1 || len(size) == 2 && size[1] == 1):
		h.rows, h.cols, h.read = size[0], 1, readArray
	case isVector && !h.dense && (len(size) == 1 || len(size) == 2): // Lis gives no count, and lists every row
		h.rows, h.cols, h.stored, h.read = size[0], 1, size[len(size)-1], readVectorCoordinates
	case isVector:
		words = "length of the vector"
	case h.dense && len(size) == 2:
		h.rows, h.cols, h.read = size[0], size[1], readArray
	case h.dense:
		words = "numbers of rows and columns"
	case len(size) == 3:
		h.rows, h.cols, h.stored = size[0], size[1], size[2]
		err = extras.extend(s, &h)
	case len(size) == 5 || len(size) == 6:
		h.rows, h.cols, h.stored = size[0], size[1], size[2]
		err = extendForLis(s, &h, size[3:])
	}
	switch {
	case err != nil:
		return header{}, err
	case h.read == nil:
		return header{}, s.errorf("expected the %s, separated by spaces, but found %s", words, array.Quote(line))
	}
	return h, h.checkSquare(s)
}

func parseBanner(s *scanner, line []byte) (h header, isVector bool, err error) {
	_, rest, _ := strings.Cut(strings.ToLower(string(line)), "market")
	words := appendFields(nil, []byte(rest))
	isVector = len(words) > 0 && string(words[0]) == "vector"
	if isVector && len(words) == 3 {
		words = append(words, []byte(array.General))
	}
	if len(words) != 4 || !isVector && string(words[0]) != "matrix" {
		return h, false, s.errorf("the banner should read like %q, but is %s", coordinateBanner, array.Quote(line))
	}
	h = header{format: "Matrix Market"}
	switch layout := string(words[1]); layout {
	case "coordinate":
	case "array":
		h.format, h.dense = "Matrix Market array", true
	default:
		return h, false, s.errorf("the banner says %s where coordinate or array belongs", array.Quote(layout))
	}
	switch field := string(words[2]); field {
	case "real", "double", "integer", "unsigned-integer":
	case "complex":
		h.isComplex = true
	case "pattern":
		return h, false, s.errorf("%w", array.ErrPattern)
	default:
		return h, false, s.errorf("the banner says %s where real, double, integer or complex belongs", array.Quote(field))
	}
	h.symmetry = array.Symmetry(words[3])
	switch h.symmetry {
	case array.General, array.Symmetric, array.Skew, array.Hermitian:
	default:
		return h, false, s.errorf("the banner says %s where general, symmetric, skew-symmetric or hermitian belongs", array.Quote(words[3]))
	}
	return h, isVector, nil
}

const coordinateBanner = "%%MatrixMarket matrix coordinate real general"

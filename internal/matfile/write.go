package matfile

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/realform"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// WriteMatrix writes a in Matrix Market form, stored zeros included. Finite
// values read back exactly.
func WriteMatrix(w io.Writer, a *sparse.CSR) error { return writeMatrix(w, parts{re: a}) }

// WriteComplexMatrix is [WriteMatrix] for the complex matrix that has the given real form.
func WriteComplexMatrix(w io.Writer, form *sparse.CSR) error {
	re, im := realform.Parts(form)
	return writeMatrix(w, parts{re, im})
}

func writeMatrix(w io.Writer, m parts) error {
	out := bufio.NewWriter(w)
	rows, cols := m.re.Dims()
	count := 1
	if m.im != nil {
		count = 2
	}
	fmt.Fprintf(out, "%%%%MatrixMarket matrix coordinate %s general\n%d %d %d\n", fieldOf[count], rows, cols, m.re.Stored())
	err := m.each(array.Sink{Add: func(i, j int, v complex128) error {
		line := append(strconv.AppendInt(out.AvailableBuffer(), int64(i)+1, 10), ' ')
		line = append(strconv.AppendInt(line, int64(j)+1, 10), ' ')
		_, err := out.Write(appendValueLine(line, []float64{real(v), imag(v)}[:count]))
		return err
	}})
	return cmp.Or(err, out.Flush())
}

// fieldOf has the banner's word for values of so many parts.
var fieldOf = [...]string{1: "real", 2: "complex"}

// WriteVector writes x as a Matrix Market array of one column. Finite values
// read back exactly.
func WriteVector(w io.Writer, x []float64) error { return WriteColumns(w, false, x) }

// WriteColumns is [WriteVector] for one or more vectors of the same length. Complex ones are given in their real form.
func WriteColumns(w io.Writer, isComplex bool, columns ...[]float64) error {
	out, count := bufio.NewWriter(w), 1
	if isComplex {
		count = 2
	}
	fmt.Fprintf(out, "%%%%MatrixMarket matrix array %s general\n%d %d\n", fieldOf[count], len(columns[0])/count, len(columns))
	for _, x := range columns {
		for value := range slices.Chunk(x, count) {
			if _, err := out.Write(appendValueLine(out.AvailableBuffer(), value)); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

func appendValueLine(dst []byte, value []float64) []byte {
	for _, part := range value {
		dst = append(strconv.AppendFloat(dst, part, 'g', -1, 64), ' ')
	}
	dst[len(dst)-1] = '\n'
	return dst
}

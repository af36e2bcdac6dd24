package matfile

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

const (
	coordinateBanner = "%%MatrixMarket matrix coordinate real general"
	arrayBanner      = "%%MatrixMarket matrix array real general"
)

// WriteMatrix writes a in Matrix Market form, stored zeros included. Finite
// values read back exactly.
func WriteMatrix(w io.Writer, a *sparse.CSR) error {
	out := bufio.NewWriter(w)
	rows, cols := a.Dims()
	fmt.Fprintf(out, "%s\n%d %d %d\n", coordinateBanner, rows, cols, a.Stored())
	for i := range rows {
		col, val := a.Row(i)
		for k, j := range col {
			line := append(strconv.AppendInt(out.AvailableBuffer(), int64(i)+1, 10), ' ')
			line = append(strconv.AppendInt(line, int64(j)+1, 10), ' ')
			if _, err := out.Write(appendValueLine(line, val[k])); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

// WriteVector writes x as a Matrix Market array of one column. Finite values
// read back exactly.
func WriteVector(w io.Writer, x []float64) error { return WriteColumns(w, [][]float64{x}) }

// WriteColumns is [WriteVector] for one or more vectors of the same length.
func WriteColumns(w io.Writer, columns [][]float64) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s\n%d %d\n", arrayBanner, len(columns[0]), len(columns))
	for _, x := range columns {
		for _, v := range x {
			if _, err := out.Write(appendValueLine(out.AvailableBuffer(), v)); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

func appendValueLine(dst []byte, v float64) []byte {
	return append(strconv.AppendFloat(dst, v, 'g', -1, 64), '\n')
}

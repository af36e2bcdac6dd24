package petsc

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// The scalars that are read. Complex singles have the size of a double, and quadruples that of a complex double.
var (
	single        = array.Type{Kind: 'f', Size: 4, Order: binary.BigEndian}
	double        = array.Type{Kind: 'f', Size: 8, Order: binary.BigEndian}
	complexDouble = array.Type{Kind: 'c', Size: 16, Order: binary.BigEndian}
)

var errQuadruple = errors.New("the values have 16 bytes and are no complex doubles, so PETSc was built for quadruple precision; write them with -binary_write_double")

// checkScalars refuses values that are twice as wide as they were taken to be: doubles in a
// file that has lost half of them, or quadruples. The second half of such a value holds
// its last digits, which make zero or a number of any size when they are read as one.
func (l *lister) checkScalars() error {
	const sampled = 1024
	if l.scalar == double || l.scalar == single && l.objects > 1 {
		return nil
	}
	s, err := l.file.OpenAt(l.firstValues)
	if err != nil {
		return err
	}
	part, extreme := l.scalar.Part(), 1e20
	if l.scalar == complexDouble {
		extreme = 1e100
	}
	count := min(l.firstCount*int64(l.scalar.Size/part.Size), sampled)
	numbers := array.NewNumbers(s, part, count)
	var nonzero, wild [2]int64
	for k := range count {
		v, err := numbers.Next()
		if err != nil {
			return err
		}
		if size := math.Abs(v); size != 0 {
			nonzero[k%2]++
			if !(1/extreme < size && size < extreme) {
				wild[k%2]++
			}
		}
	}
	lastDigits := wild[0] == 0 && 10*wild[1] > nonzero[1]
	switch {
	case l.scalar == complexDouble && lastDigits:
		return errQuadruple
	case l.scalar == single && (lastDigits || l.matrices > 0 && count > 1 && nonzero[1] == 0):
		return array.ErrCutShort
	}
	return nil
}

// noting adds to the reading of an array a note on scalars that may not be what they were taken for.
func (l *lister) noting(each func(array.Sink) error) func(array.Sink) error {
	if l.scalar == double {
		return each
	}
	return func(sink array.Sink) error {
		isReal := true
		err := each(array.Sink{Note: sink.Note, Add: func(i, j int, v complex128) error {
			isReal = isReal && imag(v) == 0
			return sink.Add(i, j, v)
		}})
		if l.scalar == single {
			sink.Note("the values were read in single precision, as the size of the file shows")
		} else if isReal {
			sink.Note("the values were read as complex, and have no imaginary parts; if PETSc was built for quadruple precision they are misread, so write them with -binary_write_double")
		}
		return err
	}
}

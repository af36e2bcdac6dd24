package outside

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"unsafe"

	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/realform"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// systemFiles name the raw arrays of a system, in this machine's byte order. A matrix
// is three files, and each vector is one, so that a rank can read only its rows.
type systemFiles struct {
	Rows  int    `json:"rows,omitempty"`
	A     string `json:"a,omitempty"`
	Pmat  string `json:"pmat,omitempty"`
	Block int    `json:"block,omitempty"`
	// Complex says that the values of the matrices, b, x and the vectors of M⁻¹ are complex. Side data is always real.
	Complex bool `json:"complex,omitempty"`

	Coords []string `json:"coords,omitempty"`
	Modes  []string `json:"modes,omitempty"`
	// NearNull are the modes with their translations, or the rigid motions.
	NearNull []string `json:"near_null,omitempty"`
	Null     []string `json:"null,omitempty"`

	Fields        string   `json:"fields,omitempty"`
	FieldCount    int      `json:"field_count,omitempty"`
	FirstBlock    int      `json:"first_block,omitempty"`
	FirstNearNull []string `json:"first_near_null,omitempty"`
}

// writeSystem writes the input as it is, or else the complex system whose real form it is.
func writeSystem(dir string, in method.Input, asComplex bool) (systemFiles, error) {
	var failures []error
	matrix := func(name string, a *sparse.CSR) string {
		if a == nil {
			return ""
		}
		path := filepath.Join(dir, name)
		start, col, val := a.Arrays()
		if asComplex {
			re, im := realform.Parts(a)
			start, col, val = re.Arrays()
			_, _, imaginary := im.Arrays()
			val = realform.Vector(val, imaginary)
		}
		failures = append(failures, writeRaw(path+".start", start), writeRaw(path+".col", col), writeRaw(path+".val", val))
		return path
	}
	vectors := func(name string, all [][]float64) (paths []string) {
		for k, v := range all {
			paths = append(paths, filepath.Join(dir, fmt.Sprint(name, k)))
			failures = append(failures, writeRaw(paths[k], v))
		}
		return paths
	}
	n, _ := in.A.Dims()
	side := in.Side
	if asComplex {
		side, _ = in.Side.Complex()
		n /= 2
	}
	f := systemFiles{
		Rows: n, A: matrix("a", in.A), Pmat: matrix("pmat", in.Side.Pmat), Block: max(side.Block, 1), Complex: asComplex,
		Coords: vectors("coords", side.Coords), Modes: vectors("modes", side.Modes),
		NearNull: vectors("near", nearNull(side, n)), Null: vectors("null", side.Null),
	}
	if side.Fields != nil {
		first := side.FirstField()
		size := len(slices.DeleteFunc(slices.Clone(side.Fields), func(field int32) bool { return field != 0 }))
		f.Fields, f.FieldCount = filepath.Join(dir, "fields"), int(slices.Max(side.Fields))+1
		f.FirstBlock, f.FirstNearNull = max(first.Block, 1), vectors("first", nearNull(first, size))
		failures = append(failures, writeRaw(f.Fields, side.Fields))
		if f.Coords == nil {
			f.Coords = vectors("coords", first.Coords)
		}
	}
	return f, errors.Join(failures...)
}

// nearNull leaves the translations alone to the library, which assumes them.
func nearNull(side structure.Data, n int) [][]float64 {
	if modes := side.NearNull(n); side.Modes != nil || len(modes) > max(side.Block, 1) {
		return modes
	}
	return nil
}

// bytesOf returns the memory of x, so that a vector passes through a pipe without a copy of ours.
func bytesOf[T int32 | float64](x []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(x))), len(x)*int(unsafe.Sizeof(T(0))))
}

func writeRaw[T int32 | float64](path string, x []T) error {
	return os.WriteFile(path, bytesOf(x), 0o600)
}

func readRaw(path string) ([]float64, error) {
	data, err := os.ReadFile(path)
	x := make([]float64, len(data)/8)
	copy(bytesOf(x), data)
	return x, err
}

func writeText(path string, content func(io.Writer) error) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(content(f), f.Close())
}

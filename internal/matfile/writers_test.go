package matfile

import (
	"archive/zip"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// This file writes the binary formats, apart from the code that reads them.

// encode writes numbers in a type that is named as NumPy does, such as ">i4".
func encode(descr string, numbers ...float64) string {
	var out []byte
	size := int(descr[2] - '0')
	for _, v := range numbers {
		bits := uint64(int64(v))
		switch descr[1:] {
		case "f8":
			bits = math.Float64bits(v)
		case "f4":
			bits = uint64(math.Float32bits(float32(v)))
		}
		word := binary.LittleEndian.AppendUint64(nil, bits)[:size]
		if descr[0] == '>' {
			slices.Reverse(word)
		}
		out = append(out, word...)
	}
	return string(out)
}

func petscIntegers(size int, numbers ...float64) string {
	return encode(fmt.Sprint(">i", size), numbers...)
}

func petscMatrix(size int, a *sparse.CSR) string {
	pointers, indices, values := arrays(a)
	n := float64(len(pointers) - 1)
	head := []float64{1211216, n, n, float64(len(values))}
	for i, end := range pointers[1:] {
		head = append(head, end-pointers[i])
	}
	return petscIntegers(size, append(head, indices...)...) + encode(">f8", values...)
}

func petscVector(size int, b []float64) string {
	return petscIntegers(size, 1211214, float64(len(b))) + encode(">f8", b...)
}

func npyHeader(descr string, fortran bool, shape ...int) string {
	sizes := ""
	for _, size := range shape {
		sizes += fmt.Sprint(size, ", ")
	}
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", descr, map[bool]string{true: "True", false: "False"}[fortran], sizes)
	return "\x93NUMPY\x01\x00" + encode("<u2", float64(len(header))) + header
}

func npy(descr string, fortran bool, numbers []float64, shape ...int) string {
	return npyHeader(descr, fortran, shape...) + encode(descr, numbers...)
}

func npyList(descr string, numbers ...float64) string {
	return npy(descr, false, numbers, len(numbers))
}

// npz writes a sparse matrix of order n, from names and contents in turn.
func npz(t fataler, format string, n int, parts ...string) []byte {
	parts = append(parts, "format", npyHeader("|S3", false)+format, "shape", npyList("<i8", float64(n), float64(n)))
	for k := 0; k < len(parts); k += 2 {
		parts[k] += ".npy"
	}
	return zipped(t, zip.Deflate, parts...)
}

// A matWriter writes the elements of a MAT-file in the byte order "<" or ">".
type matWriter string

const littleMat matWriter = "<"

func (w matWriter) words(numbers ...float64) string { return encode(string(w)+"u4", numbers...) }

func (w matWriter) element(kind int, data string) string {
	padding := strings.Repeat("\x00", 8)
	if 0 < len(data) && len(data) <= 4 {
		return w.words(float64(len(data)<<16|kind)) + (data + padding)[:4]
	}
	return w.words(float64(kind), float64(len(data))) + data + padding[:-len(data)&7]
}

// values stores doubles in bytes where they fit, as MATLAB does.
func (w matWriter) values(numbers []float64) string {
	if slices.ContainsFunc(numbers, func(v float64) bool { return math.Signbit(v) || v != float64(uint8(v)) }) {
		return w.element(9, encode(string(w)+"f8", numbers...))
	}
	return w.element(2, encode("|u1", numbers...))
}

func (w matWriter) array(name string, flags, room, rows, cols int, content string) string {
	return w.element(14, w.element(6, w.words(float64(flags), float64(room)))+w.element(5, w.words(float64(rows), float64(cols)))+w.element(1, name)+content)
}

func (w matWriter) dense(name string, rows, cols int, byColumns ...float64) string {
	return w.array(name, 6, 0, rows, cols, w.values(byColumns))
}

func (w matWriter) sparse(name string, a *sparse.CSR) string {
	pointers, indices, values := arrays(a.Transpose())
	n := len(pointers) - 1
	return w.array(name, 5, len(values), n, n, w.element(5, w.words(indices...))+w.element(5, w.words(pointers...))+w.values(values))
}

func (w matWriter) text(name, letters string) string {
	return w.array(name, 4, 0, 1, len(letters), w.element(16, letters))
}

// structure takes the names and the contents of its fields in turn.
func (w matWriter) structure(name string, fields ...string) string {
	names, contents := "", ""
	for k := 0; k < len(fields); k += 2 {
		names, contents = names+(fields[k] + strings.Repeat("\x00", 8))[:8], contents+fields[k+1]
	}
	return w.array(name, 2, 0, 1, 1, w.element(5, w.words(8))+w.element(1, names)+contents)
}

func (w matWriter) compress(t fataler, variable string) string {
	data := compressed(t, []byte(variable), func(w io.Writer) (*zlib.Writer, error) { return zlib.NewWriterLevel(w, zlib.BestSpeed) })
	return w.words(15, float64(len(data))) + string(data)
}

func (w matWriter) file(variables ...string) string {
	return fmt.Sprintf("%-124s", "MATLAB 5.0 MAT-file") + encode(string(w)+"u2", 0x100, 'M'<<8|'I') + strings.Join(variables, "")
}

func matFile(variables ...string) string { return littleMat.file(variables...) }

// small is the matrix of the tests that need just one.
var small = testenv.Dense([]float64{1.5, 2, 0}, []float64{0, 3, 0}, []float64{-4, 0, 5})

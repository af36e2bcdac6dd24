package matfile

import (
	"archive/zip"
	"bytes"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/klauspost/compress/zlib"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

// banded is the number of entries of a matrix that is written without being held.
type banded int

func (m banded) order() int { return int(m) / perColumn }

func writeRun(w io.Writer, descr string, count int, number func(k int) float64) {
	var chunk []float64
	for k := range count {
		chunk = append(chunk, number(k))
		if len(chunk) == 4096 || k == count-1 {
			testenv.Must(io.WriteString(w, encode(descr, chunk...)))
			chunk = chunk[:0]
		}
	}
}

func (m banded) pointers(w io.Writer, descr string) {
	writeRun(w, descr, m.order()+1, func(k int) float64 { return float64(k * perColumn) })
}

func (m banded) indices(w io.Writer, descr string) {
	writeRun(w, descr, int(m), func(k int) float64 { return float64(bandedRow(k, m.order()) - 1) })
}

func (m banded) values(w io.Writer, descr string) {
	rng := rand.New(rand.NewPCG(1, 1))
	writeRun(w, descr, int(m), func(int) float64 { return rng.NormFloat64() })
}

func writeBandedPETSc(_ *testing.B, w io.Writer, m banded) {
	testenv.Must(io.WriteString(w, petscIntegers(8, 1211216, float64(m.order()), float64(m.order()), float64(m))))
	writeRun(w, ">i8", m.order(), func(int) float64 { return perColumn })
	m.indices(w, ">i8")
	m.values(w, ">f8")
}

func writeBandedNPZ(b *testing.B, w io.Writer, m banded) {
	archive := zip.NewWriter(w)
	part := func(name, start string) io.Writer {
		w := testenv.Must(archive.CreateHeader(&zip.FileHeader{Name: name + ".npy"}))
		testenv.Must(io.WriteString(w, start))
		return w
	}
	part("format", npyHeader("|S3", false)+"csc")
	part("shape", npyList("<i8", float64(m.order()), float64(m.order())))
	m.pointers(part("indptr", npyHeader("<i4", false, m.order()+1)), "<i4")
	m.indices(part("indices", npyHeader("<i4", false, int(m))), "<i4")
	m.values(part("data", npyHeader("<f8", false, int(m))), "<f8")
	must(b, archive.Close())
}

// writeBandedMAT compresses, as MATLAB does. Both counts must be even.
func writeBandedMAT(b *testing.B, out io.Writer, m banded) {
	var packed bytes.Buffer
	z, w := testenv.Must(zlib.NewWriterLevel(&packed, zlib.BestSpeed)), littleMat
	put := func(text string) { testenv.Must(io.WriteString(z, text)) }
	head := w.array("A", 5, int(m), m.order(), m.order(), "")[8:]
	put(w.words(14, float64(len(head)+3*8+12*int(m)+4*(m.order()+2))) + head + w.words(5, 4*float64(m)))
	m.indices(z, "<i4")
	put(w.words(5, 4*float64(m.order()+1)))
	m.pointers(z, "<i4")
	put(w.words(0, 9, 8*float64(m))) // padding first
	m.values(z, "<f8")
	must(b, z.Close())
	testenv.Must(io.WriteString(out, matFile(w.words(15, float64(packed.Len())))))
	testenv.Must(packed.WriteTo(out))
}

package matfile

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// fataler is what *testing.T and *rapid.T share.
type fataler interface{ Fatal(args ...any) }

func must(t fataler, err error) {
	if err != nil {
		t.Fatal(err)
	}
}

// inMemory returns a file named "f".
func inMemory[T string | []byte](data T) File {
	return File{Path: "f", Data: io.NewSectionReader(bytes.NewReader([]byte(data)), 0, int64(len(data)))}
}

// readBytes is Read on a file that is held in memory.
func readBytes(data []byte, limits Limits) (Matrix, error) {
	f := inMemory(data)
	f.Limits = limits
	return f.Matrix(context.Background())
}

// canonical is equal for two matrices only if their patterns and bits are.
func canonical(t fataler, a *sparse.CSR) string {
	var text strings.Builder
	must(t, WriteMatrix(&text, a))
	return text.String()
}

func saved(t *testing.T, name string, data []byte) string {
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, data, 0o666))
	return path
}

func gzipped(t fataler, data []byte) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(data)
	must(t, err)
	must(t, w.Close())
	return packed.Bytes()
}

// tarred packs members given as name, content, name, content and so on.
func tarred(t fataler, members ...string) []byte {
	var packed bytes.Buffer
	w := tar.NewWriter(&packed)
	for k := 0; k < len(members); k += 2 {
		must(t, w.WriteHeader(&tar.Header{Name: members[k], Size: int64(len(members[k+1]))}))
		_, err := w.Write([]byte(members[k+1]))
		must(t, err)
	}
	must(t, w.Close())
	return packed.Bytes()
}

// zipped is tarred for a zip file.
func zipped(t fataler, method uint16, members ...string) []byte {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for k := 0; k < len(members); k += 2 {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: members[k], Method: method})
		must(t, err)
		_, err = io.WriteString(w, members[k+1])
		must(t, err)
	}
	must(t, archive.Close())
	return packed.Bytes()
}

func compressed[W io.WriteCloser](t fataler, data []byte, open func(io.Writer) (W, error)) []byte {
	var packed bytes.Buffer
	w, err := open(&packed)
	must(t, err)
	_, err = w.Write(data)
	must(t, err)
	must(t, w.Close())
	return packed.Bytes()
}

// xzed starts a new block every 100 bytes.
func xzed(t fataler, data []byte) []byte {
	return compressed(t, data, xz.WriterConfig{DictCap: 4096, BlockSize: 100}.NewWriter)
}

var zstdEncoder = testenv.Must(zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<17)))

func zstded(_ fataler, data []byte) []byte { return zstdEncoder.EncodeAll(data, nil) }

// wantSystem checks the matrix of a file and, unless b is nil, its right-hand side.
func wantSystem(t fataler, f File, a *sparse.CSR, b []float64) Matrix {
	m, err := f.Matrix(context.Background())
	must(t, err)
	if got, want := canonical(t, m.A), canonical(t, a); got != want {
		t.Fatal("got\n", got, "want\n", want)
	}
	h, err := f.Header(context.Background())
	n, entries := h.N, h.Entries
	if rows, _ := a.Dims(); err != nil || n != rows || entries < int64(a.Stored()) {
		t.Fatal("the header gave ", n, entries, err)
	}
	if (b == nil) != (m.RHS == "") {
		t.Fatal("the right-hand side was found at: ", m.RHS)
	}
	if b != nil {
		v, err := f.Included(context.Background(), RHS{})
		if err != nil || !sameBits(v.B, b) {
			t.Fatal("got b = ", v.B, err, ", want ", b)
		}
	}
	return m
}

// wantNoPrefixReads checks that a binary file that is cut short anywhere is refused.
func wantNoPrefixReads(t *testing.T, file []byte) {
	t.Helper()
	for end := range file {
		if _, err := readBytes(file[:end], Limits{}); err == nil {
			t.Errorf("the first %d of %d bytes were read", end, len(file))
		}
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

// market returns a Matrix Market file with lines separated by "|".
func market(kind, lines string) string {
	return "%%MatrixMarket matrix " + kind + "\n" + strings.ReplaceAll(lines, "|", "\n") + "\n"
}

func coordinates(lines string) string { return market("coordinate real general", lines) }

// boeing returns a Rutherford-Boeing file, given from its third line on.
func boeing(lines string) string {
	return "title\n3 1 1 1\n" + strings.ReplaceAll(lines, "|", "\n") + "\n"
}

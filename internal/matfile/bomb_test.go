package matfile

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/klauspost/compress/flate"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

// counting counts the bytes that are read from a file.
type counting struct {
	io.ReaderAt
	read *int
}

func (c counting) ReadAt(p []byte, offset int64) (int, error) {
	n, err := c.ReaderAt.ReadAt(p, offset)
	*c.read += n
	return n, err
}

// deflated returns a deflate stream of start and then so many MiB of one repeated
// piece, without packing them all: a flushed block can be repeated.
func deflated(t *testing.T, start, piece string, mebibytes int) string {
	block := func(content string) string {
		var packed bytes.Buffer
		w := testenv.Must(flate.NewWriter(&packed, flate.BestCompression))
		testenv.Must(io.WriteString(w, content))
		must(t, w.Flush())
		return packed.String()
	}
	return block(start) + strings.Repeat(block(strings.Repeat(piece, 1<<20/len(piece))), mebibytes) + "\x01\x00\x00\xff\xff"
}

// rawZip is a zip file of members that are deflated already, and declare the given size.
func rawZip(t *testing.T, size uint64, members ...string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for k := 0; k < len(members); k += 2 {
		h := &zip.FileHeader{Name: members[k], Method: zip.Deflate, CompressedSize64: uint64(len(members[k+1])), UncompressedSize64: size}
		testenv.Must(io.WriteString(testenv.Must(archive.CreateRaw(h)), members[k+1]))
	}
	must(t, archive.Close())
	return packed.String()
}

// Each of these files promises, or unpacks to, gigabytes. It must be refused with
// little memory, and from the first part of the file.
func TestBombsAreRefusedAtOnce(t *testing.T) {
	const gigabytes, billions = 4000, 3_000_000_000
	w := littleMat
	gzipBomb := func(start, piece string) string {
		return "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x00" + deflated(t, start, piece, gigabytes)
	}
	matBomb := func(start string) string {
		data := "\x78\x9c" + deflated(t, start, "\x00", gigabytes)
		return matFile(w.words(15, float64(len(data))) + data)
	}
	huge := func(variable string) string { return w.words(14, 4e9) + variable[8:] }
	nested := w.dense("", 1, 1, 1)
	for range 1000 {
		nested = w.structure("s", "s", nested)
	}
	var tarHeader bytes.Buffer
	must(t, tar.NewWriter(&tarHeader).WriteHeader(&tar.Header{Name: "first", Size: 1 << 40}))
	wideXZ := xzed(t, []byte(four))
	wideXZ[12+4] = 40 // the first block's window: 4 GiB
	binary.LittleEndian.PutUint32(wideXZ[12+8:], crc32.ChecksumIEEE(wideXZ[12:12+8]))

	for name, c := range map[string]struct{ file, want string }{
		"blank lines":         {gzipBomb(four, strings.Repeat(" ", 1023)+"\n"), "compression bomb"},
		"one line":            {gzipBomb("", "1"), "longer than"},
		"one triplet":         {gzipBomb("", "1 1 1"+strings.Repeat(" ", 58)+"\n"), "--max-entries"},
		"zeros":               {gzipBomb("", "\x00"), "zero bytes"},
		"zeros after tar":     {gzipBomb(string(tarred(t, "a/a.mtx", four)), "\x00"), "compression bomb"},
		"tar member":          {gzipBomb(tarHeader.String(), "\x00"), "--max-bytes"},
		"zip member":          {rawZip(t, 1<<40, "a.mtx", deflated(t, four, "\n", gigabytes)), "--max-bytes"},
		"zip within limits":   {rawZip(t, 1<<32, "a.mtx", deflated(t, four+"%", "%", gigabytes)), "compression bomb"},
		"zstd frames":         {string(zstded(t, []byte(four+"%"))) + strings.Repeat(string(zstded(t, bytes.Repeat([]byte("%"), 1<<20))), 4*gigabytes), "compression bomb"},
		"zstd window":         {"\x28\xb5\x2f\xfd\x00\xa8\x09\x00\x00x", "window of over 128 MiB"},
		"xz window":           {string(wideXZ), "window of over 128 MiB"},
		"xz, second stream":   {string(xzed(t, []byte(four))) + string(wideXZ), "window of over 128 MiB"},
		"npy entries":         {npyHeader("<f8", false, 60_000, 60_000), "3,600,000,000 entries"},
		"npy header":          {"\x93NUMPY\x02\x00\xff\xff\xff\xff{", "header is damaged"},
		"npz entries":         {string(npz(t, "coo", 9, "data", npyHeader("<f8", false, billions), "row", npyList("<i4"), "col", npyList("<i4"))), "3,000,000,000 entries"},
		"npz promise":         {string(npz(t, "csr", 20_000_000, "data", npyHeader("<f8", false, 2e8), "indices", npyHeader("<i4", false, 2e8), "indptr", npyHeader("<i4", false, 20_000_001))), "cut short"},
		"PETSc entries":       {petscIntegers(8, 1211216, 9, 9, billions), "3,000,000,000 entries"},
		"PETSc promise":       {petscIntegers(4, 1211216, 2e7, 2e7, 2e8), "cut short"},
		"MAT entries":         {matFile(w.array("A", 5, billions, 9, 9, w.element(5, ""))), "3,000,000,000 entries"},
		"MAT dense":           {matFile(w.dense("A", 60_000, 60_000)), "3,600,000,000 entries"},
		"MAT zeros":           {matBomb(""), "type 0 stands where a variable belongs"},
		"MAT after the array": {matBomb(w.sparse("A", small)), "more than it declares"},
		"MAT in the array":    {matBomb(huge(w.sparse("A", small))), "more than it declares"},
		"MAT name":            {matBomb(huge(w.dense("", 2, 2))[:40] + w.words(1, 3e9)), "a header takes 3000000000 bytes"},
		"MAT nested":          {matFile(w.compress(t, nested)), "nested more than 32 deep"},
		"AMGX diagonal":       {coordinates("%%AMGX 60000 diagonal|60000 60000 0"), "3,600,000,000 entries"},
	} {
		var before, after runtime.MemStats
		var read int
		f := File{Path: "f", Data: io.NewSectionReader(counting{strings.NewReader(c.file), &read}, 0, int64(len(c.file)))}
		if name == "one triplet" { // it packs less tightly than a bomb, and is counted in constant memory
			f.Limits.Entries = 100_000
		}
		runtime.ReadMemStats(&before)
		_, err := f.Matrix(t.Context())
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), c.want) || used > 8<<20 || read > 1<<20 {
			t.Errorf("%s: got %v after reading %d bytes and allocating %d; want %q", name, err, read, used, c.want)
		}
	}
}

// A header within the limits may not fill the memory with one entry either.
func TestARepeatedEntryIsABomb(t *testing.T) {
	const entries = 64 << 20
	zeros := deflated(t, npyHeader("|u1", false, entries), "\x00", entries>>20)
	file := rawZip(t, 1<<30, "data.npy", zeros, "row.npy", zeros, "col.npy", zeros)
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, member := range testenv.Must(zip.NewReader(strings.NewReader(file), int64(len(file)))).File {
		must(t, archive.Copy(member))
	}
	testenv.Must(io.WriteString(testenv.Must(archive.Create("shape.npy")), npyList("<i8", 9, 9)))
	must(t, archive.Close())
	_, err := readBytes(packed.Bytes(), Limits{})
	wantError(t, err, "compression bomb")
}

// A dense matrix that is nearly all zeros packs as tightly as a bomb, and is none.
func TestTightlyPackedDenseMatricesAreRead(t *testing.T) {
	const n = 4096 // 128 MiB
	header := npyHeader("<f8", false, n, n)
	sum, zeros := crc32.ChecksumIEEE([]byte(header)), make([]byte, 1<<20)
	for range 128 {
		sum = crc32.Update(sum, crc32.IEEETable, zeros)
	}
	file := "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x00" + deflated(t, header, "\x00", 128) + encode("<u4", float64(sum), float64(len(header)+8*n*n))
	if m, err := readBytes([]byte(file), Limits{}); err != nil || m.A.Stored() != 0 {
		t.Error(err)
	}
}

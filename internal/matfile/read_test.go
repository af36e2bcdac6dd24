package matfile

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

func TestRealFormats(t *testing.T) {
	shared := testenv.Shared(t)
	stored := map[string]int{
		"arc130": 1282, "bp___200": 3802, "cavity14": 76367, "epb0": 7764, "nos5": 2*2820 - 468,
		"olm1000": 3996, "pde225": 1065, "pde900": 4380, "sherman4": 3786, "west0067": 294,
	}
	for name, want := range stored {
		paths, _ := filepath.Glob(filepath.Join(shared, "formats", name+".*"))
		if len(paths) != 1 {
			t.Fatalf("%s: found %v", name, paths)
		}
		m, err := Read(t.Context(), paths[0], Limits{})
		must(t, err)
		n, entries := testenv.Must(File{Path: paths[0]}.Header(t.Context())).RealForm()
		if rows, _ := m.A.Dims(); m.A.Stored() != want || n != rows || entries < int64(want) {
			t.Errorf("%s: %d rows and %d entries, want %d entries; the header gave %d and %d", name, rows, m.A.Stored(), want, n, entries)
		}
		if strings.HasSuffix(paths[0], ".rua") {
			twin, err := Read(t.Context(), filepath.Join(shared, "matrices", name+".mtx.gz"), Limits{})
			must(t, err)
			if canonical(t, m.A) != canonical(t, twin.A) {
				t.Errorf("%s differs from its Matrix Market copy", paths[0])
			}
		}
	}
	_, err := Read(t.Context(), filepath.Join(shared, "formats", "well1033.tar.gz"), Limits{})
	wantError(t, err, "well1033.tar.gz", "1033×320, not square")
	_, err = File{Path: filepath.Join(shared, "formats", "cavity14.tar.gz")}.Vector(t.Context(), 2597, RHS{})
	must(t, err)
}

func TestRealMatricesMatchTheCatalog(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Shared(t), "matrices", "*.mtx.gz"))
	if len(paths) == 0 {
		t.Fatal("no matrices")
	}
	for _, path := range paths {
		m, err := Read(t.Context(), path, Limits{})
		must(t, err)
		want, _ := catalog.Find(BaseName(path))
		if n, _ := m.A.Dims(); n != want.N || m.A.NNZ() != want.NNZ || m.A.Stored() != want.Stored {
			t.Errorf("%s: n %d, nonzeros %d, stored %d; want %+v", path, n, m.A.NNZ(), m.A.Stored(), want)
		}
	}
}

var four, five = coordinates("1 1 1|1 1 4"), coordinates("1 1 1|1 1 5")

// fourInBzip2 is the file four, packed by bzip2: Go has no such compressor.
const fourInBzip2 = "QlpoOTFBWSZTWXYAvCcAAAXdgAAQQgAkAAACLq+UQCAAQNCbSmjTRmQphNNAaYj5KCmr2L3DBRFqPky3R7XUSdlNC04mmV8CHVIHBdyRThQkHYAvCcA="

func TestPacking(t *testing.T) {
	bzipped, err := base64.StdEncoding.DecodeString(fourInBzip2)
	must(t, err)
	for name, c := range map[string]struct {
		file    []byte
		packing string
	}{
		"bzip2":           {bzipped, "bzip2"},
		"gzip twice":      {gzipped(t, gzipped(t, []byte(four))), "gzip, gzip"},
		"gzip in parts":   {append(gzipped(t, []byte(four[:9])), gzipped(t, []byte(four[9:]))...), "gzip"},
		"collection":      {gzipped(t, tarred(t, "a/a_b.mtx", five, "a/._a.mtx", "x", "a/a_coord.mtx", five, "a/a.mtx", four)), "tar, gzip"},
		"other folder":    {tarred(t, "../x/a_x.mtx", five, "README", "x", "../x/a.mtx", four, "../x/a_b.mtx", five), "tar"},
		"name ends in _b": {tarred(t, "a_b/a_b_b.mtx", five, "a_b/a_b.mtx", four), "tar"},
		"no extension":    {tarred(t, "data", four), "tar"},
		"xz in blocks":    {xzed(t, []byte(four+strings.Repeat("% comment\n", 50))), "xz"},
		"xz in parts":     {append(xzed(t, []byte(four[:9])), xzed(t, []byte(four[9:]))...), "xz"},
		"zstd":            {zstded(t, []byte(four)), "zstd"},
		"padded tar.gz":   {append(gzipped(t, tarred(t, "a/a.mtx", four)), make([]byte, 10_001)...), "tar, gzip"},
		"padded bzip2":    {append(slices.Clone(bzipped), make([]byte, 99)...), "bzip2"},
		"zip":             {zipped(t, zip.Deflate, "b.txt", "1", "A.mtx", four, "README", ""), "zip"},
		"with a .mat":     {tarred(t, "a/a.mat", "MATLAB 7.3 MAT-file", "a/m.mtx", four), "tar"},
		"zip in tar":      {gzipped(t, tarred(t, "a.zip", string(zipped(t, zip.Store, "a.mtx", four)))), "zip, tar, gzip"},
		"packed member":   {tarred(t, "a/a.mtx.bz2", string(bzipped)), "bzip2, tar"},
	} {
		m, err := Read(t.Context(), saved(t, "misnamed.txt", c.file), Limits{})
		if err != nil || m.A.At(0, 0) != 4 || m.Format != "Matrix Market, general, "+c.packing {
			t.Errorf("%s: got %+v, %v", name, m, err)
		}
	}
}

func TestBadPacking(t *testing.T) {
	wrongSum := func(packed []byte) []byte {
		packed[len(packed)-8] ^= 1
		return packed
	}
	packed, deep := gzipped(t, []byte(four)), []byte(four)
	for range 5 {
		deep = gzipped(t, deep)
	}
	for _, c := range []struct {
		file []byte
		want string
	}{
		{packed[:5], "gzip data is damaged or cut short"},
		{packed[:len(packed)-12], "gzip data is damaged or cut short"},
		{wrongSum(gzipped(t, []byte(four))), "gzip data is damaged"},
		{wrongSum(gzipped(t, tarred(t, "a/a.mtx", four, "a/a_b.mtx", strings.Repeat("1\n", 100_000)))), "gzip data is damaged"},
		{tarred(t, "a/a.mtx", four)[:512+20], "tar data is damaged"},
		{tarred(t, "a.mtx", four, "c.mtx", five), "2 matrix files"},
		{tarred(t, "a/a.mtx", coordinates("1 1 1|2 1 1")), "f (a/a.mtx):3: "},
		{tarred(t, "a.pdf", "", "b.pdf", ""), "no file with the extension"},
		{append(slices.Clone(packed), "\x00\x00more than padding"...), "gzip data is damaged"},
		{append(zstded(t, []byte(four)), "\x00\x00more than padding"...), "zstd data is damaged"},
		{bytes.Replace(zipped(t, zip.Store, "a.mtx", four), []byte("1 4"), []byte("1 5"), 1), "zip data is damaged"},
		{zipped(t, zip.Store, "xl/workbook.xml", "", "[Content_Types].xml", ""), "save its sheet as CSV"},
		{deep, "times over"},
	} {
		_, err := readBytes(c.file, Limits{})
		wantError(t, err, c.want)
	}
	for _, file := range [][]byte{xzed(t, []byte(four+strings.Repeat("\n", 150))), zstded(t, []byte(four)), zipped(t, zip.Deflate, "a.mtx", four)} {
		wantNoPrefixReads(t, file)
	}
}

func TestLimitsNameTheirFlags(t *testing.T) {
	file := gzipped(t, []byte(market("coordinate real symmetric", "3 3 2|2 1 1|3 1 1"+strings.Repeat("|", 5000))))
	for flag, limits := range map[string]Limits{"--max-rows": {Rows: 2}, "--max-entries": {Entries: 3}, "--max-bytes": {Bytes: 5000}} {
		_, err := readBytes(file, limits)
		wantError(t, err, flag)
	}
	_, err := readBytes(file, Limits{Rows: 3, Entries: 4, Bytes: 6000})
	must(t, err)
	_, err = readBytes([]byte(coordinates("9 9 2147483648")), Limits{Entries: 1 << 40})
	wantError(t, err, "32-bit")
}

func TestAPromiseAloneAllocatesLittle(t *testing.T) {
	for _, file := range []string{coordinates("20000000 20000000 250000000|1 1 1"), boeing("RUA 1 1 250000000|(2I10)(1I2)(1F4.1)|1 250000001|1")} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := readBytes([]byte(file), Limits{})
		runtime.ReadMemStats(&after)
		wantError(t, err, "fewer entries")
		if used := after.TotalAlloc - before.TotalAlloc; used > 4<<20 {
			t.Errorf("%d bytes were allocated", used)
		}
	}
}

// cancelling cancels a context once a reading gets past its first bytes.
type cancelling struct {
	io.ReaderAt
	cancel func()
}

func (c cancelling) ReadAt(p []byte, offset int64) (int, error) {
	if offset > 0 {
		c.cancel()
	}
	return c.ReaderAt.ReadAt(p, offset)
}

func TestReadStopsWithItsContext(t *testing.T) {
	long := testenv.Generated("convdiff2d:m=70")
	for name, file := range map[string]string{"text": canonical(t, long), "PETSc": petscMatrix(4, long), "MAT-file": matFile(littleMat.sparse("A", long))} {
		ctx, cancel := context.WithCancel(t.Context())
		f := File{Path: "f", Data: io.NewSectionReader(cancelling{strings.NewReader(file), cancel}, 0, int64(len(file)))}
		if _, err := f.Matrix(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
		cancel()
	}
}

func TestPathsThatAreNoMatrix(t *testing.T) {
	_, err := Read(t.Context(), t.TempDir(), Limits{})
	wantError(t, err, "folder")
	_, err = Read(t.Context(), saved(t, "old.mat", []byte("\x00\x00\x00\x00\x02\x00\x00\x00")), Limits{})
	wantError(t, err, "old.mat", "version 4", "save -v7")
	for machine, order := range []string{"<", ">"} {
		_, err = readBytes([]byte(encode(order+"u4", float64(1000*machine+2), 18779, 3, 0, 2)+"K\x00"+encode(order+"f8", 1, 2, 3)), Limits{})
		wantError(t, err, "this is a MAT-file of version 4", "save -v7")
	}
	_, err = Read(t.Context(), filepath.Join(t.TempDir(), "a.mtx"), Limits{})
	if !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
}

func TestNames(t *testing.T) {
	for name, want := range map[string]string{"d/a.b.mtx.gz": "a.b", "A.RUA.BZ2": "A", "a.tar.gz": "a", "a.TGZ": "a", "a.mtx.tar.gz": "a", "a b.mm": "a b", "a.mat": "a", "a.npz": "a", "a.tar.zst": "a", "a.mtx.xz": "a", "a.zip": "a"} {
		if got := BaseName(name); got != want || !HasMatrixExtension(name) {
			t.Errorf("%s: base name %q, recognised %v", name, got, HasMatrixExtension(name))
		}
	}
	for name, want := range map[string]string{"a.txt": "a.txt", "a.gz": "a", ".mtx": ".mtx", "a.mtx.lock": "a.mtx.lock"} {
		if got := BaseName(name); got != want || HasMatrixExtension(name) {
			t.Errorf("%s: base name %q, recognised %v", name, got, HasMatrixExtension(name))
		}
	}
}

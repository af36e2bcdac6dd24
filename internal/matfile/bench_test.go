package matfile

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
)

const perColumn = 20

// writeBanded writes a matrix column by column, as the collection does.
func writeBanded(w io.Writer, entries int, value func(*rand.Rand) string) {
	n, rng := entries/perColumn, rand.New(rand.NewPCG(1, 1))
	fmt.Fprintf(w, "%s\n%d %d %d\n", "%%MatrixMarket matrix coordinate real general", n, n, entries)
	for k := range entries {
		fmt.Fprintln(w, bandedRow(k, n), k/perColumn+1, value(rng))
	}
}

func writeBandedBoeing(w io.Writer, entries int) {
	n, rng := entries/perColumn, rand.New(rand.NewPCG(1, 1))
	fmt.Fprintf(w, "banded\n0 0 0 0\nRUA %d %d %d 0\n(1I10) (1I10) (1E25.16)\n", n, n, entries)
	for j := range n + 1 {
		fmt.Fprintln(w, j*perColumn+1)
	}
	for k := range entries {
		fmt.Fprintln(w, bandedRow(k, n))
	}
	for range entries {
		fmt.Fprintln(w, fullPrecision(rng))
	}
}

func bandedRow(k, n int) int { return (k/perColumn+k%perColumn*37)%n + 1 }

func fullPrecision(rng *rand.Rand) string { return strconv.FormatFloat(rng.NormFloat64(), 'e', 16, 64) }
func smallInteger(rng *rand.Rand) string  { return strconv.Itoa(rng.IntN(9) - 4) }

// tiny values are beyond the short cut, and go through strconv.
func tiny(rng *rand.Rand) string { return strconv.FormatFloat(1e-30*rng.NormFloat64(), 'e', 16, 64) }

func benchmarkFile(b *testing.B, write func(io.Writer)) (path string, size int64) {
	f, err := os.Create(filepath.Join(b.TempDir(), "a"))
	must(b, err)
	w := bufio.NewWriter(f)
	write(w)
	must(b, w.Flush())
	size, err = f.Seek(0, io.SeekCurrent)
	must(b, err)
	must(b, f.Close())
	return f.Name(), size
}

// BenchmarkRead times Read from the file to the finished matrix. Use -cpu 1.
func BenchmarkRead(b *testing.B) {
	for _, c := range []struct {
		name  string
		value func(*rand.Rand) string
	}{{"17digits", fullPrecision}, {"17digits_tiny", tiny}, {"1digit", smallInteger}} {
		b.Run(c.name, func(b *testing.B) {
			path, size := benchmarkFile(b, func(w io.Writer) { writeBanded(w, 4_000_000, c.value) })
			b.SetBytes(size)
			for b.Loop() {
				_, err := Read(b.Context(), path, Limits{})
				must(b, err)
			}
		})
	}
}

// BenchmarkPeakMemory reports the peak resident size of a process that reads one
// file, as a multiple of the finished matrix. It writes files of up to 1.6 GB.
func BenchmarkPeakMemory(b *testing.B) {
	if _, err := os.Stat(statusFile); err != nil {
		b.Skip("needs Linux's " + statusFile)
	}
	for _, entries := range []int{4_000_000, 40_000_000} {
		b.Run(fmt.Sprintf("market/%d", entries), func(b *testing.B) {
			measurePeak(b, entries, func(w io.Writer) { writeBanded(w, entries, fullPrecision) })
		})
		b.Run(fmt.Sprintf("boeing/%d", entries), func(b *testing.B) {
			measurePeak(b, entries, func(w io.Writer) { writeBandedBoeing(w, entries) })
		})
		for _, c := range []struct {
			name  string
			write func(*testing.B, io.Writer, banded)
		}{{"petsc", writeBandedPETSc}, {"npz", writeBandedNPZ}, {"mat", writeBandedMAT}} {
			b.Run(fmt.Sprintf("%s/%d", c.name, entries), func(b *testing.B) {
				measurePeak(b, entries, func(w io.Writer) { c.write(b, w, banded(entries)) })
			})
		}
	}
}

const statusFile, childVariable = "/proc/self/status", "MATFILE_MEASURE"

func measurePeak(b *testing.B, entries int, write func(io.Writer)) {
	path, _ := benchmarkFile(b, write)
	var peak float64
	for b.Loop() {
		child := exec.Command(os.Args[0])
		child.Env = append(os.Environ(), childVariable+"="+path)
		status, err := child.Output()
		must(b, err)
		kib, err := strconv.ParseFloat(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]), 64)
		must(b, err)
		peak = max(peak, 1024*kib)
	}
	b.ReportMetric(peak/1e6, "peak-MB")
	b.ReportMetric(peak/float64(12*entries+4*(entries/perColumn+1)), "peak/matrix")
}

// TestMain also serves as the child process of BenchmarkPeakMemory.
func TestMain(m *testing.M) {
	path := os.Getenv(childVariable)
	if path == "" {
		os.Exit(m.Run())
	}
	if _, err := Read(context.Background(), path, Limits{}); err != nil {
		log.Fatal(err)
	}
	status, err := os.ReadFile(statusFile)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", status)
}

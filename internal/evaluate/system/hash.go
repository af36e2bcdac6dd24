package system

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// HashMatrix is part of the stored format: runs of different versions are compared by it.
func HashMatrix(a *sparse.CSR) string { return hash(func(put func(uint64)) { putMatrix(put, a) }) }

func putMatrix(put func(uint64), a *sparse.CSR) {
	n, _ := a.Dims()
	for i := range n {
		col, val := a.Row(i)
		put(uint64(len(col)))
		for _, j := range col {
			put(uint64(j))
		}
		putFloats(put, val)
	}
}

// HashVector is to a vector what [HashMatrix] is to a matrix.
func HashVector(x []float64) string { return hash(func(put func(uint64)) { putFloats(put, x) }) }

func putFloats(put func(uint64), x []float64) {
	for _, v := range x {
		put(math.Float64bits(v))
	}
}

func hash(words func(put func(uint64))) string {
	h := sha256.New()
	w := bufio.NewWriter(h) // a hash never fails to write
	words(func(word uint64) {
		if w.Available() < 8 {
			_ = w.Flush()
		}
		_, _ = w.Write(binary.LittleEndian.AppendUint64(w.AvailableBuffer(), word))
	})
	_ = w.Flush()
	return hex.EncodeToString(h.Sum(nil))
}

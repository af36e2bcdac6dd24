package structure

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// FieldsOfSizes returns the fields of n unknowns that are numbered field by field. If the
// sizes add up to block instead, they are those within each node.
func FieldsOfSizes(n, block int, sizes []int) ([]int32, error) {
	var total int64
	for _, size := range sizes {
		total += int64(size)
	}
	if total != int64(n) && (total != int64(block) || n%block != 0) {
		return nil, fmt.Errorf("the sizes in fields= add up to %d, but the matrix has %d rows; they must add up to that, or to a block= that divides it", total, n)
	}
	fields := make([]int32, 0, total)
	for field, size := range sizes {
		fields = append(fields, slices.Repeat([]int32{int32(field)}, size)...)
	}
	return slices.Repeat(fields, n/len(fields)), nil
}

// FieldsOfLabels returns the fields of unknowns that are labelled with any whole
// numbers. The least label is that of the first field.
func FieldsOfLabels(labels []float64) ([]int32, error) {
	seen := map[float64]bool{}
	for i, label := range labels {
		if label != math.Trunc(label) {
			return nil, fmt.Errorf("entry %d is %g, but a field is named by a whole number", i+1, label)
		}
		seen[label] = true
		if len(seen) > Most {
			return nil, fmt.Errorf("it names over %d fields; give the number of each unknown's field, not a list of unknowns", Most)
		}
	}
	sorted, fields := slices.Sorted(maps.Keys(seen)), make([]int32, len(labels))
	for i, label := range labels {
		field, _ := slices.BinarySearch(sorted, label)
		fields[i] = int32(field)
	}
	return fields, nil
}

func checkFields(n int, fields []int32) error {
	if len(fields) == 0 {
		return nil
	}
	if len(fields) != n {
		return fmt.Errorf("fields= has %d entries, but the order of A is %d", len(fields), n)
	}
	if i := slices.IndexFunc(fields, func(f int32) bool { return f < 0 || f >= Most }); i >= 0 {
		return fmt.Errorf("entry %d of fields= is %d, but fields are numbered from 0 to %d", i+1, fields[i], Most-1)
	}
	if empty := slices.Index(sizes(fields), 0); empty >= 0 {
		return fmt.Errorf("no unknown has the number %d in fields=; number the fields from 0, without gaps", empty)
	}
	return nil
}

// sizes returns the number of unknowns in each field.
func sizes(fields []int32) []int {
	if len(fields) == 0 {
		return nil
	}
	count := make([]int, slices.Max(fields)+1)
	for _, f := range fields {
		count[f]++
	}
	return count
}

// findFields makes a second field of the unknowns whose diagonal entry is zero. Those
// are constraints on the others, so it returns nil if they outnumber them.
func findFields(a *sparse.CSR) []int32 {
	n, _ := a.Dims()
	var fields []int32
	count := 0
	for i := range n {
		if a.At(i, i) != 0 {
			continue
		}
		count++
		if 2*count > n {
			return nil
		}
		if fields == nil {
			fields = make([]int32, n)
		}
		fields[i] = 1
	}
	return fields
}

package array

import "fmt"

// EachDense passes on a full array, stored by columns or else by rows.
func EachDense(sink Sink, values *Numbers, rows, cols int64, byColumns bool) error {
	for k := range rows * cols {
		i, j := k/cols, k%cols
		if byColumns {
			i, j = k%rows, k/rows
		}
		if err := values.Put(sink, int(i), int(j)); err != nil {
			return err
		}
	}
	return nil
}

// ReadPointers returns the lengths of the lines (rows or columns) of a compressed
// matrix that has room for the given entries, from the offsets of their starts.
func ReadPointers(pointers *Numbers, lines, entries int64) ([]int32, error) {
	if pointers.Left() != lines+1 {
		return nil, fmt.Errorf("there are %d pointers where %d belong; the file is damaged", pointers.Left(), lines+1)
	}
	last, err := pointers.Index("first pointer", 1)
	if err != nil {
		return nil, err
	}
	var lengths []int32
	for range lines {
		p, err := pointers.Index("pointer", entries+1)
		if err != nil {
			return nil, err
		}
		if p < last {
			return nil, fmt.Errorf("the pointers fall from %d to %d; the file is damaged", last, p)
		}
		lengths, last = AppendUpTo(lengths, int32(p-last), lines), p
	}
	return lengths, nil
}

// EachPosition visits the entries of a compressed matrix in the order of storage:
// each with its line, and its index along that line, which is below width.
func EachPosition(lengths []int32, indices *Numbers, width int64, visit func(line, index int) error) error {
	for line, length := range lengths {
		for range length {
			index, err := indices.Index("index", width)
			if err == nil {
				err = visit(line, index)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// AppendUpTo is append for a slice that should reach the length total. Memory
// follows what the file holds, not what it declares, and none is left over.
func AppendUpTo[T any](list []T, x T, total int64) []T {
	if len(list) == cap(list) {
		list = append(make([]T, 0, min(4*int64(len(list))+1024, total)), list...)
	}
	return append(list, x)
}

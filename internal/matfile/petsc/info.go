package petsc

import (
	"regexp"
	"strconv"
)

// blockOption matches the line that PETSc adds to the .info file for each matrix that it
// writes. The option carries the matrix's prefix, and may state rows and columns apart.
var blockOption = regexp.MustCompile(`(?m)^\s*-\w*matload_block_size[ \t]+(\d{1,9})(?:,(\d{1,9}))?`)

// InfoBlock returns the order of the square blocks that the text of a .info file states for
// the kth of so many matrices, counted from 0. It returns 0 if that cannot be told.
func InfoBlock(info []byte, k, matrices int) int64 {
	stated := blockOption.FindAllSubmatch(info, -1)
	if len(stated) != matrices {
		return 0
	}
	rows, cols := string(stated[k][1]), string(stated[k][2])
	if cols != "" && cols != rows {
		return 0
	}
	block, _ := strconv.ParseInt(rows, 10, 64) // it has at most nine digits
	return block
}

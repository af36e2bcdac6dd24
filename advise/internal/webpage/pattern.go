package webpage

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Pattern has pictures of where a matrix has its nonzeros.
type Pattern []Picture

// A Picture is a square of Size² dots.
type Picture struct {
	Caption string
	Size    int
	// Within and Between are the SVG paths of the entries within a field, and of those that couple two.
	// Lines is that of the borders of the fields or the blocks.
	Within, Between, Lines string
}

const (
	mostDots = 120
	// closeUp is about the number of unknowns whose entries are shown one by one.
	closeUp = 36
)

// NewPattern draws the whole matrix, field by field, and its first rows if the unknowns form blocks.
func NewPattern(a *sparse.CSR, side structure.Data) Pattern {
	n, _ := a.Dims()
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	caption, moved := "The nonzeros of A.", false
	var borders []int
	if side.Fields != nil {
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(side.Fields[i], side.Fields[j]) })
		for k := 1; k < n; k++ {
			if side.Fields[order[k]] != side.Fields[order[k-1]] {
				borders = append(borders, k)
			}
		}
		caption, moved = "The nonzeros of A. Lines part the fields, and the entries that couple two are orange.", !slices.IsSorted(order)
	}
	if moved {
		caption += " The unknowns are sorted by field."
	}
	p := Pattern{draw(a, side.Fields, order, borders, caption)}
	block := max(side.Block, side.FirstField().Block)
	if block < 2 {
		return p
	}
	// Some way in, the rows are likelier to be those of inner nodes than of a clamped boundary.
	count := n
	if side.Block < 2 {
		count = borders[0]
	} else {
		slices.Sort(order)
	}
	size := min(max(closeUp/block, 2)*block, count)
	from := (count - size) / 2 / block * block
	borders = nil
	for k := block; k < size; k += block {
		borders = append(borders, k)
	}
	caption = fmt.Sprintf("%d rows and columns from row %d on, with lines between the blocks of %d.", size, order[from]+1, block)
	return append(p, draw(a, side.Fields, order[from:from+size], borders, caption))
}

// draw shows the rows and columns of some unknowns, in their order, with a line before each of the given places.
func draw(a *sparse.CSR, fields []int32, unknowns, borders []int, caption string) Picture {
	n, _ := a.Dims()
	size := min(len(unknowns), mostDots)
	dotOf := slices.Repeat([]int{-1}, n)
	for k, i := range unknowns {
		dotOf[i] = k * size / len(unknowns)
	}
	within, between := make([]bool, size*size), make([]bool, size*size)
	for _, i := range unknowns {
		col, val := a.Row(i)
		for k, j := range col {
			switch {
			case val[k] == 0 || dotOf[j] < 0:
			case fields != nil && fields[i] != fields[j]:
				between[dotOf[i]*size+dotOf[j]] = true
			default:
				within[dotOf[i]*size+dotOf[j]] = true
			}
		}
	}
	p := Picture{Caption: caption, Size: size, Within: path(within, size), Between: path(between, size)}
	for _, k := range borders {
		p.Lines += fmt.Sprintf("M%.4g 0v%dM0 %.4[1]gh%[2]d", float64(k*size)/float64(len(unknowns)), size)
	}
	return p
}

// path has a rectangle for each run of dots in a row.
func path(dots []bool, size int) string {
	var b strings.Builder
	for y := range size {
		row := dots[y*size:][:size]
		for x := 0; x < size; x++ {
			from := x
			for x < size && row[x] {
				x++
			}
			if x > from {
				fmt.Fprintf(&b, "M%d %dh%dv1h-%[3]dz", from, y, x-from)
			}
		}
	}
	return b.String()
}

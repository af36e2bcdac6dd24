package matfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// axisVariables returns the vectors x, y and any z, or nil unless the file has them, all of one length.
func (c *contents) axisVariables() (axes []array.Array) {
	for _, name := range []string{"x", "y", "z"} {
		found := filter(c.arrays, func(a array.Array) bool { return isCalled(a, []string{name}) && min(a.Rows, a.Cols) == 1 })
		if len(found) != 1 {
			break
		}
		axes = append(axes, found[0])
	}
	if len(axes) < 2 || slices.ContainsFunc(axes, func(a array.Array) bool { return a.Rows*a.Cols != axes[0].Rows*axes[0].Cols }) {
		return nil
	}
	return axes
}

// pickAxes keeps those columns of the array a that are coordinates, in the order x, y, z.
func (s *Side) pickAxes(a array.Array) error {
	columns := namedAxes(a)
	if columns == nil {
		return array.At(a.Where, s.dropNodeNumbers())
	}
	all := s.Vectors
	s.Vectors = nil
	for _, k := range columns {
		s.Vectors = append(s.Vectors, all[k])
	}
	return nil
}

// axisName matches headings such as "x", "x [m]", "coord_x" and ParaView's "points:0".
var axisName = regexp.MustCompile(`^(?:(?:coord|pos)\w*[ _.:]?)?([xyz])(?:[ _-]?coord\w*| ?[(\[].*)?$|^points[:_]([012])$`)

// namedAxes returns the columns of x, y and any z, or nil unless the heading of a table names them once each.
func namedAxes(a array.Array) []int {
	columns := []int{-1, -1, -1}
	for k, name := range a.Heading {
		m := axisName.FindStringSubmatch(name)
		if m == nil {
			continue
		}
		axis := strings.Index("xyz012", m[1]+m[2]) % 3
		if columns[axis] >= 0 {
			return nil
		}
		columns[axis] = k
	}
	if columns[2] < 0 {
		columns = columns[:2]
	}
	if slices.Contains(columns, -1) {
		return nil
	}
	return columns
}

// dropNodeNumbers takes the first of four columns out of the coordinates, if it counts the nodes as mesh files do.
func (s *Side) dropNodeNumbers() error {
	first := s.Vectors[0]
	counts := len(first) > 3 && (first[0] == 0 || first[0] == 1)
	for i := 1; counts && i < len(first); i++ {
		counts = first[i] == first[i-1]+1
	}
	switch columns := len(s.Vectors); {
	case columns == 4 && counts:
		s.Vectors, s.Notes = s.Vectors[1:], append(s.Notes, "in coords=, the first of four columns counts the nodes, and was left out")
	case columns > 3:
		return fmt.Errorf("coords= has %d columns; it needs 1 to 3 coordinates a row, and only before three may a column count the nodes", columns)
	case columns > 1 && counts:
		s.Notes = append(s.Notes, "in coords=, the first column counts the rows, and was taken for x; remove it if it only numbers the nodes")
	}
	return nil
}

package matfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

func filter(arrays []array.Array, keep func(array.Array) bool) []array.Array {
	return slices.DeleteFunc(slices.Clone(arrays), func(a array.Array) bool { return !keep(a) })
}

// namesAndSizes lists arrays with their sizes, for a message.
func namesAndSizes(arrays []array.Array) string {
	const most = 12
	var words []string
	for _, a := range arrays[:min(len(arrays), most)] {
		words = append(words, fmt.Sprintf("%s (%d×%d)", array.Printable(a.Name), a.Rows, a.Cols))
	}
	if len(arrays) > most {
		words = append(words, fmt.Sprintf("%d more", len(arrays)-most))
	}
	if len(words) == 0 {
		return "no numeric array"
	}
	return english.WordSeries(words, "and")
}

func (c *contents) errorf(format string, args ...any) error {
	return array.At(c.file.Name, fmt.Errorf(format, args...))
}

// isNamed reports whether the format has variables.
func (c *contents) isNamed() bool {
	return len(c.arrays) == 0 || slices.ContainsFunc(c.arrays, func(a array.Array) bool { return a.Name != "" })
}

// variable returns the array that an option names. A struct stands for the given field.
func (c *contents) variable(option, name, field string) (array.Array, error) {
	if !c.isNamed() {
		return array.Array{}, c.errorf("the file has no named variables; leave out %s=", option)
	}
	k := slices.IndexFunc(c.arrays, func(a array.Array) bool { return a.Name == name || a.Name == name+"."+field })
	if k < 0 {
		return array.Array{}, c.errorf("%s=%s names no numeric array; the file holds %s", option, name, namesAndSizes(filter(c.arrays, func(a array.Array) bool { return a.Name != "" })))
	}
	return c.arrays[k], nil
}

// matrix returns the array that is named, or else the only one that can be A.
func (c *contents) matrix(name string) (a array.Array, err error) {
	if name != "" {
		a, err = c.variable("var", name, "A")
	} else {
		a, err = c.onlyMatrix()
	}
	switch {
	case err != nil:
	case a.Refusal != nil:
		err = a.Refusal
	case a.Rows != a.Cols && min(a.Rows, a.Cols) == 1:
		err = fmt.Errorf("the matrix is %d×%d, not square; if this is a right-hand side, give it with rhs= or --rhs", a.Rows, a.Cols)
	case a.Rows != a.Cols:
		err = fmt.Errorf("the matrix is %d×%d, not square; CGS solves square systems only", a.Rows, a.Cols)
	case a.Rows == 0:
		err = errors.New("the matrix is 0×0, so there is nothing to solve")
	}
	return a, array.At(a.Where, err)
}

func (c *contents) onlyMatrix() (array.Array, error) {
	if len(c.arrays) == 1 || len(c.arrays) > 0 && (!c.isNamed() || c.arrays[0].Role == array.Matrix) {
		return c.arrays[0], nil
	}
	own := filter(c.arrays, func(a array.Array) bool { return a.Role == array.Unknown })
	square := filter(own, func(a array.Array) bool { return a.Rows == a.Cols && a.Rows > 1 })
	// A mask beside a matrix cannot be A.
	valued := filter(square, func(a array.Array) bool { return !errors.Is(a.Refusal, array.ErrPattern) })
	if others := filter(valued, func(a array.Array) bool { return !isCalled(a, sideNames) }); len(others) > 0 {
		valued = others
	}
	wide := filter(own, func(a array.Array) bool { return min(a.Rows, a.Cols) > 1 })
	switch {
	case len(valued) > 1:
		return array.Array{}, c.errorf("several variables could be A: %s; name one, as in var=%s", namesAndSizes(valued), array.Printable(valued[0].Name))
	case len(valued) == 1:
		return valued[0], nil
	case len(wide) == 1:
		return wide[0], nil // for its own refusal
	case len(own) == 1:
		return own[0], nil
	}
	return array.Array{}, c.errorf("the file holds no square matrix, but %s", namesAndSizes(c.arrays))
}

func isPmatOf(b, matrix array.Array) bool {
	return b.Role == array.Pmat && slices.Contains(b.Of, matrix.Name)
}

// fits reports whether an array can hold right-hand sides of length n.
func fits(a array.Array, n int64) bool {
	return a.Rows == n && a.Cols > 0 || a.Rows == 1 && a.Cols == n
}

var rhsNames, solutionNames = []string{"b", "rhs"}, []string{"x", "x0", "sol", "solution"}

func isCalled(a array.Array, names []string) bool {
	return slices.Contains(names, strings.ToLower(a.Name[strings.LastIndexByte(a.Name, '.')+1:]))
}

// vectors returns the likeliest right-hand sides of length n: those that the format
// marks as such, else those that are called so, else any but a solution. If the
// matrix is known, it is given, and the vectors of other matrices are left out.
func (c *contents) vectors(n int64, matrix *array.Array) []array.Array {
	marked := filter(c.arrays, func(a array.Array) bool {
		return a.Role == array.RHS && a.Rows == n && (matrix == nil || slices.Contains(a.Of, matrix.Name))
	})
	if len(marked) > 0 || !c.isNamed() {
		return marked
	}
	likely := filter(c.arrays, func(a array.Array) bool {
		return a.Role == array.Unknown && fits(a, n) && (a.Rows != a.Cols || n == 1) && !errors.Is(a.Refusal, array.ErrPattern) &&
			!isCalled(a, solutionNames) && !isCalled(a, sideNames) && (matrix == nil || a.Name != matrix.Name)
	})
	for _, keep := range []func(array.Array) bool{
		func(a array.Array) bool { return isCalled(a, rhsNames) },
		func(a array.Array) bool { return min(a.Rows, a.Cols) == 1 },
	} {
		if likelier := filter(likely, keep); len(likelier) > 0 {
			return likelier
		}
	}
	return likely
}

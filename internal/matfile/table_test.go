package matfile

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func lines(text string) string { return strings.ReplaceAll(text, "|", "\n") + "\n" }

const twoByTwo = "2 2 4|1 1 1.5|1 2 2|2 1 3|2 2 4"

var acceptedTables = map[string]accepted{
	"from 1":              {lines("1 1 1.5|1 2 2|2 1 3|2 2 4"), twoByTwo, "triplets (row, column, value) that count from 1, as no index is 0; the largest indices make it 2×2"},
	"from 0":              {lines("row,col,value|1,1,4|0,1,2|1,0,3|0,0,1.5"), twoByTwo, "count from 0, as an index is 0; the largest indices make it 2×2; line 1 was taken for a heading"},
	"column first":        {lines("Value;Column;Row|1.5;1;1|2;2;1|3;1;2|4;2;2"), twoByTwo, "(value, column, row)"},
	"pandas":              {lines(",row,col,data|0,0,0,1.5|1,0,1,2|2,1,0,3|3,1,1,4"), twoByTwo, "count from 0"},
	"spreadsheet":         {lines("Step 4;;;|;i;j;a|;1;1;1,5|;1;2;2|;;;|;2;1;3|;2;2;4"), twoByTwo, "decimal commas"},
	"save -ascii":         {lines("1.0e+00 1.0e+00 1.5e+00|1.0e+00 2.0e+00 2|2.0e+00 1.0e+00 3|2.0e+00 2.0e+00 4"), twoByTwo, "count from 1"},
	"spconvert's size":    {lines("1 1 1|1 2 2|2 1 3|3 3 0"), "3 3 4|1 1 1|1 2 2|2 1 3|3 3 0", "3×3"},
	"three, headed":       {lines("i j v|1 1 1|1 2 2|2 2 3"), "2 2 3|1 1 1|1 2 2|2 2 3", "count from 1"},
	"no size, headed":     {lines("row col value|2 2 1|1 1 5"), "2 2 2|1 1 5|2 2 1", "count from 1"},
	"PETSc's script":      {lines("% Size = 2 2|zzz = zeros(4,3);|zzz = [|1 1 1.5|1 2 2|2 1 3|2 2 4|];| A = spconvert(zzz);"), twoByTwo, "triplets"},
	"remarks":             {lines("```csv|i,j,v,state|1,1,1.5,checked|1,2,2,|2,1,\u22123,to do|2,2,4,ok|```"), "2 2 4|1 1 1.5|1 2 2|2 1 -3|2 2 4", "from column 4 on the table holds words"},
	"dense":               {lines("1.5,2|3,4"), twoByTwo, "dense 2×2"},
	"dense 3×3":           {lines("1 0 0|-1 1 0|0 0 2"), "3 3 4|1 1 1|2 1 -1|2 2 1|3 3 2", "dense 3×3"},
	"hypre":               {lines("0 2 0 2|0 0 1.5|2 0 3"), "3 3 2|1 1 1.5|3 1 3", "hypre's IJ print of the rows 0 to 2"},
	"hypre, off-process":  {lines("0 0 0 0|0 0 1.5|1 1 1|0 1 2|1 1 1 1|1 0 3|1 1 3"), twoByTwo, "summed: 1"},
	"MFEM's size":         {lines("% size 3 3|% Non Zeros 3|1 1 1|2 1 2|2 2 3"), "3 3 3|1 1 1|2 1 2|2 2 3", "the comment on line 1 makes it 3×3"},
	"Abaqus":              {lines("7,1, 7,1, 1.5e0|20,3, 7,1, 2|-1,2, -1,2, 9|20,3, 20,3, 4"), "3 3 5|1 1 9|2 2 1.5|2 3 2|3 2 2|3 3 4", "lower triangle, by which its format means a symmetric"},
	"Abaqus, unsymmetric": {lines("1,1,1,1,1.5|1,1,1,2,2|1,2,1,1,3|1,2,1,2,4"), twoByTwo, "its 2 unknowns"},
	"dense, not Abaqus":   {lines(strings.Repeat("1 1 1 1 0|", 5)), "5 5 20|1 1 1|1 2 1|1 3 1|1 4 1|2 1 1|2 2 1|2 3 1|2 4 1|3 1 1|3 2 1|3 3 1|3 4 1|4 1 1|4 2 1|4 3 1|4 4 1|5 1 1|5 2 1|5 3 1|5 4 1", "dense 5×5"},
	"Octave, sparse":      {lines("# Created by Octave|# name: A|# type: global sparse matrix|# nnz: 2|# rows: 3|# columns: 3|1 1 1.5|2 1 3||"), "3 3 2|1 1 1.5|2 1 3", ""},
	"Octave, UTF-16":      {strings.Join(strings.Split(lines("# name: A|# type: sparse matrix|# nnz: 1|# rows: 2|# columns: 2|1 1 5"), ""), "\x00") + "\x00", "2 2 1|1 1 5", ""},
	"Octave, dense":       {lines("# name: s|# type: scalar|1|# name: A|# type: matrix|# rows: 2|# columns: 2| 1.5 2| 3 4"), twoByTwo, ""},
	"Octave, in a struct": {lines("# name: m|# type: scalar struct|# ndims: 2| 1 1|# length: 1|# name: K|# type: int8 matrix|# ndims: 2| 2 2|1|3|2|4"), "2 2 4|1 1 1|1 2 2|2 1 3|2 2 4", ""},
	"hypre, joined":       {lines("1 1 1 1|1 1 1.5|1 2 2|2 1 2 1|2 2 2 2|2 1 3|2 2 4"), twoByTwo, "rows 1 to 2"},
}

var refusedTables = map[string]refused{
	"size or entry":      {lines("3 3 4|1 1 1|2 2 1|3 3 1|1 2 1"), "f:1:", "two ways: this line is the entry (3, 3), or it gives the size"},
	"size, cut short":    {lines("3 3 9|0 0 1|1 1 1|0 1 1"), "f:1:", "two ways"},
	"size under a title": {lines("rows cols nnz|2 2 1|1 1 1"), "f:2:", "two ways"},
	"triplets or dense":  {lines("2 1 0|1 2 1|0 1 2"), "f:1:", "two ways: as three triplets of a row, a column and a value, or as a dense 3×3"},
	"no index":           {lines("1 1 1|1 2.5 1"), "f:2:", "(1, 2.5) is no position"},
	"not square":         {lines("1 1 1|2 3 1"), "f:1:", "2×3, not square"},
	"complex":            {lines("1 1 1 0|2 2 1 0"), "f:1:", "imaginary part"},
	"ragged":             {lines("1 1 1|2 2"), "f:2:", "found 2 numbers"},
	"decimal comma":      {lines("1 1 1,5|2 2 1"), "f:1:", "decimal comma"},
	"comma for both":     {lines("1,1,1|2,2,1,5"), "f:2:", "decimal comma"},
	"thousands":          {lines("1;1;1,500|2;2;1"), "f:1:", "a decimal comma or a thousands separator"},
	"slip in line 1":     {lines("l 1 1|2 2 1"), "f:1:", `"l" is not a number`},
	"a lost number":      {lines("i,j,re,im|1,1,1,lost|2,2,1,5"), "f:3:", "column 4 has the number"},
	"#REF!":              {lines("1,1,1|#REF!,2,1|2,2,1"), "f:2:", `"#REF!" is not a number`},
	"#N/A first":         {lines("#N/A,#N/A,1|2,2,1"), "f:1:", `"#N/A" is not a number`},
	"hidden banner":      {"\x1b[1m" + coordinates("1 1 1|1 1 1"), "f:1:", "the banner should read like"},
	"words later":        {lines("1 1 1|total: 1 1"), "f:2:", "not a number"},
	"billions":           {lines("1 1 1|9e18 9e18 1"), "f:1:", "--max-rows"},
	"prose":              {lines("Dear all,|here is the matrix."), "f:1:", "no table of numbers"},
	"hypre, a part":      {lines("0 0 0 0|0 0 1|0 1 2"), "f:3:", "cat A.0*"},
	"hypre, cut":         {lines("0 2 0 2|0 0 1|1 1 1"), "f:3:", "end in row 1, but the range goes on to row 2; the file is cut short"},
	"hypre, a cut part":  {lines("0 1 0 1|0 0 1|2 2 2 2|2 2 1"), "f:3:", "end in row 0"},
	"MFEM, cut":          {lines("% size 2 2|% Non Zeros 3|1 1 1|2 2 1"), "f:4:", "after 2 of the 3"},
	"beyond the comment": {lines("% Size = 2 2|1 1 1|3 3 1"), "f:1:", "the indices need 3×3"},
	"empty first value":  {lines("row,col,value|1,1,|1,2,1"), "f:2:", "cell 3 is empty"},
	"empty first row":    {lines("row,col,value|,1,4|1,2,1"), "f:2:", "cell 1 is empty"},
	"empty later value":  {lines("1;1;1|1;2;|2;2;1"), "f:2:", "cell 3 is empty"},
	"NA first":           {lines("row,col,value|1,1,NA|1,2,1"), "f:2:", `"NA" stands for one that is missing`},
	"Abaqus's loads":     {lines("** Assembled nodal loads|*CLOAD, REAL|1, 2, 3.0"), "f:1:", "Abaqus's loads"},
	"Octave, cut":        {lines("# name: A|# type: sparse matrix|# nnz: 2|# rows: 2|# columns: 2|1 1 1"), "f:6:", "1 of its 2"},
	"Octave, more":       {lines("# name: A|# type: diagonal matrix|# rows: 2|# columns: 2|1|2|3"), "f:7:", "more entries"},
	"Octave, huge":       {lines("# name: A|# type: complex matrix|# rows: 9000|# columns: 9000"), "f (A):", "--max-entries"},
	"hypre, a later one": {lines("5 6 5 6|5 5 1"), "f:1:", "one before it is missing"},
}

// drawFull returns a matrix with all of its diagonal, whose size its entries show.
func drawFull(t *rapid.T) (int, *sparse.CSR) {
	s := drawSample(t)
	n := s.n + 3
	b := sparse.NewBuilder(n, n)
	for _, e := range triples(s.a) {
		if e.i != e.j {
			b.Add(e.i, e.j, e.v)
		}
	}
	for i := range n {
		b.Add(i, i, 0.5)
	}
	return n, testenv.Must(b.Build())
}

func TestVariedTripletsReadBack(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		_, a := drawFull(t)
		base, separator, quote := pick(t, 0, 1), pick(t, " ", "\t", ",", ", ", ";"), pick(t, "", "", `"`)
		line := func(cells ...string) string { return quote + strings.Join(cells, quote+separator+quote) + quote }
		text := pick(t, nil, []string{line("row", "col", "value")}, []string{"Größe 4", line("Zeile", "Spalte", "Wert")})
		for _, e := range rapid.Permutation(triples(a)).Draw(t, "order") {
			text = append(text, line(fmt.Sprint(e.i+base), fmt.Sprint(e.j+base), spell(t, e.v)))
		}
		m := wantSystem(t, inMemory(packedSomehow(t, testenv.Save(t, text))), a, nil)
		if !strings.Contains(m.Notes[0], fmt.Sprint("count from ", base)) {
			t.Fatal(m.Notes)
		}
	})
}

func TestVariedHypreReadsBack(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		n, a := drawFull(t)
		var text []string
		for base, first := pick(t, 0, 1), 0; first < n; {
			end := rapid.IntRange(first+1, n).Draw(t, "end")
			text = append(text, fmt.Sprint(first+base, end-1+base, first+base, end-1+base))
			for _, e := range triples(a) {
				if first <= e.i && e.i < end {
					text = append(text, fmt.Sprint(e.i+base, e.j+base, e.v))
				}
			}
			first = end
		}
		wantSystem(t, inMemory(testenv.Save(t, text)), a, nil)
	})
}

func TestVariedExtendedMarketReadsBack(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		s := drawSample(t)
		b, isLis, withX, withLength := drawVector(t, s.n), rapid.Bool().Draw(t, "Lis"), pick(t, 0, 1), rapid.Bool().Draw(t, "length")
		text, base := []string{"%%MatrixMarket matrix coordinate real " + s.symmetry}, 1
		if isLis {
			text = append(text, fmt.Sprint(s.n, s.n, len(s.stored), 1, withX))
		} else {
			base = pick(t, 0, 1)
			text = append(text, "%%AMGX rhs"+strings.Repeat(" solution", withX)+strings.Repeat(" base0", 1-base), fmt.Sprint(s.n, s.n, len(s.stored)))
		}
		for _, e := range s.stored {
			text = append(text, fmt.Sprint(e.i+base, e.j+base, e.v))
		}
		for _, vector := range [][]float64{b, drawVector(t, s.n)}[:1+withX] {
			if withLength && !isLis {
				text = append(text, fmt.Sprint(s.n))
			}
			for i, v := range vector {
				text = append(text, map[bool]string{true: fmt.Sprint(i+1, " ")}[isLis]+spell(t, v))
			}
		}
		wantSystem(t, inMemory(packedSomehow(t, testenv.Save(t, text))), s.a, b)
	})
}

// The fields touch, so only the format's layout can part them.
func TestVariedFortranGroupsReadBack(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 30).Draw(t, "n")
		indent, outer, gap, inner := pick(t, 0, 1, 3), rapid.IntRange(1, 3).Draw(t, "outer"), pick(t, 0, 2), rapid.IntRange(1, 3).Draw(t, "inner")
		skip := func(columns int) string { return map[bool]string{true: fmt.Sprint(columns, "X,")}[columns > 0] }
		format := fmt.Sprintf("(%s%d(%s%d(1P,E10.3)))", skip(indent), outer, skip(gap), inner)
		section := func(values []float64) string {
			text := strings.Repeat(" ", indent) // later lines start at the group
			for k, v := range values {
				if k > 0 && k%(outer*inner) == 0 {
					text += "\n"
				}
				if k%inner == 0 {
					text += strings.Repeat(" ", gap)
				}
				text += fmt.Sprintf("%10.3E", v)
			}
			return text + "\n"
		}
		negative := rapid.Map(rapid.IntRange(1, 9999), func(k int) float64 { return -float64(k) })
		diagonal, b := rapid.SliceOfN(negative, n, n).Draw(t, "diagonal"), rapid.SliceOfN(negative, n, n).Draw(t, "b")
		a, indices := sparse.NewBuilder(n, n), ""
		for i, v := range diagonal {
			a.Add(i, i, v)
			indices += fmt.Sprintf("%3d", i+1)
		}
		file := fmt.Sprintf("title\n0 1 1 0 1\nRUA %d %d %[1]d\n(40I3)(40I3)%[3]s%[3]s\nF 1\n%[4]s%3[5]d\n%[4]s\n", n, n, format, indices, n+1)
		wantSystem(t, inMemory(file+section(diagonal)+section(b)), testenv.Must(a.Build()), b)
	})
}

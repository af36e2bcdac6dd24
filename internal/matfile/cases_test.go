package matfile

import (
	"strings"
	"testing"
)

// An accepted file holds the matrix want, given as the lines of a clean file.
type accepted struct{ file, want, note string }

var acceptedMarket = map[string]accepted{
	"number forms":       {coordinates("3 3 6|1 1 .5|1 2 +2.|1 3 1.5D+02|2 1 0.15+003|2 2 -1.-2|3 3 1d1"), "3 3 6|1 1 0.5|1 2 2|1 3 150|2 1 150|2 2 -0.01|3 3 10", ""},
	"rounding":           {coordinates("2 2 2|1 1 9007199254740993.0000000001D0|2 2 2.4703282292062328-324"), "2 2 2|1 1 9.007199254740994e+15|2 2 5e-324", ""},
	"indices as reals":   {coordinates("2 2 1|2.0000000e+00 +1 3"), "2 2 1|2 1 3", ""},
	"duplicates":         {coordinates("2 2 3|1 1 1|2 2 0|1 1 2"), "2 2 2|1 1 3|2 2 0", "duplicate entries were summed: 1"},
	"comments":           {"% by\n" + coordinates("% Matrix Market file|1 1 1 % size|# a|1 1 4 % b|% end|\x1a"), "1 1 1|1 1 4", ""},
	"long comment":       {coordinates("%" + strings.Repeat("\xe9 ", 100_000) + "|1 1 1|1 1 4"), "1 1 1|1 1 4", ""},
	"one percent sign":   {coordinates("1 1 1|1 1 4")[1:], "1 1 1|1 1 4", ""},
	"no-break spaces":    {strings.ReplaceAll(coordinates("1 1 1|1 1 4"), " ", "\u00a0"), "1 1 1|1 1 4", ""},
	"no entries":         {coordinates("2 2 0"), "2 2 0", ""},
	"upper triangle":     {market("coordinate integer symmetric", "2 2 2|1 1 1|1 2 3"), "2 2 3|1 1 1|1 2 3|2 1 3", ""},
	"skew":               {market("coordinate double skew-symmetric", "2 2 1|2 1 3"), "2 2 2|1 2 -3|2 1 3", ""},
	"array":              {market("array real general", "2 2|1|2|0|4"), "2 2 3|1 1 1|2 1 2|2 2 4", ""},
	"symmetric array":    {market("array real symmetric", "2 2|1|2|3"), "2 2 4|1 1 1|1 2 2|2 1 2|2 2 3", ""},
	"skew array":         {market("array real skew-symmetric", "3 3|1|0|3"), "3 3 4|1 2 -1|2 1 1|2 3 -3|3 2 3", ""},
	"skew with diagonal": {market("array real skew-symmetric", "2 2|0|-1|0"), "2 2 2|1 2 1|2 1 -1", ""},
	"Lis":                {coordinates("2 2 2 1 1|1 1 3|2 2 4|1 5|2 6|1 0|2 0"), "2 2 2|1 1 3|2 2 4", ""},
	"AMGX from 0":        {coordinates("%%AMGX base0 rhs|2 2 2|0 0 3|1 1 4|5|6"), "2 2 2|1 1 3|2 2 4", ""},
	"AMGX's diagonal":    {coordinates("%%NVAMG 2 2 diagonal rhs solution|2 2 0|1 2 3 4|2|5|6|2|0|0"), "2 2 4|1 1 1|1 2 2|2 1 3|2 2 4", ""},
	"both triangles":     {market("coordinate real symmetric", "2 2 3|2 1 3|1 2 3|2 2 1"), "2 2 3|1 2 3|2 1 3|2 2 1", "they agree"},
	"both, skew":         {market("coordinate real skew-symmetric", "2 2 2|2 1 3|1 2 -3"), "2 2 2|1 2 -3|2 1 3", "they agree"},
	"real and hermitian": {market("coordinate real hermitian", "2 2 1|2 1 3"), "2 2 2|1 2 3|2 1 3", ""},
}

var acceptedBoeing = map[string]accepted{
	"touching":       {boeing("RUA 2 2 3|(3I1)(3I1)(2D8.2)|134|122|0.15D+03-.25D+00|0.10-100"), "2 2 3|1 1 150|2 1 -0.25|2 2 1e-101", ""},
	"wrong widths":   {boeing("rua 2 2 2 0|(40I2) (40I2) (3E25.16)|1 2 3|1\t2|1.5E+00 2.5E+00"), "2 2 2|1 1 1.5|2 2 2.5", ""},
	"1P, exponent":   {boeing("RUA 1 1 1|(2I2)(1I2)(1P,3D24.15)| 1 2| 1| 1.5D+00"), "1 1 1|1 1 1.5", ""},
	"1P, none":       {boeing("RUA 1 1 1|(2I2)(1I2)(1P3F8.2)| 1 2| 1|   15.00"), "1 1 1|1 1 1.5", "scaled"},
	"free format":    {boeing("RUA 2 2 2|(2I5)(2I5)(1E9.2)|1 2 3|1|2|1.5 0"), "2 2 2|1 1 1.5|2 2 0", ""},
	"implied point":  {boeing("RUA 1 1 1|(2I2)(1I2)(3F8.2)| 1 2| 1|     150"), "1 1 1|1 1 1.5", "scaled"},
	"blank for plus": {boeing("RUA 1 1 1|(2I2)(1I2)(2(1X,E8.2))| 1 2| 1| 0.15E 02"), "1 1 1|1 1 15", ""},
	"integer, skew":  {boeing("IZA 2 2 1|(3I2)(1I2)(3I4)| 1 2 2| 2|   7"), "2 2 2|1 2 -7|2 1 7", ""},
	"both triangles": {boeing("RSA 2 2 2|(3I2)(2I2)(2F4.1)| 1 2 3| 2 1| 7.0 7.0"), "2 2 2|1 2 7|2 1 7", "they agree"},
	"no title, rhs":  {"\n4 1 1 1 1\nRSA 2 2 1 0\n(3I2)(1I2)(2F4.1)(2F4.1)\nF 1 0\n 1 1 2\n 1\n 7.0\n 1.0 2.0\n", "2 2 2|1 2 7|2 1 7", ""},
	"nX, touching":   {boeing("RUA 2 2 3|(1X,3I1)(2X,3I1)(1X,2F4.1)| 134|  122| -1.5-2.5| -3.5"), "2 2 3|1 1 -1.5|2 1 -2.5|2 2 -3.5", ""},
	"reversion":      {boeing("RUA 2 2 4|(3I1)(4I1)(3X,2(F4.1))|135|1212|   -1.5-2.5|-3.5-4.5"), "2 2 4|1 1 -1.5|1 2 -3.5|2 1 -2.5|2 2 -4.5", ""},
	"mixed widths":   {boeing("RUA 2 2 3|(3I1)(3I1)(F2.1,2(1P,F3.0))|134|122|15-2.30."), "2 2 3|1 1 1.5|2 1 -0.2|2 2 3", "scaled"},
	"nested groups":  {boeing("RUA 1 1 1|(2(1X,2(I1,1X)))(1I2)(3(1P,E24.16))| 1 2| 1|  4.0000000000000000E+00"), "1 1 1|1 1 4", ""},
}

// A refused file gives an error that starts with where and holds cause.
type refused struct{ file, where, cause string }

var refusedMarket = map[string]refused{
	"fewer":                 {coordinates("2 2 2|1 1 1"), "f:3:", "fewer entries than declared: the file ends after 1 of the 2"},
	"cut in a line":         {coordinates("2 2 2|1 1 1|2 2"), "f:4:", "cut short"},
	"no value":              {coordinates("2 2 2|1 1|2 2 1"), "f:3:", "a row, a column and a value"},
	"more":                  {coordinates("2 2 1|1 1 1||2 2 1"), "f:5:", "more entries than declared"},
	"outside":               {coordinates("2 2 1|1 3 1"), "f:3:", "column 3 is outside 1..2"},
	"negative":              {coordinates("2 2 1|-1 1 1"), "f:3:", "row -1 is outside"},
	"wraps at 2^64":         {coordinates("2 2 1|18446744073709551617 1 1"), "f:3:", "outside"},
	"fraction":              {coordinates("2 2 1|1.5 1 1"), "f:3:", "whole number"},
	"grouped":               {coordinates("2000 2000 1|1.000 1 1"), "f:3:", "whole number"},
	"0-based":               {coordinates("2 2 2|1 1 1|1 0 1"), "f:4:", "looks 0-based"},
	"NaN":                   {coordinates("1 1 1|1 1 NaN"), "f:3:", "NaN or infinity"},
	"C's NaN":               {coordinates("1 1 1|1 1 -nan(ind)"), "f:3:", "NaN or infinity"},
	"infinity":              {coordinates("1 1 1|1 1 -Inf"), "f:3:", "NaN or infinity"},
	"old infinity":          {coordinates("1 1 1|1 1 1.#INF"), "f:3:", "NaN or infinity"},
	"overflow":              {coordinates("1 1 1|1 1 1D999"), "f:3:", "infinite"},
	"sum overflows":         {coordinates("1 1 2|1 1 1e308|1 1 1e308"), "f:", "sum to infinity"},
	"decimal comma":         {coordinates("1 1 1|1 1 1,5e3"), "f:3:", "decimal comma"},
	"commas between":        {coordinates("1 1 1|1,1,1"), "f:3:", "separate them with spaces"},
	"not a number":          {coordinates("1 1 1|1 1 1-2"), "f:3:", "not a number"},
	"lone point":            {coordinates("1 1 1|1 1 -."), "f:3:", "not a number"},
	"hexadecimal":           {coordinates("1 1 1|1 1 -0x1p3"), "f:3:", "not a number"},
	"underscore":            {coordinates("1 1 1|1 1 1_0"), "f:3:", "not a number"},
	"four fields":           {coordinates("1 1 1|1 1 1 2"), "f:3:", "complex"},
	"long line":             {coordinates("1 1 1|1 1 1" + strings.Repeat("0", 70_000) + "e-70000"), "f:3:", "longer than"},
	"both triangles":        {market("coordinate real symmetric", "2 2 2|2 1 1|1 2 3"), "f:2:", "(1, 2) is 3 where (2, 1) is 1"},
	"skew diagonal":         {market("coordinate real skew-symmetric", "2 2 1|1 1 1"), "f:3:", "zero diagonal"},
	"not square":            {coordinates("%|2 3 0"), "f:3:", "2×3, not square"},
	"0×0":                   {coordinates("0 0 0"), "f:2:", "0×0"},
	"bad size":              {coordinates("2 2"), "f:2:", "rows, columns and entries"},
	"no size":               {coordinates("%"), "f:2:", "ends before"},
	"no imaginary part":     {market("coordinate complex general", "1 1 1|1 1 1|%"), "f:3:", "as a real and an imaginary part"},
	"imaginary NaN":         {market("coordinate complex general", "1 1 1|1 1 1 nan"), "f:3:", "NaN"},
	"imaginary sum":         {market("coordinate complex general", "1 1 2|1 1 1 1e308|1 1 1 1e308"), "f:", "sum to infinity"},
	"Hermitian diagonal":    {market("coordinate complex hermitian", "1 1 1|1 1 1 2"), "f:2:", "(1, 1) is 1+2i, which is not real"},
	"real form's rows":      {market("coordinate complex general", "15000000 15000000 1"), "f:2:", "30,000,000 rows in its real form"},
	"real form's entries":   {market("coordinate complex symmetric", "9 9 40000000"), "f:2:", "320,000,000 entries in its real form, counting both"},
	"mixed triangles":       {market("coordinate real symmetric", "3 3 2|2 1 1|2 3 1"), "f:2:", "entries that the other lacks, such as (2, 1) and (2, 3)"},
	"pattern":               {market("coordinate pattern general", "1 1 0"), "f:1:", "only a pattern"},
	"short banner":          {market("coordinate real", "1 1 0"), "f:1:", "should read like"},
	"misspelt banner":       {market("coordinate real symetric", "1 1 0"), "f:1:", `"symetric"`},
	"billions":              {coordinates("9 9 5000000000"), "f:2:", "5,000,000,000 entries"},
	"huge array":            {market("array real general", "9000000 9000000"), "f:2:", "--max-entries"},
	"many rows":             {coordinates("2000000000 2000000000 1"), "f:2:", "--max-rows"},
	"no banner":             {"2 2 1\n1 1 1\n", "f:1:", "no Matrix Market banner"},
	"skew array's diagonal": {market("array real skew-symmetric", "2 2|0|-1|7"), "f:5:", "zero diagonal"},
	"a vector":              {"%%MatrixMarket vector array real general\n2\n1\n2\n", "f:2:", "give it with rhs="},
	"Lis, no b":             {coordinates("2 2 1 1 0|1 1 3|1 5"), "f:4:", "fewer entries"},
	"Lis, row twice":        {coordinates("2 2 1 1 0|1 1 3|1 5|1 6"), "f:5:", "given twice"},
	"Lis, binary":           {coordinates("2 2 1 1 0 2"), "f:2:", "LIS_FMT_MM"},
	"AMGX, short b":         {coordinates("%%AMGX rhs|3 3 1|1 1 3|5|6"), "f:6:", "2 values follow the entries, but the AMGX comment asks for 3"},
	"AMGX, wrong length":    {coordinates("%%AMGX rhs|2 2 1|1 1 3|4|5|6"), "f:7:", "asks for 2"},
	"AMGX, bad blocks":      {coordinates("%%AMGX 2 diagonal|3 3 0"), "f:3:", "tile"},
	"Octave":                {"Octave-1-L\x00", "f:", "save -v7"},
	"PETSc's text":          {"Mat Object: 1 MPI process\n", "f:", "binary:A.bin"},
	"empty":                 {"", "f:1:", "empty"},
	"MATLAB":                {"MATLAB 5.0 MAT-file, Platform: GLNXA64\x00", "f:", "header is incomplete"},
	"HTML":                  {"\n<!DOCTYPE html><title>404</title>", "f:", "HTML page"},
	"HTML with a BOM":       {"\uFEFF<html>", "f:1:", "HTML page"},
	"Git LFS":               {"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n", "f:1:", "git lfs pull"},
	"zip":                   {"PK\x03\x04", "f:", "zip data is damaged"},
	"binary":                {"\x01\x02\x03\x00\x04", "f:1:", "binary"},
}

var refusedBoeing = map[string]refused{
	"half a value":     {boeing("CUA 1 1 1|(2I2)(1I2)(1F4.1)| 1 2| 1| 1.0"), "f:7:", "1 of 2 values"},
	"pattern":          {boeing("PSA 1 1 1"), "f:3:", "only a pattern"},
	"elements":         {boeing("RSE 1 1 1 1"), "f:3:", "finite elements"},
	"not square":       {boeing("RRA 2 1 1|(2I2)(1I2)(1F4.1)"), "f:3:", "2×1, not square"},
	"skew, not square": {"0 0 0 0 1\nCZA 2 1 0\n(I1)(F0)(F0)\n0\n1 1", "f:2:", "cannot be skew-symmetric"},
	"billions":         {boeing("RUA 1 1 9000000000|(2I2)(1I2)(1F4.1)"), "f:3:", "9,000,000,000"},
	"format":           {boeing("RUA 1 1 1|(2I2)(1I2)(1A4)"), "f:4:", "(1A4)"},
	"0-based":          {boeing("RUA 1 1 1|(2I2)(1I2)(1F4.1)| 0 1"), "f:5:", "0-based"},
	"falling":          {boeing("RUA 2 2 2|(3I2)(2I2)(2F4.1)| 1 3 2"), "f:5:", "fall from 3 to 2"},
	"more":             {boeing("RUA 1 1 1|(2I2)(1I2)(1F4.1)| 1 3"), "f:5:", "more entries"},
	"fewer":            {boeing("RUA 1 1 2|(2I2)(1I2)(1F4.1)| 1 2"), "f:5:", "fewer entries"},
	"outside":          {boeing("RUA 1 1 1|(2I2)(1I2)(1F4.1)| 1 2| 2"), "f:6:", "row 2 is outside 1..1"},
	"cut short":        {boeing("RUA 1 1 1|(2I2)(1I2)(1F4.1)| 1 2| 1"), "f:6:", "0 of 1 values"},
	"extra values":     {boeing("RUA 1 1 1|(2I2)(1I2)(1F4.1)| 1 2| 1| 1.0| 2.0"), "f:8:", "more entries"},
	"ambiguous":        {boeing("RUA 1 1 1|(2I2)(1I2)(1E16.8)| 1 2| 1|4"), "f:7:", "ambiguous"},
	"extra index":      {boeing("RUA 1 1 1|(2I2)(9I2)(1F4.1)| 1 2| 1 1"), "f:6:", "more entries"},
	"rhs for values":   {"t\n5 1 1 1 2\nRUA 2 2 1\n(3I2)(1I2)(1F4.1)(1F4.1)\nF 1\n 1 2 2\n 1\n 8.0\n 9.0\n", "f:9:", "lines are missing"},
	"endless format":   {boeing("RUA 1 1 1|(2I2)(1I2)(9999(9999(9999(1X))))"), "f:4:", "not supported"},
	"stars":            {boeing("RUA 1 1 1|(2I2)(1I2)(1F4.1)| 1 2| 1|****"), "f:7:", "wider format"},
	"shifted":          {boeing("RUA 2 2 2|(3I2)(2I2)(2F4.1)| 1 2 3| 1 2|1.512.5"), "f:7:", "out of line"},
}

func TestAcceptedFiles(t *testing.T) {
	for format, cases := range map[string]map[string]accepted{"market": acceptedMarket, "boeing": acceptedBoeing, "table": acceptedTables} {
		for name, c := range cases {
			t.Run(format+"/"+name, func(t *testing.T) {
				m, err := readBytes([]byte(c.file), Limits{})
				must(t, err)
				if got, want := canonical(t, m.A), coordinates(c.want); got != want {
					t.Errorf("got\n%swant\n%s", got, want)
				}
				if notes := strings.Join(m.Notes, "; "); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
					t.Errorf("got the notes %q, want %q", notes, c.note)
				}
			})
		}
	}
}

func TestRefusedFiles(t *testing.T) {
	for format, cases := range map[string]map[string]refused{"market": refusedMarket, "boeing": refusedBoeing, "table": refusedTables} {
		for name, c := range cases {
			t.Run(format+"/"+name, func(t *testing.T) {
				_, err := readBytes([]byte(c.file), Limits{})
				wantError(t, err, c.where+" ", c.cause)
			})
		}
	}
}

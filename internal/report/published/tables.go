package published

import "github.com/pcgsgrid/pcgsgrid/krylov"

// An Entry of Tables 3 to 5 holds base-10 logarithms of the true relative norms.
type Entry struct {
	Residual float64
	// Iterations is a count, Stagnation or Breakdown. A breakdown has no norms.
	Iterations int
	Error      float64
}

// The two failures in the tables.
const (
	Stagnation = -1
	Breakdown  = -2
)

// MaxIter is the iteration limit of the tables. Their preconditioner is ILU(0).
const MaxIter = 1000

// Variants are the columns of the tables.
var Variants = [4]krylov.Variant{krylov.Conventional, krylov.Left, krylov.Improved1, krylov.Improved2}

// A Row is one matrix in a table.
type Row struct {
	Matrix  string
	Entries [len(Variants)]Entry
}

// A Table is one of the cases (a) to (c) of Section 4.1.
type Table struct {
	Number int
	Case   string
	Stop   krylov.Stop
	Rows   []Row
}

// Rounding says whether an entry's figures depend on the order of rounding.
type Rounding int

// The answers, from solving each entry again with b moved in its last place, by the reference of docs/agreement.md.
const (
	Untested  Rounding = iota // the reference did not have the matrix
	Firm                      // it gives the paper's figures whatever the rounding
	Sensitive                 // it does not
)

// RoundingOf returns that of an entry.
func RoundingOf(stop krylov.Stop, matrix string, v krylov.Variant) Rounding {
	switch matrix {
	case "add32", "jpwh_991", "sherman4":
		return Firm
	case "bfw782a", "olm5000":
		return Sensitive
	case "watt__1":
		if stop == krylov.StopError || stop == krylov.StopAlgorithm && v == krylov.Left {
			return Sensitive
		}
		return Firm
	}
	return Untested
}

// Tables are Tables 3 to 5.
var Tables = []Table{
	{3, "(a) stopping on the algorithm's own relative residual", krylov.StopAlgorithm, []Row{
		{"add32", [4]Entry{{-12.17, 35, -12.17}, {-13.06, 37, -12.96}, {-12.04, 35, -11.96}, {-12.04, 35, -11.96}}},
		{"bfw782a", [4]Entry{{-9.34, 93, -10.44}, {-12.19, 84, -12.23}, {-12.19, 84, -12.22}, {-12.08, 75, -11.71}}},
		{"jpwh_991", [4]Entry{{0, Breakdown, 0}, {-11.83, 15, -12.10}, {-12.44, 16, -12.53}, {-12.44, 16, -12.53}}},
		{"olm5000", [4]Entry{{-0.18, Stagnation, 4.22}, {-12.79, 38, -10.64}, {-12.20, 34, -8.05}, {-12.21, 33, -8.00}}},
		{"poisson3Db", [4]Entry{{-10.14, 122, -10.33}, {-12.93, 119, -13.31}, {-12.49, 123, -13.39}, {-11.79, 117, -12.07}}},
		{"sherman4", [4]Entry{{-12.69, 34, -13.83}, {-11.68, 32, -12.82}, {-12.69, 33, -13.82}, {-12.69, 33, -13.83}}},
		{"viscoplastic2", [4]Entry{{-7.55, 812, -4.68}, {-10.26, 775, -7.54}, {-11.80, 844, -8.69}, {-11.81, 886, -8.84}}},
		{"watt__1", [4]Entry{{-13.01, 27, -5.96}, {-15.48, 41, -12.63}, {-12.11, 35, -9.77}, {-12.11, 35, -9.77}}},
	}},
	{4, "(b) stopping on the true relative residual", krylov.StopResidual, []Row{
		{"add32", [4]Entry{{-12.17, 35, -12.17}, {-12.04, 35, -11.96}, {-12.04, 35, -11.96}, {-12.04, 35, -11.96}}},
		{"bfw782a", [4]Entry{{-9.34, Stagnation, -10.44}, {-12.19, 84, -12.23}, {-12.19, 84, -12.22}, {-12.08, 75, -11.71}}},
		{"jpwh_991", [4]Entry{{0, Breakdown, 0}, {-12.44, 16, -12.53}, {-12.44, 16, -12.53}, {-12.44, 16, -12.53}}},
		{"olm5000", [4]Entry{{-0.18, Stagnation, 4.22}, {-12.49, 31, -8.28}, {-12.20, 34, -8.05}, {-12.21, 33, -8.00}}},
		{"poisson3Db", [4]Entry{{-10.14, Stagnation, -10.33}, {-12.08, 113, -12.95}, {-12.49, 123, -13.39}, {-11.77, Stagnation, -12.06}}},
		{"sherman4", [4]Entry{{-12.69, 34, -13.83}, {-12.68, 33, -13.81}, {-12.69, 33, -13.82}, {-12.69, 33, -13.83}}},
		{"viscoplastic2", [4]Entry{{-7.55, Stagnation, -4.68}, {-10.27, Stagnation, -8.01}, {-11.84, Stagnation, -8.95}, {-11.82, Stagnation, -8.93}}},
		{"watt__1", [4]Entry{{-13.01, 27, -5.96}, {-12.11, 35, -9.77}, {-12.11, 35, -9.77}, {-12.11, 35, -9.77}}},
	}},
	{5, "(c) stopping on the true relative error", krylov.StopError, []Row{
		{"add32", [4]Entry{{-12.17, 35, -12.17}, {-12.00, 36, -12.29}, {-12.00, 36, -12.29}, {-12.00, 36, -12.29}}},
		{"bfw782a", [4]Entry{{-9.34, Stagnation, -10.44}, {-12.19, 84, -12.23}, {-12.19, 84, -12.22}, {-12.20, 84, -12.23}}},
		{"jpwh_991", [4]Entry{{0, Breakdown, 0}, {-11.83, 15, -12.10}, {-11.83, 15, -12.10}, {-11.83, 15, -12.10}}},
		{"olm5000", [4]Entry{{-0.18, Stagnation, 4.22}, {-12.79, Stagnation, -11.23}, {-12.80, 49, -13.22}, {-12.59, 52, -13.09}}},
		{"poisson3Db", [4]Entry{{-10.14, Stagnation, -10.33}, {-11.24, 111, -12.21}, {-11.61, 117, -12.57}, {-11.53, 116, -12.04}}},
		{"sherman4", [4]Entry{{-12.69, 34, -13.83}, {-11.68, 32, -12.82}, {-11.68, 32, -12.82}, {-11.68, 32, -12.82}}},
		{"viscoplastic2", [4]Entry{{-7.55, Stagnation, -4.68}, {-10.27, Stagnation, -8.01}, {-11.84, Stagnation, -8.95}, {-11.82, Stagnation, -8.93}}},
		{"watt__1", [4]Entry{{-18.06, 41, -12.13}, {-14.28, 40, -12.02}, {-14.26, 40, -12.01}, {-14.26, 40, -12.05}}},
	}},
}

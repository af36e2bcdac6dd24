package grid

import "github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"

// Settings say what to evaluate. Start from [DefaultSettings]. Package
// internal/evaluate/setting describes the fields, which follow the flags of "grid run".
type Settings = setting.Settings

// Exact names a known solution x, from which b = Ax is made.
type Exact = setting.Exact

// The exact solutions.
const (
	ExactOnes   = setting.ExactOnes   // (1, …, 1), as in the paper
	ExactRandom = setting.ExactRandom // uniform in (−1, 1), from a fixed seed
)

// DefaultSettings returns the paper's settings, with a time limit of ten minutes a cell.
func DefaultSettings() Settings { return setting.Default() }

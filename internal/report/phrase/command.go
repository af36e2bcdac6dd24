package phrase

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// SettingFlags returns the flags that repeat the settings of a cell.
func SettingFlags(s grid.Settings) (flags []string) {
	standard := grid.DefaultSettings()
	for _, f := range setting.Fields {
		switch value := f.Value(s); {
		case !f.Repeated || value == f.Value(standard):
		case value == true:
			flags = append(flags, "--"+f.Flag)
		default:
			flags = append(flags, "--"+f.Flag, fmt.Sprint(value))
		}
	}
	return flags
}

// CellFlags returns the flags that choose a preconditioner and a variant. Each is
// nil for a library user's own, which the command does not have.
func CellFlags(s grid.Settings, preconditioner string, v krylov.Variant) (forPreconditioner, forVariant []string) {
	if o := setting.OutsideOf(s, preconditioner); o != nil {
		forPreconditioner = OutsideFlags(*o, v)
	} else if _, err := precond.Parse(preconditioner); err == nil {
		forPreconditioner = []string{"--precond", preconditioner}
	}
	if v.Family() != "" || v == krylov.Native {
		forVariant = []string{"--variant", string(v)}
	}
	return forPreconditioner, forVariant
}

// OutsideFlags returns the flags that name an outside column under a solver.
func OutsideFlags(o method.Outside, v krylov.Variant) []string {
	flags := []string{"--" + o.Flag, o.Name + "=" + o.Text}
	if o.Interpreter != "" {
		flags = append(flags, "--interpreter", o.Interpreter)
	}
	if o.Ranks > 1 && v == krylov.Native {
		flags = append(flags, "--ranks", strconv.Itoa(o.Ranks))
		if o.Launcher != "" {
			flags = append(flags, "--launcher", o.Launcher)
		}
	}
	return flags
}

// SolveCommand returns the command that solves one cell of the matrix with the given
// arguments, or "" if there is none.
func SolveCommand(args []string, preconditioner string, v krylov.Variant, s grid.Settings) string {
	forPreconditioner, forVariant := CellFlags(s, preconditioner, v)
	if len(args) == 0 || forPreconditioner == nil || forVariant == nil {
		return ""
	}
	return Command(slices.Concat([]string{"grid", "solve"}, args, forPreconditioner, forVariant, SettingFlags(s))...)
}

// AdviseCommand returns the command that searches for a way to solve the matrix with the given
// arguments, to the run's accuracy, or "" if there is none.
func AdviseCommand(args []string, s grid.Settings) string {
	if len(args) == 0 {
		return ""
	}
	accuracy := grid.DefaultSettings()
	accuracy.TrueTol, accuracy.ErrorTol = s.TrueTol, s.ErrorTol
	return Command(slices.Concat([]string{"grid", "advise"}, args, SettingFlags(accuracy))...)
}

// Choice calls a solver with a preconditioner by the words of their command. A variant
// of CGS also gets that name, which its own does not tell.
func Choice(preconditioner string, v krylov.Variant) string {
	solver := string(v)
	if v.Family() == "CGS" {
		solver += " CGS"
	}
	if d := builtin.Describe(preconditioner); d.Identity && preconditioner == d.Family {
		preconditioner = "no preconditioner"
	}
	return solver + " with " + preconditioner
}

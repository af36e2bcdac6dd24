package diagnosis

import (
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// A Remedy is another cell to try on the same matrix.
type Remedy struct {
	Preconditioner string
	Variant        krylov.Variant
	Settings       grid.Settings
}

// Command returns the command that tries the remedy, or "" if the row has none.
func (r Remedy) Command(row grid.Row) string {
	return phrase.SolveCommand(row.Args, r.Preconditioner, r.Variant, r.Settings)
}

func (p patient) same() Remedy { return Remedy{p.Preconditioner, p.Variant, p.settings} }

// family returns the preconditioner's name without its parameters.
func (p patient) family() string {
	name, _, _ := strings.Cut(p.Preconditioner, ":")
	return name
}

func (p patient) matched() bool { return prepare.Split(p.Preconditioner, "").Scale == prepare.Match }

// with replaces the preconditioner. One that cannot be had leaves a useless remedy.
func (p patient) with(spec string) Remedy {
	r := p.same()
	if m, err := precond.Parse(spec); err == nil {
		r.Preconditioner = m.Name
	}
	return r
}

// tuned sets one parameter of the preconditioner.
func (p patient) tuned(setting string) Remedy {
	key, _, _ := strings.Cut(setting, "=")
	parts := slices.DeleteFunc(strings.Split(p.Preconditioner, ":"), func(part string) bool { return strings.HasPrefix(part, key+"=") })
	return p.with(strings.Join(append(parts, setting), ":"))
}

func (p patient) under(v krylov.Variant) Remedy {
	r := p.same()
	if v.Check() == nil && !strings.HasPrefix(string(p.Variant), string(v)) {
		r.Variant = v
	}
	return r
}

func (p patient) fromTheRight() Remedy {
	r := p.same()
	if r.Variant = krylov.Variant(strings.Replace(string(p.Variant), "-left", "", 1)); p.Variant == krylov.Left {
		r.Variant = krylov.Improved1
	}
	return r
}

// fromTheLeft weighs each row by M⁻¹, which takes out its size.
func (p patient) fromTheLeft() Remedy {
	if p.Solve.Evidence.LeftResidual != nil {
		return p.same()
	}
	return p.under("gmres-left")
}

func (p patient) pivoting() []Remedy { return append([]Remedy{p.tuned("pivot=1e-6")}, p.stronger()...) }

func (p patient) stronger() []Remedy {
	switch p.family() {
	case "lu":
		return nil
	case "ilutp":
		return []Remedy{p.with("lu")}
	}
	return []Remedy{p.with("ilutp"), p.with("lu")}
}

// useless reports whether a remedy is the patient itself, or another cell that
// the run has seen fail.
func (p patient) useless(r Remedy) bool {
	return slices.Equal(phrase.SettingFlags(r.Settings), phrase.SettingFlags(p.settings)) && slices.ContainsFunc(p.row.Cells, func(c grid.Cell) bool {
		return c.Preconditioner == r.Preconditioner && c.Variant == r.Variant && c.Status.Numerical() && !c.Solved() ||
			r.Preconditioner == p.Preconditioner && r.Variant == p.Variant
	})
}

// Commands returns the command for the likeliest remedy of each diagnosis.
func Commands(row grid.Row, found []Diagnosis) (commands []string) {
	for _, d := range found {
		for _, r := range d.Remedies {
			if command := r.Command(row); command != "" {
				if !slices.Contains(commands, command) {
					commands = append(commands, command)
				}
				break
			}
		}
	}
	return commands
}

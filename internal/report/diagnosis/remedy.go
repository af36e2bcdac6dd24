package diagnosis

import (
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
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

func (p subject) same() Remedy { return Remedy{p.Preconditioner, p.Variant, p.settings} }

// method returns what is known of the preconditioner.
func (p subject) method() method.Description {
	if p.outside() != nil {
		return method.Unknown()
	}
	return builtin.Describe(p.Preconditioner)
}

// outside returns the cell's column, if that is an outside method.
func (p subject) outside() *method.Outside { return setting.OutsideOf(p.settings, p.Preconditioner) }

// with replaces the preconditioner. One that cannot be had leaves a useless remedy.
func (p subject) with(spec string) Remedy {
	r := p.same()
	if m, err := precond.Parse(spec); err == nil {
		r.Preconditioner, r.Settings.Outside = m.Name, nil
		if r.Variant == krylov.Native {
			r.Variant = krylov.GMRES
		}
	}
	return r
}

// tuned sets one parameter of the preconditioner.
func (p subject) tuned(parameter string) Remedy {
	if p.outside() != nil {
		return p.same()
	}
	key, _, _ := strings.Cut(parameter, "=")
	parts := slices.DeleteFunc(strings.Split(p.Preconditioner, ":"), func(part string) bool { return strings.HasPrefix(part, key+"=") })
	return p.with(strings.Join(append(parts, parameter), ":"))
}

func (p subject) under(v krylov.Variant) Remedy {
	r := p.same()
	if v.Check() == nil && setting.Formed(p.settings, p.Preconditioner, v) && !strings.HasPrefix(string(p.Variant), string(v)) {
		r.Variant = v
	}
	return r
}

func (p subject) fromTheRight() Remedy {
	r := p.same()
	if o := p.outside(); o != nil && p.Variant == krylov.Native { // only PETSc tells that it tested from the left
		r.Settings.Outside = []method.Outside{*o}
		r.Settings.Outside[0].Text += " -ksp_norm_type unpreconditioned"
		return r
	}
	r.Variant = krylov.Variant(strings.Replace(string(p.Variant), "-left", "", 1))
	if p.Variant == krylov.Left {
		r.Variant = krylov.Improved1
	}
	return r
}

// fromTheLeft weighs each row by M⁻¹, which takes out its size.
func (p subject) fromTheLeft() Remedy {
	if p.Solve.Evidence.LeftResidual != nil {
		return p.same()
	}
	return p.under("gmres-left")
}

func (p subject) pivoting() []Remedy { return append([]Remedy{p.tuned("pivot=1e-6")}, p.stronger()...) }

// stronger returns the methods that exchange columns, but for those that are no stronger than this one.
func (p subject) stronger() (remedies []Remedy) {
	own := p.method()
	for _, d := range builtin.All() {
		if d.Exchanges && !own.Direct && (d.Direct || !own.Exchanges) {
			remedies = append(remedies, p.with(d.Family))
		}
	}
	return remedies
}

// useless reports whether a remedy is the subject itself, or another cell that
// the run has seen fail.
func (p subject) useless(r Remedy) bool {
	if o, own := setting.OutsideOf(r.Settings, r.Preconditioner), p.outside(); o != nil && own != nil && o.Text != own.Text {
		return false
	}
	isSame := r.Preconditioner == p.Preconditioner && r.Variant == p.Variant
	if !slices.Equal(phrase.SettingFlags(r.Settings), phrase.SettingFlags(p.settings)) {
		// Another --tol or --max-iter is lost on a library that has its own.
		return isSame && p.Solve != nil && p.Solve.Native != nil && p.Solve.Native.OwnLimits
	}
	return isSame || slices.ContainsFunc(p.row.Cells, func(c grid.Cell) bool {
		return c.Preconditioner == r.Preconditioner && c.Variant == r.Variant && c.Status.Numerical() && !c.Solved()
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

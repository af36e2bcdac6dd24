package cli

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// settingOptions say what to evaluate.
type settingOptions struct {
	base                      grid.Settings
	preconditioners, variants []string
	scalings, orderings       []string
	// given reports whether a flag is on the command line.
	given func(flag string) bool
}

func (o *options) settingFlags(cmd *cobra.Command) {
	f, s := cmd.Flags(), &o.base
	*s = grid.DefaultSettings()
	var nine []string
	for _, m := range s.Preconditioners {
		nine = append(nine, m.Name)
	}
	f.StringSliceVar(&o.preconditioners, "precond", nine, "a `LIST` of preconditioners, each with optional parameters as in ilut:drop=0.01:rate=10; paper for the nine; also "+phrase.List(precond.Names()[len(nine):]))
	f.StringSliceVar(&o.scalings, "scale", nil, "try each preconditioner with each scaling of this `LIST`: "+strings.Join(prepare.Scalings(), ", "))
	f.StringSliceVar(&o.orderings, "order", nil, "and with each ordering of this `LIST`: "+strings.Join(prepare.Orderings(), ", "))
	f.StringSliceVar(&o.variants, "variant", texts(s.Variants), "a `LIST` of solvers, also as --solver: "+strings.Join(texts(krylov.Variants()), ", ")+", native; gmres takes :restart=30")
	// The two spellings are one flag, so that they add to one list and submit passes on one.
	f.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		if name == "solver" {
			return "variant"
		}
		return pflag.NormalizedName(name)
	})
	o.outsideFlags(cmd)
	words := map[string][]string{"precond": append(precond.Names(), thePapers), "variant": texts(append(krylov.Variants(), krylov.Native)), "scale": prepare.Scalings(), "order": prepare.Orderings()}
	for _, field := range setting.Fields {
		settingFlag(f, field, s)
		if field.Choices != nil {
			words[field.Flag] = field.Choices
		}
	}
	for flag, choices := range words {
		_ = cmd.RegisterFlagCompletionFunc(flag, func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
			var completions []string
			for _, choice := range choices {
				completions = append(completions, typed[:strings.LastIndex(typed, ",")+1]+choice)
			}
			return completions, cobra.ShellCompDirectiveNoFileComp
		})
	}
}

// settingFlag adds the flag of a setting, with its value in s as the default.
func settingFlag(f *pflag.FlagSet, field setting.Field, s *grid.Settings) {
	switch p := field.Pointer(s).(type) {
	case *float64:
		f.Float64Var(p, field.Flag, *p, field.Usage)
	case *int:
		f.IntVar(p, field.Flag, *p, field.Usage)
	case *bool:
		f.BoolVar(p, field.Flag, *p, field.Usage)
	case *string:
		f.StringVar(p, field.Flag, cmp.Or(*p, field.Choices[0]), field.Usage)
	case *time.Duration:
		f.DurationVar(p, field.Flag, *p, field.Usage)
	}
}

// settings checks the flags that say what to evaluate, and finds the code of the outside columns.
func (a *app) settings(ctx context.Context) (grid.Settings, error) {
	s, err := a.ownSettings()
	if err != nil {
		return s, err
	}
	methods, err := a.outsideMethods(ctx)
	if err != nil {
		return s, err
	}
	s.Preconditioners = append(s.Preconditioners, methods...)
	return a.pairUp(s, a.given("variant"))
}

// ownSettings checks those flags and starts nothing. The result lacks the outside columns.
func (o *options) ownSettings() (grid.Settings, error) {
	s := o.base
	s.Variants, s.IterationFactor = nil, o.iterationFactor
	s.Preconditioners = nil
	var err error
	if len(o.columns) == 0 || o.given("precond") {
		s.Preconditioners, err = o.methods()
	} else if len(o.scalings)+len(o.orderings) > 0 {
		err = usagef("--scale and --order are for the built-in preconditioners, so they need --precond")
	}
	if err != nil {
		return s, err
	}
	for _, name := range o.variants {
		v, err := krylov.Parse(name)
		if err != nil {
			return s, usageError{err}
		}
		s.Variants = append(s.Variants, v)
	}
	whole := s
	for _, c := range o.columns {
		whole.Preconditioners = append(slices.Clip(whole.Preconditioners), precond.Method{Name: c.Name})
	}
	if err := whole.Check(); err != nil {
		return s, usageError{err}
	}
	if o.deadline < 0 {
		return s, usagef("--deadline must be positive, or 0 for no limit, not %s", o.deadline)
	}
	return s, cmp.Or(o.checkRanks(o.hasPETSc()), o.checkJobs())
}

// methods crosses --precond with --scale and --order. A method that the crossing
// yields twice is one column.
func (o *settingOptions) methods() (all []precond.Method, err error) {
	crossed := len(o.scalings)+len(o.orderings) > 0
	for _, typed := range o.spelledOut() {
		specs, err := prepare.Cross(typed, o.scalings, o.orderings)
		if err != nil {
			return nil, usagef("--%w", err)
		}
		for _, spec := range specs {
			m, err := precond.Parse(spec)
			if err != nil {
				return nil, usagef("--precond: %w", err)
			}
			if !crossed || !slices.ContainsFunc(all, func(other precond.Method) bool { return other.Name == m.Name }) {
				all = append(all, m)
			}
		}
	}
	return all, nil
}

// thePapers stands for the paper's nine in --precond.
const thePapers = "paper"

func (o *settingOptions) spelledOut() (specs []string) {
	for _, typed := range o.preconditioners {
		if !strings.EqualFold(strings.TrimSpace(typed), thePapers) {
			specs = append(specs, typed)
			continue
		}
		for _, m := range precond.Defaults() {
			specs = append(specs, m.Name)
		}
	}
	return specs
}

func texts[S ~string](values []S) []string {
	all := make([]string, len(values))
	for i, v := range values {
		all[i] = string(v)
	}
	return all
}

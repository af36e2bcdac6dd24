package cli

import (
	"cmp"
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
}

func (o *options) settingFlags(cmd *cobra.Command) {
	f, s := cmd.Flags(), &o.base
	*s = grid.DefaultSettings()
	var nine []string
	for _, m := range s.Preconditioners {
		nine = append(nine, m.Name)
	}
	f.StringSliceVar(&o.preconditioners, "precond", nine, "a `LIST` of preconditioners, each with optional parameters as in ilut:drop=0.01:rate=10; also "+phrase.List(precond.Names()[len(nine):]))
	f.StringSliceVar(&o.scalings, "scale", nil, "try each preconditioner with each scaling of this `LIST`: "+strings.Join(prepare.Scalings(), ", "))
	f.StringSliceVar(&o.orderings, "order", nil, "and with each ordering of this `LIST`: "+strings.Join(prepare.Orderings(), ", "))
	f.StringSliceVar(&o.variants, "variant", texts(s.Variants), "a `LIST` of solvers, also as --solver: "+strings.Join(texts(krylov.Variants()), ", ")+"; gmres takes :restart=30")
	// The two spellings are one flag, so that they add to one list and submit passes on one.
	f.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		if name == "solver" {
			return "variant"
		}
		return pflag.NormalizedName(name)
	})
	words := map[string][]string{"precond": precond.Names(), "variant": texts(krylov.Variants()), "scale": prepare.Scalings(), "order": prepare.Orderings()}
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

// settings checks the flags that say what to evaluate.
func (o *options) settings() (grid.Settings, error) {
	s := o.base
	s.Variants, s.IterationFactor = nil, o.iterationFactor
	var err error
	if s.Preconditioners, err = o.methods(); err != nil {
		return s, err
	}
	for _, name := range o.variants {
		v, err := krylov.Parse(name)
		if err != nil {
			return s, usageError{err}
		}
		s.Variants = append(s.Variants, v)
	}
	if err := s.Check(); err != nil {
		return s, usageError{err}
	}
	if o.deadline < 0 {
		return s, usagef("--deadline must be positive, or 0 for no limit, not %s", o.deadline)
	}
	return s, o.checkJobs()
}

// methods crosses --precond with --scale and --order. A method that the crossing
// yields twice is one column.
func (o *settingOptions) methods() (all []precond.Method, err error) {
	crossed := len(o.scalings)+len(o.orderings) > 0
	for _, typed := range o.preconditioners {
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

func texts[S ~string](values []S) []string {
	all := make([]string, len(values))
	for i, v := range values {
		all[i] = string(v)
	}
	return all
}

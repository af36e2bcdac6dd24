package precond

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
)

// kinds has the paper's nine in its order, and then the others.
var kinds = []kind{
	jacobiKind,
	ilu0Kind,
	ssorKind,
	hybridKind,
	isKind,
	sainvKind,
	saamgKind,
	ilucKind,
	ilutKind,
	noneKind,
	ilukKind,
	ilutpKind,
	luKind,
	amgKind,
	schurKind,
	cprKind,
	icKind,
	cholKind,
}

// Defaults returns the paper's nine methods in its order, with Lis's parameters.
func Defaults() []Method { return slices.Clone(defaults()) }

var defaults = sync.OnceValue(func() (nine []Method) {
	for _, k := range kinds {
		if k.paper {
			nine = append(nine, k.method(param.Defaults(k.params)))
		}
	}
	return nine
})

// Names lists the built-in methods.
func Names() (names []string) {
	for _, k := range kinds {
		names = append(names, k.name)
	}
	return names
}

// Parse returns the built-in method for a name with optional parameters, such as
// "ilut:drop=0.01:rate=10". Its Name has the parameters that differ from their
// defaults, in a fixed order, so two spellings of one method get one name. Every
// method has the parameters scale and order of [Wrap], which come last.
func Parse(spec string) (Method, error) {
	name, settings, _ := strings.Cut(spec, ":")
	name = strings.ToLower(strings.TrimSpace(name))
	k, found := kindOf(name)
	if !found {
		return Method{}, fmt.Errorf("unknown preconditioner %q; the preconditioners are %s", name, strings.Join(Names(), ", "))
	}
	standard, scalings, orderings := cmp.Or(k.traits.Plan, prepare.Plain), prepare.Scalings(), prepare.Orderings()
	values, err := param.Parse(append(slices.Clone(k.params),
		param.Param{Name: "scale", Words: scalings, Default: float64(slices.Index(scalings, standard.Scale))},
		param.Param{Name: "order", Words: orderings, Default: float64(slices.Index(orderings, standard.Order))},
	), settings)
	if err != nil {
		return Method{}, fmt.Errorf("%s: %w", name, err)
	}
	m, plan := k.method(values), prepare.Plan{Scale: scalings[values.Int("scale")], Order: orderings[values.Int("order")]}
	if plan == prepare.Plain && standard == prepare.Plain {
		return m, nil
	}
	return m.prepared(prepare.Parts{Name: m.Name, Title: m.Title, Plan: plan, Default: standard}), nil
}

// kindOf finds a built-in method by its name without parameters.
func kindOf(name string) (k kind, found bool) {
	i := slices.IndexFunc(kinds, func(k kind) bool { return k.name == name })
	if i < 0 {
		return kind{}, false
	}
	return kinds[i], true
}

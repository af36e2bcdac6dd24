package precond

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A kind is all that is known of a built-in method.
type kind struct {
	name, title string
	paper       bool    // it is one of the paper's nine, and so a default
	effort      float64 // see Method.Effort
	entries     bound
	params      []param.Param
	build       func(*setup, *sparse.CSR, param.Values) (*Preconditioner, error)
}

// kinds has the paper's nine in its order.
var kinds = []kind{
	{name: "jacobi", title: "Jacobi", paper: true, effort: 1, entries: times(0), build: newJacobi},
	{name: "ilu0", title: "ILU(0)", paper: true, effort: 2, entries: times(1), params: ilu0Params, build: newILU0},
	{name: "ssor", title: "SSOR", paper: true, effort: 2, entries: times(1), params: ssorParams, build: newSSOR},
	{name: "hybrid", title: "Hybrid", paper: true, effort: 25, entries: times(1), params: hybridParams, build: newHybrid},
	{name: "is", title: "I+S", paper: true, effort: 2, entries: times(1), params: isParams, build: newIS},
	{name: "sainv", title: "SAINV", paper: true, effort: 5, entries: sainvBound, params: sainvParams, build: newSAINV},
	{name: "saamg", title: "SA-AMG", paper: true, effort: 7, entries: times(5), params: saamgParams, build: newSAAMG},
	{name: "iluc", title: "Crout ILU", paper: true, effort: 3, entries: byParam("rate"), params: thresholdParams, build: newILUC},
	{name: "ilut", title: "ILUT", paper: true, effort: 3, entries: byParam("rate"), params: thresholdParams, build: newILUT},
	{name: "none", title: "None", effort: 1, entries: times(0), build: newNone},
	{name: "iluk", title: "ILU(k)", effort: 3, entries: ilukBound, params: ilukParams, build: newILUK},
	{name: "ilutp", title: "ILUTP", effort: 6, entries: byParam("fill"), params: ilutpParams, build: newILUTP},
	{name: "lu", title: "LU", effort: 10, entries: byParam("fill"), params: luParams, build: newCompleteLU},
}

// Defaults returns the paper's nine methods in its order, with Lis's parameters.
func Defaults() (nine []Method) {
	for _, k := range kinds {
		if k.paper {
			nine = append(nine, k.method(param.Defaults(k.params)))
		}
	}
	return nine
}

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
	i := slices.IndexFunc(kinds, func(k kind) bool { return k.name == name })
	if i < 0 {
		return Method{}, fmt.Errorf("unknown preconditioner %q; the preconditioners are %s", name, strings.Join(Names(), ", "))
	}
	standard, scalings, orderings := prepare.Default(name), prepare.Scalings(), prepare.Orderings()
	values, err := param.Parse(append(slices.Clone(kinds[i].params),
		param.Param{Name: "scale", Words: scalings, Default: float64(slices.Index(scalings, standard.Scale))},
		param.Param{Name: "order", Words: orderings, Default: float64(slices.Index(orderings, standard.Order))},
	), settings)
	if err != nil {
		return Method{}, fmt.Errorf("%s: %w", name, err)
	}
	m, choice := kinds[i].method(values), prepare.Choice{Scale: scalings[values.Int("scale")], Order: orderings[values.Int("order")]}
	if choice == prepare.Plain && standard == prepare.Plain {
		return m, nil
	}
	return m.prepared(prepare.Parts{Name: m.Name, Title: m.Title, Choice: choice}, prepare.Plain), nil
}

// method returns the method with no scaling or ordering.
func (k kind) method(values param.Values) Method {
	changed := param.Changed(k.params, values)
	return Method{
		Name:      strings.Join(append([]string{k.name}, changed...), ":"),
		Title:     strings.Join(append([]string{k.title}, changed...), " "),
		Effort:    k.effort,
		footprint: k.footprint(values),
		Build: func(ctx context.Context, a *sparse.CSR) (*Preconditioner, error) {
			if err := checkSquare(a); err != nil {
				return nil, err
			}
			s := &setup{ctx: ctx, userRows: frameOf(ctx, a).userRows, leastPivot: values["pivot"]}
			m, err := k.build(s, a, values)
			if err != nil {
				return nil, builtInError{err}
			}
			m.SetupWork = s.work
			ledger.Attach(m, new(s.ledger))
			return m, nil
		},
	}
}

func checkSquare(a *sparse.CSR) error {
	if rows, cols := a.Dims(); rows != cols || rows == 0 {
		return fmt.Errorf("a preconditioner needs a square matrix with a row, not %d×%d", rows, cols)
	}
	return nil
}

package precond

import (
	"context"
	"fmt"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/allowance"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A kind is all that is known of a built-in method. It stands in the method's file.
type kind struct {
	name, title string
	paper       bool    // it is one of the paper's nine, and so a default
	effort      float64 // see Method.Effort
	entries     bound
	params      []param.Param
	build       func(*setup, *sparse.CSR, param.Values) (*Preconditioner, error)
	traits      method.Traits
	advice      method.Advice
	// petsc and scipy are nil if that library has nothing like it.
	petsc, scipy func(param.Values) *method.Counterpart
}

// The scalings and orderings of the candidates for advice.
const (
	matched  = ":scale=match"
	byRCM    = ":order=rcm"
	unscaled = ":scale=none"
	asGiven  = ":scale=none:order=natural"
)

// method returns the method with no scaling or ordering.
func (k kind) method(values param.Values) Method {
	build := func(ctx context.Context, in method.Input) (*Preconditioner, error) {
		if err := checkSquare(in.A); err != nil {
			return nil, err
		}
		s := &setup{ctx: ctx, ceiling: in.Ceiling, side: in.Side, plan: in.Plan, userRows: in.UserRows, leastPivot: values["pivot"]}
		m, err := allowance.Refusable(func() (*Preconditioner, error) { return k.build(s, in.A, values) })
		if err != nil && in.UserRows != nil {
			return nil, userRowsError{err}
		}
		if err != nil {
			return nil, err
		}
		m.SetupWork = s.work
		ledger.Attach(m, new(s.ledger))
		return m, nil
	}
	changed := param.Changed(k.params, values)
	m := Method{
		Name:   strings.Join(append([]string{k.name}, changed...), ":"),
		Title:  strings.Join(append([]string{k.title}, changed...), " "),
		Effort: k.effort,
	}
	method.Define(&m, &m.Build, k.describe(values), build, build)
	return m
}

func (k kind) describe(values param.Values) method.Description {
	d := method.Description{
		Traits: k.traits, Family: k.name, Title: k.title, Advice: k.advice, Bytes: k.bytes(values),
		Accurate: k.traits.Direct && values["refine"] > 0, DefaultFill: param.Defaults(k.params)["fill"],
	}
	if k.petsc != nil {
		d.PETSc = k.petsc(values)
	}
	if k.scipy != nil {
		d.SciPy = k.scipy(values)
	}
	return d
}

func checkSquare(a *sparse.CSR) error {
	if rows, cols := a.Dims(); rows != cols || rows == 0 {
		return fmt.Errorf("a preconditioner needs a square matrix with a row, not %d×%d", rows, cols)
	}
	return nil
}

package method

import (
	"context"
	"reflect"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// Input is all that a build is given. Only A must be set.
type Input struct {
	A *sparse.CSR
	// Side is the side data of A, given or found.
	Side structure.Data
	// Prepared has the scalings and orderings of A that other builds have found.
	Prepared *prepare.Cache
	// Ceiling ends a set-up that costs too much.
	Ceiling ledger.Ceiling
	// UserRows has the row of the user's matrix for each row of A, or is nil if they are the same.
	UserRows []int32
	// Plan is the scaling and ordering that made A from the user's matrix. The zero value means neither.
	Plan prepare.Plan
}

// A Description is what is known of a method with its parameters fixed.
type Description struct {
	Traits
	// Family is its name without parameters, and Title is that name as a heading.
	Family, Title string
	// Accurate is set if it is direct and refined, so that its errors are those of the matrix and not its own.
	Accurate bool
	// DefaultFill is the default of its parameter fill, if it has one.
	DefaultFill float64
	Advice      Advice
	// PETSc and SciPy are nil if that library has nothing like it.
	PETSc, SciPy *Counterpart
	// Outside and Open are nil unless another process computes it.
	Outside *Outside
	Open    Opener
	// Bytes estimates the most memory that it takes to build and hold M, at its fill
	// limit, without the matrix itself and the solvers' vectors.
	Bytes func(rows int, stored int64) int64
}

// Unknown describes a user's own method. It is taken to be as large as two copies of A.
func Unknown() Description {
	return Description{Bytes: func(rows int, stored int64) int64 { return 24*stored + 64*int64(rows) }}
}

// A Builder makes M, which is of the type M.
type Builder[M any] func(context.Context, Input) (M, error)

// A Definition is the part of a precond.Method that is no part of the released API. The
// method embeds it under an unexported name. A user's own method has the zero value.
type Definition[M any] struct {
	description *Description
	build       Builder[M]
	// unprepared is build without its scaling and ordering.
	unprepared Builder[M]
	// public is build with the released signature.
	public func(context.Context, *sparse.CSR) (M, error)
}

func (d Definition[M]) defined() Definition[M] { return d }

func (d *Definition[M]) define(to Definition[M]) { *d = to }

// A Defined is a type that embeds a [Definition].
type Defined[M any] interface{ defined() Definition[M] }

// Define gives a method its definition, and sets its field Build to go with that.
func Define[M any](m interface{ define(Definition[M]) }, field *func(context.Context, *sparse.CSR) (M, error), d Description, build, unprepared Builder[M]) {
	*field = func(ctx context.Context, a *sparse.CSR) (M, error) { return build(ctx, Input{A: a}) }
	m.define(Definition[M]{&d, build, unprepared, *field})
}

// Describe returns what is known of a method.
func Describe[M any](m Defined[M]) Description {
	if d := m.defined().description; d != nil {
		return *d
	}
	return Unknown()
}

// Builders returns the function that builds a method from a whole [Input], with its
// scaling and ordering and without, given its field Build. The library lets a user set
// that field, also on a copy of a built-in method. The user's function then counts, and gets only A.
func Builders[M any](m Defined[M], field func(context.Context, *sparse.CSR) (M, error)) (build, unprepared Builder[M]) {
	// Only its identity can tell whether the field was set: to call it would run the user's code.
	// Go compares functions only through their reflected values, which are equal for copies of one closure.
	if d := m.defined(); d.public != nil && reflect.ValueOf(field) == reflect.ValueOf(d.public) {
		return d.build, d.unprepared
	}
	own := func(ctx context.Context, in Input) (M, error) { return field(ctx, in.A) }
	return own, own
}

// Package precond builds the preconditioners of the grid: the paper's nine, none,
// more factorisations for harder or for definite matrices, and methods that use a system's structure,
// each with a choice of scaling and ordering. A = L + D + U throughout: strict lower part, diagonal,
// strict upper part.
//
// To evaluate another one, write a [Method] and add it to the grid's settings.
// [Wrap] gives it a scaling and an ordering.
package precond

import (
	"context"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Preconditioner is an M ≈ A that has been built for one matrix. Only one
// goroutine may use it at a time.
type Preconditioner struct {
	// Solve applies M⁻¹. It is the only field that must be set.
	Solve sparse.Operator
	// SolveT applies M⁻ᵀ, for the variants improved2 and conventional-isrv9.
	SolveT sparse.Operator
	// MulT applies Mᵀ, for improved1-isrv2. It is nil where M is not explicit.
	MulT sparse.Operator
	// Symmetric, if not nil, takes the place of this M in CG and MINRES, which need
	// a symmetric one. The two may share their work space.
	Symmetric *Preconditioner
	// Entries is the number of entries that define M. Over those of A, it is the fill.
	Entries int64
	// SetupWork is the number of matrix and factor entries touched to build M.
	SetupWork int64

	ledgerHolder //nolint:unused // package ledger reaches it through a promoted method
}

type ledgerHolder = ledger.Holder //nolint:unused // likewise

// A Method is a way to build a preconditioner, with its parameters fixed. It is
// one column of the grid for each variant.
type Method struct {
	// Name identifies the method and its parameters, as in "ilut:drop=0.01".
	Name string `json:"name"`
	// Title is the name as a heading. If it is empty, Name serves.
	Title string `json:"title"`
	// Effort is a guess at the time of one solve by M, in products by A. It only
	// orders the work and shares it among shards. Zero means 2.
	Effort float64 `json:"-"`
	// Build makes M for a square matrix. It should return soon after ctx ends,
	// and may be called from several goroutines at once.
	Build func(ctx context.Context, a *sparse.CSR) (*Preconditioner, error) `json:"-"`

	definition //nolint:unused // package method reaches it through promoted methods
}

type (
	definition = method.Definition[*Preconditioner] //nolint:unused // likewise
	builder    = method.Builder[*Preconditioner]
)

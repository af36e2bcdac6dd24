// Package method holds what is known of a preconditioner beside its name, and what its
// build is given. Each method's file in package precond fills it in, so that nothing
// else knows a method by name, and none of it is part of the released API.
package method

import (
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
)

// Traits are what holds of a method whatever the matrix. The zero value claims nothing.
type Traits struct {
	// Identity is set if M = I, and Diagonal if M is diagonal.
	Identity, Diagonal bool
	// Symmetric is set if M is symmetric for a symmetric A, unless a matching moves its rows.
	Symmetric bool
	// Direct is set if M is a complete factorisation.
	Direct bool
	// Exchanges is set if it exchanges columns to find its pivots.
	Exchanges bool
	// Multilevel is set if it builds a hierarchy, which on a small matrix has no coarse level.
	Multilevel bool
	// NeedsDiagonal is set if it divides by the diagonal of A.
	NeedsDiagonal bool
	// IgnoresScale is set if a scaling does little to it, so that a matching helps only by moving rows.
	IgnoresScale bool
	// Light is set if M has no entries beyond the pattern of A.
	Light bool
	// Uses is the side data that it reads. Only that follows its scaling and ordering, and is noted for it.
	Uses structure.Uses
	// Fill says what its parameter fill does.
	Fill FillRule
	// Plan is its scaling and ordering, where its name states none. The zero value means neither.
	Plan prepare.Plan
}

// A FillRule says what a method does when M reaches the limit that its parameter fill sets.
type FillRule int

// The rules.
const (
	NoFillLimit FillRule = iota // it has no such parameter
	FillFails                   // the set-up fails
	FillDrops                   // it drops more
)

// Package builtin looks up the built-in preconditioners by name, since a stored run has only names.
package builtin

import (
	"strings"
	"sync"

	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// Describe returns what is known of the preconditioner with a name such as
// "ilut:drop=0.01". Nothing is known of a name that is not built in.
func Describe(name string) method.Description {
	if d, known := described.Load(name); known {
		return d.(method.Description)
	}
	m, _ := precond.Parse(name)
	described.Store(name, method.Describe(m))
	return method.Describe(m)
}

// described has the description of each name so far, since a report asks for each cell.
var described sync.Map

// All describes each built-in preconditioner, with its default parameters.
func All() (all []method.Description) {
	for _, name := range precond.Names() {
		all = append(all, Describe(name))
	}
	return all
}

// Split takes a name and a title apart into the method, its scaling and its ordering.
func Split(name, title string) prepare.Parts {
	family, _, _ := strings.Cut(name, ":")
	return prepare.Split(name, title, Describe(family).Plan)
}

// Matched reports whether the preconditioner with this name first matches A's rows to its columns.
func Matched(name string) bool { return Split(name, "").Scale == prepare.Match }

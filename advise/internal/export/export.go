// Package export writes a choice in the terms of another library.
package export

import (
	"strings"

	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A Solver is a Krylov method with its limits.
type Solver struct {
	Variant krylov.Variant
	Tol     float64
	// MaxIter leaves room for the library to take more iterations than we did.
	MaxIter int
}

// split returns the family of a name such as "gmres:restart=50", and its parameters.
func split(name string) (family string, params map[string]string) {
	parts := strings.Split(name, ":")
	params = map[string]string{}
	for _, part := range parts[1:] {
		key, value, _ := strings.Cut(part, "=")
		params[key] = value
	}
	return parts[0], params
}

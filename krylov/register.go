package krylov

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"sync"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
)

var registry = struct {
	sync.RWMutex
	all []definition // only ever appended to
}{all: slices.Clone(builtIn)}

// definitions returns the built-in solvers, then the registered ones.
func definitions() []definition {
	registry.RLock()
	defer registry.RUnlock()
	return registry.all
}

// A name goes into lists, commands, file names and spreadsheets as it is.
var validName = regexp.MustCompile(`^[a-z][a-z0-9-]*$`)

// Register adds a solver for the life of the program, so that its name is valid
// wherever a [Variant] is. An empty title means the name. In traits, Vectors is how
// often run calls [Loop.Vector], and nil means ten times.
//
// run is given x = 0, to be kept at the current iterate, and r = b, which is its own
// to change. b is never 0. Several solves may call run at once, so it must keep no
// state outside. If it panics, the result is [Failed].
//
// The cost has only the work that goes through the Loop. A solver that alternates between
// [Loop.Mul] and [Loop.Solve] is in every shared pass; any other order is as correct, and
// shares less. A program that reads a stored run must have registered that run's solvers.
func Register(name Variant, title string, traits Traits, run func(l *Loop, x, r []float64)) error {
	switch {
	case !validName.MatchString(string(name)):
		return fmt.Errorf("cannot register the solver %q: a name has only lower-case letters, digits and hyphens, and starts with a letter", string(name))
	case run == nil:
		return fmt.Errorf("cannot register the solver %s without a function to run", name)
	case traits.Products < 0:
		return fmt.Errorf("cannot register the solver %s with %d products in an iteration: give 1 or more", name, traits.Products)
	}
	traits.Products = cmp.Or(traits.Products, 2)
	d := definition{variant: name, title: cmp.Or(title, string(name)), traits: traits, vectors: fixed(10 + 2)}
	if traits.Vectors != nil {
		d.vectors = func(n, limit int, _ param.Values) int { return traits.Vectors(n, limit) + 2 } // with x and r
	}
	d.run = func(s *solver) {
		run(&Loop{s: s}, s.X, s.copyOfB())
		if s.Outcome == 0 {
			panic(abort(string(name) + " returned before Next or Stops ended its loop"))
		}
	}

	registry.Lock()
	defer registry.Unlock()
	if name == Native || slices.ContainsFunc(registry.all, func(other definition) bool { return other.variant == name }) {
		return fmt.Errorf("cannot register the solver %s: the name is taken", name)
	}
	registry.all = append(registry.all, d)
	return nil
}

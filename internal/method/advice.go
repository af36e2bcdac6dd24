package method

// Advice is a method's part in the search of "grid advise". The zero value leaves it out.
type Advice struct {
	// Own, PETSc and SciPy are its candidates when the search is free, and when it is
	// restricted to that library. The latter two need a [Counterpart].
	Own, PETSc, SciPy []Candidate
	// Strength places its forms, by their parameters, among all methods from the weakest at 0.
	// After a choice has held, the search tries those that are at most 2 from it.
	Strength map[string]int
}

// A Candidate is one form of a method.
type Candidate struct {
	// Place orders the candidates of all methods, roughly from cheap to dear.
	Place int
	// Params follow the method's name, as in ":level=2".
	Params string
	Roles  Role
	// For is what the matrix must have. Zero means nothing.
	For Structure
}

// A Structure is a set of properties of a matrix.
type Structure int

// The properties.
const (
	Definite    Structure = 1 << iota // it is symmetric, its diagonal has one sign, and nothing has shown it to be indefinite
	NotDefinite                       // it is not that
	Symmetric                         // it is symmetric
	Unsymmetric                       // it is not
	TwoFields                         // its unknowns form two fields, given or found
	Blocks                            // it has several unknowns at a node
)

// A Role is a part of the search in which a candidate takes part.
type Role int

// The roles. A candidate may have several.
const (
	First     Role = 1 << iota // on a small matrix it is tried first, to give the rest a cost to beat
	Lead                       // on a large matrix it is tried first and alone, since an expert would
	Rival                      // on a large matrix it is among the few that are tried next
	Later                      // it is tried only as a neighbour of the best, or if nothing else holds
	LowMemory                  // it may need the least memory
	Strong                     // its solves may be cheap, whatever its set-up costs
	Reference                  // it is the complete factorisation that is set beside the choice
	Safe                       // it is likely to serve several matrices
	Usual                      // it is most libraries' default, so the advice says what became of it
)

// A Counterpart is a method in the terms of another library.
type Counterpart struct {
	// Code has PETSc's options, or the Python statements that make SciPy's M from A. In SciPy,
	// the identity needs none, and a direct method's M is an object with a method solve.
	Code []string
	// Parallel has the options that take the place of Code under MPI, if that needs one process.
	Parallel []string
	// Name is what SciPy's users call it.
	Name string
	// Caveat is what a user should know of it, if anything.
	Caveat string
	// MayFail is set if it is only similar to ours, so that a script needs a direct solver in reserve.
	MayFail bool
	// NeedsStoredDiagonal is set if the library refuses a matrix that does not store its
	// whole diagonal, and NeedsNonzeroDiagonal if it also refuses a zero there.
	NeedsStoredDiagonal, NeedsNonzeroDiagonal bool
}

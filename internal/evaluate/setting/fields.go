package setting

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A Field is all that is known of one setting. The flags, the printed commands, the
// comparison of two runs and the store's key are made from [Fields].
type Field struct {
	// Flag is its name on the command line and in a comparison, and Usage is its help.
	Flag, Usage string
	// Pointer returns the address of its value: a float64, int, bool, string or time.Duration.
	Pointer func(*Settings) any
	// Choices are the valid values of a string. The first is what an empty one means.
	Choices []string
	// Repeated is set if the command that solves one cell again must state it.
	Repeated bool
	// Key, if not nil, returns its part of a store's key, given whether the user has
	// supplied b or x. It must be "" where the setting is not in use, so that the keys
	// of older runs stay as they were.
	Key func(s Settings, ownProblem bool) string

	valid   func(Settings) bool
	mustBe  string             // what is valid, for the error
	meaning func(Settings) any // what its value stands for, if that is something else
}

const maxTrials = 10_000

func tolerance(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }

// Fields has the settings other than the lists of methods, in the order of the help.
var Fields = []Field{
	{
		Flag: "tol", Usage: "the `TOL` of the stopping test", Repeated: true,
		Pointer: func(s *Settings) any { return &s.Tol },
		valid:   func(s Settings) bool { return tolerance(s.Tol) }, mustBe: "a finite number, 0 or more",
	}, {
		Flag: "true-tol", Usage: "a convergence whose true residual exceeds this `TOL` is superficial", Repeated: true,
		Pointer: func(s *Settings) any { return &s.TrueTol },
		valid:   func(s Settings) bool { return tolerance(s.TrueTol) }, mustBe: "a finite number, 0 or more",
	}, {
		Flag: "error-tol", Usage: "a convergence whose true error exceeds this `TOL` is doubtful (default the square root of --true-tol)", Repeated: true,
		Pointer: func(s *Settings) any { return &s.ErrorTol },
		valid:   func(s Settings) bool { return tolerance(s.ErrorTol) }, mustBe: "a finite positive number, or 0 for the square root of true-tol",
		meaning: func(s Settings) any { _, limit := s.DoubtLimits(); return limit },
	}, {
		Flag: "exact", Usage: "make b from this `SOLUTION`: ones, or random in (-1, 1) from a fixed seed", Repeated: true,
		Pointer: func(s *Settings) any { return (*string)(&s.Exact) }, Choices: []string{string(ExactOnes), string(ExactRandom)},
		valid: func(s Settings) bool { return KnownExact(s.Exact) }, mustBe: "ones or random",
		Key: func(s Settings, ownProblem bool) string {
			return keyPart(s.Exact == ExactRandom && !ownProblem, "exact=random")
		},
	}, {
		Flag: "div", Usage: "a score loses a point every n/`DIV` iterations", Repeated: true,
		Pointer: func(s *Settings) any { return &s.Div },
		valid:   func(s Settings) bool { return s.Div >= 1 }, mustBe: "1 or more",
	}, {
		Flag: "max-iter", Usage: "stop after `N` iterations (default the size of the matrix; twice that for gmres, cg and minres)", Repeated: true,
		Pointer: func(s *Settings) any { return &s.MaxIter },
		valid:   func(s Settings) bool { return s.MaxIter >= 0 }, mustBe: "1 or more, or 0 for the size of the matrix",
		meaning: func(s Settings) any {
			if s.MaxIter == 0 {
				return "n"
			}
			return s.MaxIter
		},
	}, {
		Flag: "stop", Usage: "the stopping `TEST`: " + strings.Join(stops(), ", "), Repeated: true,
		Pointer: func(s *Settings) any { return (*string)(&s.Stop) }, Choices: stops(),
	}, {
		Flag: "give-up", Usage: "end a hopeless solve early, as abandoned", Repeated: true,
		Pointer: func(s *Settings) any { return &s.GiveUp },
		// Its rule depends on ε̂.
		Key: func(s Settings, _ bool) string { return keyPart(s.GiveUp, fmt.Sprintf("give-up=%x", s.TrueTol)) },
	}, {
		Flag: "trials", Usage: "solve each cell `K` more times, with b moved by one unit in the last place",
		Pointer: func(s *Settings) any { return &s.Trials },
		valid:   func(s Settings) bool { return 0 <= s.Trials && s.Trials <= maxTrials }, mustBe: "from 0 to " + strconv.Itoa(maxTrials),
	}, {
		Flag: "cell-timeout", Usage: "the `TIME` that a cell may take; 0 is no limit", Repeated: true,
		Pointer: func(s *Settings) any { return &s.CellTimeout },
		valid:   func(s Settings) bool { return s.CellTimeout >= 0 }, mustBe: "positive, or 0 for no limit",
	},
}

func stops() (names []string) {
	for _, stop := range krylov.Stops() {
		names = append(names, string(stop))
	}
	return names
}

func keyPart(inUse bool, text string) string {
	if !inUse {
		return ""
	}
	return " " + text
}

// Value returns the setting as its flag takes it.
func (f Field) Value(s Settings) any {
	if text, ok := f.Pointer(&s).(*string); ok {
		return cmp.Or(*text, f.Choices[0])
	}
	return reflect.ValueOf(f.Pointer(&s)).Elem().Interface()
}

// Meaning is like [Field.Value], but spells out what a zero stands for.
func (f Field) Meaning(s Settings) any {
	if f.meaning != nil {
		return f.meaning(s)
	}
	return f.Value(s)
}

func (f Field) check(s Settings) error {
	if f.valid == nil || f.valid(s) {
		return nil
	}
	if f.Choices != nil {
		return fmt.Errorf("%s must be %s, not %q", f.Flag, f.mustBe, f.Value(s))
	}
	return fmt.Errorf("%s must be %s, not %v", f.Flag, f.mustBe, f.Value(s))
}

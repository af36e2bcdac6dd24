// Package outside runs PETSc, Python functions and programs as columns of a grid, in child
// processes. Only a [Column] names code, and only the command line makes one.
//
//	host, err := outside.NewHost(options)
//	defer host.Close()
//	column, err := outside.Parse(outside.PETSc, "boomer=-pc_type hypre")
//	m, err := host.Method(ctx, column) // a precond.Method, for the runner or the evaluator
package outside

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mattn/go-shellwords"
)

// A Kind is a sort of outside column, by the name of its flag.
type Kind string

// The kinds.
const (
	PETSc   Kind = "petsc"
	Python  Kind = "python"
	Program Kind = "exec"
)

// A Column is an outside method as the user named it.
type Column struct {
	Kind Kind
	// Text is PETSc's options, FILE:FUNCTION or MODULE:FUNCTION, or a command.
	Name, Text string
}

// A name goes into file names, URLs and spreadsheets as it is.
const nameLetters = `\pL\pN_.+()-`

var (
	named     = regexp.MustCompile(`(?s)^([\pL\pN_][` + nameLetters + `]*)=(.*)$`)
	notInName = regexp.MustCompile(`^[.+()-]+|[^` + nameLetters + `]+`)
)

var (
	placeholders = []string{"{A}", "{b}", "{x}", "{tol}", "{max_iter}"}
	// placeholder also matches their likely misspellings, which a program might read as 0. Other braces are the program's own.
	placeholder = regexp.MustCompile(`\{(?i:[abx]|r?tol|max[_-]?it(?:er)?s?)\}`)
)

// Parse reads the value of a flag: [NAME=]TEXT. It starts nothing.
func Parse(kind Kind, value string) (Column, error) {
	c := Column{Kind: kind, Text: strings.TrimSpace(value)}
	if match := named.FindStringSubmatch(c.Text); match != nil {
		c.Name, c.Text = match[1], strings.TrimSpace(match[2])
	}
	standard, err := c.standardName()
	if c.Name == "" {
		c.Name = notInName.ReplaceAllString(standard, "_")
	}
	return c, err
}

// standardName checks the text, and returns the name of a column that was given none.
func (c Column) standardName() (string, error) {
	switch c.Kind {
	case PETSc:
		words, name := strings.Fields(c.Text), "petsc"
		if len(words) > 0 && !strings.HasPrefix(words[0], "-") {
			return "", fmt.Errorf("PETSc's options begin with a hyphen, as in 'boomer=-pc_type hypre', and a name has only letters, digits and _.+-(); not so %q", c.Text)
		}
		for _, option := range []string{"-ksp_type", "-pc_type"} {
			if k := slices.Index(words, option); k >= 0 && k+1 < len(words) {
				name += "-" + words[k+1]
			}
		}
		return name, nil
	case Python:
		source, function := c.function()
		if source == "" || function == "" {
			return "", fmt.Errorf("give FILE:FUNCTION or MODULE:FUNCTION, as in mine.py:build, not %q", c.Text)
		}
		return function, nil
	}
	words, err := splitCommand(c.Text)
	if err != nil {
		return "", err
	}
	for _, word := range placeholder.FindAllString(c.Text, -1) {
		if !slices.Contains(placeholders, word) {
			return "", fmt.Errorf("grid does not fill in %s, but only %s", word, strings.Join(placeholders, ", "))
		}
	}
	if !strings.Contains(c.Text, "{x}") {
		return "", errors.New("the command must have {x}, the file to which the program writes its solution, as in './solver {A} {b} {x} {tol}'")
	}
	return filepath.Base(words[0]), nil
}

func (c Column) function() (source, name string) {
	k := strings.LastIndex(c.Text, ":")
	return c.Text[:max(k, 0)], c.Text[k+1:]
}

// splitCommand splits at spaces, with a shell's quotes and nothing else of a shell.
func splitCommand(command string) ([]string, error) {
	parser := shellwords.NewParser()
	parser.ParseEnv, parser.ParseBacktick = false, false
	words, err := parser.Parse(command)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%q has an open quote, or a parenthesis outside quotes", command)
	case parser.Position >= 0:
		return nil, fmt.Errorf("%q has one of ; & | < > outside quotes, and no shell reads it; put that in a script", command)
	case len(words) == 0:
		return nil, errors.New("the command is empty")
	}
	return words, nil
}

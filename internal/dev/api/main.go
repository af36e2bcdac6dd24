// Api holds the library to the exported names of its releases. From the root of a clone:
//
//	go run ./internal/dev/api print [DIR]     # the API of the module in DIR, as one Go file
//	go run ./internal/dev/api check FILE...   # compare this module with such files
//
// Check needs golang.org/x/exp/cmd/apidiff on PATH. Like it, check allows a struct new
// fields, which break only unkeyed literals, and does not compare the type sets of constraints.
package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

func main() {
	log.SetFlags(0)
	var err error
	switch args := os.Args[1:]; {
	case len(args) == 1 && args[0] == "print":
		err = printAPI(".")
	case len(args) == 2 && args[0] == "print":
		err = printAPI(args[1])
	case len(args) >= 2 && args[0] == "check":
		err = check(".", args[1:])
	default:
		err = errors.New("usage: go run ./internal/dev/api (print [DIR] | check FILE...)")
	}
	if err != nil {
		log.Fatal(err)
	}
}

func printAPI(dir string) error {
	api, err := describe(dir)
	if err == nil {
		_, err = os.Stdout.Write(api)
	}
	return err
}

// check fails if the module in dir would break a program written against one of the released APIs.
func check(dir string, files []string) error {
	current, err := describe(dir)
	if err != nil {
		return err
	}
	var broken []error
	for _, file := range files {
		released, err := os.ReadFile(file)
		if err != nil {
			return err
		}
		changes, err := incompatible(released, current)
		if err != nil {
			return err
		}
		if changes != "" {
			broken = append(broken, fmt.Errorf("these changes break programs written against %s (Grid_Run is grid.Run):\n%s", file, changes))
		}
	}
	return errors.Join(broken...)
}

// incompatible returns apidiff's list of the incompatible changes between two results of describe.
func incompatible(released, current []byte) (string, error) {
	dir, err := os.MkdirTemp("", "pcgsgrid-api")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // temporary
	for name, content := range map[string][]byte{"go.mod": []byte("module api\n\ngo 1.26\n"), "released/api.go": released, "current/api.go": current} {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, content, 0o666)); err != nil {
			return "", err
		}
	}
	// It exits with 0 whatever it finds.
	changes, err := output(dir, "apidiff", "-incompatible", "./released", "./current")
	return strings.TrimSpace(string(changes)), err
}

func output(dir, program string, args ...string) ([]byte, error) {
	var complaints strings.Builder
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), "GOWORK=off"), &complaints
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", program, err, &complaints)
	}
	return out, nil
}

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const noticesFile = "THIRD-PARTY-NOTICES.txt"

// A component is a module, or Go itself, with the folders from which code is linked.
type component struct {
	title, root string
	folders     []string
}

// credits are the sentences that a licence asks for beyond its own text, by module.
var credits = map[string]string{
	"github.com/golang/freetype": "This software is based in part on the work of the FreeType Team, under the FreeType License.",
}

// notices returns the licence notices of all that the program links, when it is built
// in the clone at dir under the given environment. A module without any is an error.
func notices(dir string, environ []string) ([]byte, error) {
	linked, err := components(dir, environ)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	text.WriteString("grid contains the following software and fonts, under these terms.\n")
	for _, path := range slices.Sorted(maps.Keys(linked)) {
		c := linked[path]
		files, err := c.noticeFiles()
		if err != nil {
			return nil, err
		}
		rule := strings.Repeat("=", 80)
		fmt.Fprintf(&text, "\n%s\n%s\n%[1]s\n", rule, c.title)
		if credit, ok := credits[path]; ok {
			fmt.Fprintf(&text, "\n%s\n", credit)
		}
		for _, file := range files {
			content, err := os.ReadFile(filepath.Join(c.root, file))
			if err != nil {
				return nil, err
			}
			fmt.Fprintf(&text, "\n---- %s\n\n%s\n", filepath.ToSlash(file), bytes.TrimRight(content, "\r\n"))
		}
	}
	return text.Bytes(), nil
}

func components(dir string, environ []string) (map[string]*component, error) {
	tool := func(args ...string) (*json.Decoder, error) {
		cmd := exec.Command("go", args...)
		cmd.Dir, cmd.Env, cmd.Stderr = dir, environ, os.Stderr
		out, err := cmd.Output()
		return json.NewDecoder(bytes.NewReader(out)), err
	}
	var env struct{ GOROOT, GOVERSION string }
	values, err := tool("env", "-json", "GOROOT", "GOVERSION")
	if err == nil {
		err = values.Decode(&env)
	}
	if err != nil {
		return nil, err
	}
	linked := map[string]*component{"": {title: "The Go runtime and standard library, " + env.GOVERSION, root: env.GOROOT}}
	packages, err := tool("list", "-deps", "-json=Dir,Module", "./cmd/grid")
	for err == nil && packages.More() {
		var p struct {
			Dir    string
			Module struct { // zero for the standard library
				Path, Version, Dir string
				Main               bool
			}
		}
		if err = packages.Decode(&p); p.Module.Main {
			continue
		}
		if m := p.Module; linked[m.Path] == nil {
			linked[m.Path] = &component{title: m.Path + " " + m.Version, root: m.Dir}
		}
		c := linked[p.Module.Path]
		c.folders = append(c.folders, p.Dir)
	}
	return linked, err
}

var noticeName = regexp.MustCompile(`(?i)(^|[_.-])(un)?(licen[cs]es?|copying|copyright|notices?|patents|ofl)($|[_.-])`)

// noticeFiles lists, from the root, the notices in each linked folder and in those
// above it. The Go fonts have theirs in ttfs/README.
func (c *component) noticeFiles() ([]string, error) {
	found, seen := map[string]bool{}, map[string]bool{}
	for _, folder := range c.folders {
		folder, err := filepath.Rel(c.root, folder)
		if err != nil {
			return nil, err
		}
		for ; !seen[folder]; folder = filepath.Dir(folder) {
			seen[folder] = true
			entries, err := os.ReadDir(filepath.Join(c.root, folder))
			if err != nil {
				return nil, err
			}
			for _, e := range entries {
				path := filepath.Join(folder, e.Name())
				switch notice := noticeName.MatchString(e.Name()); {
				case e.IsDir() && (notice || e.Name() == "ttfs"):
					inside, err := os.ReadDir(filepath.Join(c.root, path))
					if err != nil {
						return nil, err
					}
					for _, f := range inside {
						if ext := filepath.Ext(f.Name()); !f.IsDir() && ext != ".ttf" && ext != ".go" {
							found[filepath.Join(path, f.Name())] = true
						}
					}
				case notice && filepath.Ext(path) != ".go":
					found[path] = true
				}
			}
		}
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("%s has no licence file in %s, so it cannot be shipped", c.title, c.root)
	}
	return slices.Sorted(maps.Keys(found)), nil
}

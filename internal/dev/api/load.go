package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"slices"
	"strings"
)

// A library is the packages of a module that other modules can import.
type library struct {
	module   string
	packages []*types.Package
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// load compiles the module in dir, and reads its packages' types from the build cache.
func load(dir string) (lib library, err error) {
	list, err := output(dir, "go", "list", "-f", `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`, "./...")
	if err != nil {
		return lib, err
	}
	public := slices.DeleteFunc(strings.Fields(string(list)), isInternal)
	if len(public) == 0 {
		return lib, fmt.Errorf("%s has no package that another module could import", dir)
	}
	slices.Sort(public)
	if list, err = output(dir, "go", append([]string{"list", "-deps", "-export", "-json=ImportPath,Export,Module"}, public...)...); err != nil {
		return lib, err
	}
	compiled := map[string]string{}
	for d := json.NewDecoder(bytes.NewReader(list)); d.More(); {
		var p struct {
			ImportPath, Export string
			Module             struct{ Path string }
		}
		if err := d.Decode(&p); err != nil {
			return lib, err
		}
		compiled[p.ImportPath] = p.Export
		if p.ImportPath == public[0] {
			lib.module = p.Module.Path
		}
	}
	reader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	for _, path := range public {
		p, err := reader.Import(path)
		if err != nil {
			return lib, err
		}
		lib.packages = append(lib.packages, p)
	}
	return lib, nil
}

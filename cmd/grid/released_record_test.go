package main

import (
	"archive/tar"
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

var (
	recordAs    = flag.String("released.record", "", "record a release under this name")
	otherSource = flag.String("released.source", "", "record the library of the checkout at this absolute path, instead of this tree's")
)

// TestRecordRelease adds a release to the guard. At the released commit:
//
//	go test ./cmd/grid -run TestRecordRelease -released.record v1.1.0
//
// It writes testdata/released/v1.1.0, which is committed and never changed:
//
//	api.go              the exported names, which CI gives to internal/dev/api
//	neumann.go          examples/neumann
//	minimalresidual.go  examples/minimalresidual
//	out.tar.zst         an output folder with two runs
//	release.json        the commands, flags, columns and keys, and what is in that folder
func TestRecordRelease(t *testing.T) {
	if *recordAs == "" {
		t.Skip("needs -released.record NAME")
	}
	r := release{dir: filepath.Join("testdata", "released", *recordAs), Commands: map[string][]string{}, Columns: csvHeaders(t)}
	if _, err := os.Stat(r.dir); err == nil {
		t.Fatalf("%s exists, and a release never changes", r.dir)
	}
	source := *otherSource
	if source == "" {
		source = testenv.Root(t)
	}
	api := exec.Command("go", "run", "./internal/dev/api", "print", source)
	api.Dir, api.Stderr = testenv.Root(t), os.Stderr

	home := t.TempDir()
	r.recordCommand(t, home, "")
	r.recordRuns(t, home)
	r.recordAdvice(home)
	testenv.WriteFiles(t, r.dir, map[string]string{
		"api.go":             string(testenv.Must(api.Output())),
		"neumann.go":         read(source, "examples", "neumann", "main.go"),
		"minimalresidual.go": read(source, "examples", "minimalresidual", "main.go"),
		"out.tar.zst":        packFolder(t, filepath.Join(home, "out")),
		"release.json":       string(testenv.Must(json.MarshalIndent(r, "", "\t"))) + "\n",
	})
}

var flagInHelp = regexp.MustCompile(`(?m)^  (?:(-\w),|   ) (--[\w-]+)( \S)?`)

// recordCommand takes a command's flags from its help, and its subcommands from the shell completion.
func (r *release) recordCommand(t *testing.T, dir, words string) {
	var flags []string
	for _, m := range flagInHelp.FindAllStringSubmatch(expect(t, 0, dir, words+" --help").stdout, -1) {
		spec := strings.TrimSpace(m[2] + " " + m[1])
		if m[3] != "" {
			spec += " VALUE"
		}
		flags = append(flags, spec)
	}
	r.Commands["grid"+words] = flags
	if words == " help" { // it completes to the commands again
		return
	}
	complete := command(dir, append(strings.Fields("__complete"+words), "")...)
	if *otherBinary != "" {
		complete.Path = *otherBinary
	}
	for line := range strings.Lines(string(testenv.Must(complete.Output()))) {
		if name, _, described := strings.Cut(line, "\t"); described && strings.Contains(ask(dir, words+" "+name+" --help").stdout, "Usage:\n  grid"+words+" "+name) {
			r.recordCommand(t, dir, words+" "+name)
		}
	}
}

// recordRuns makes two runs that share the cells of three matrices, and judge them differently.
func (r *release) recordRuns(t *testing.T, home string) {
	const both = "run gen:rowscaled:m=8 gen:olmstead gen:saddle:m=4 --offline --jobs 1 --trials 1 --give-up" +
		" --precond jacobi,sainv,ilut:drop=0.01,ilu0:scale=match,lu --variant conventional,left,gmres:restart=20,cg"
	for _, args := range []string{both + " gen:jump:m=3 --true-tol 1e-11", both + " gen:dirichlet:m=4 --div 100"} {
		time.Sleep(5 * time.Second) // so that the times of the files tell the runs apart
		expect(t, 0, home, args)
		run := storedRun{ID: decoded(read(home, "out", "results.json"))["id"].(string), Args: args}
		// In an empty folder, a run stores just the cells that it uses.
		alone := t.TempDir()
		expect(t, 0, alone, args)
		for _, pattern := range []string{"cells/*/*.json", "cells/index/*/*.json"} {
			run.Cells = append(run.Cells, testenv.Must(fs.Glob(os.DirFS(filepath.Join(alone, "out")), pattern))...)
		}
		r.Runs = append(r.Runs, run)
	}
	r.Diff = decoded(expect(t, 4, home, "diff --json").stdout)
}

// recordAdvice keeps the keys of advise --json, from calls that between them print every one.
func (r *release) recordAdvice(home string) {
	r.Advice = map[string]adviceShape{}
	for _, args := range []string{
		"gen:jump:m=12 gen:rowscaled:m=8 --for petsc",
		"gen:jump:m=12 gen:rowscaled:m=8 --for scipy",
		"gen:jump:m=4 rhs=b.txt",
		"gen:jump:m=12 --error-tol 1e-17",
		"gen:jump:m=12 --budget 1ns",
		"missing.mtx",
	} {
		r.Advice[args] = askAdvice(home, args)
	}
}

// packFolder keeps the names, contents and times of the files, and nothing of the machine.
func packFolder(t *testing.T, dir string) string {
	var packed bytes.Buffer
	z := testenv.Must(zstd.NewWriter(&packed, zstd.WithEncoderLevel(zstd.SpeedBestCompression)))
	archive := tar.NewWriter(z)
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content := read(dir, name)
		if strings.Contains(content, filepath.Dir(dir)) {
			t.Fatalf("%s holds a path of this machine", name)
		}
		err = archive.WriteHeader(&tar.Header{Name: name, Mode: 0o644, Size: int64(len(content)), ModTime: testenv.Must(entry.Info()).ModTime()})
		_, writeErr := io.WriteString(archive, content)
		return errors.Join(err, writeErr)
	})
	if err := errors.Join(err, archive.Close(), z.Close()); err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

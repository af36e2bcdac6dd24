// Release builds the archives and the Python wheels for Linux, macOS and Windows on amd64
// and arm64, with their checksums. From the root of a clone:
//
//	go run ./internal/dev/release [-out dist] [-wheel] VERSION
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
)

func main() {
	log.SetFlags(0)
	out := flag.String("out", "dist", "the folder for the archives")
	onlyWheel := flag.Bool("wheel", false, "build only this machine's wheel, as pip does")
	flag.Parse()
	if flag.NArg() != 1 || !regexp.MustCompile(`^[\w.+-]+$`).MatchString(flag.Arg(0)) {
		log.Fatal("usage: go run ./internal/dev/release [-out DIR] VERSION, with a version such as v1.0.0")
	}
	platforms := []platform{{runtime.GOOS, runtime.GOARCH}}
	if !*onlyWheel {
		platforms = slices.SortedFunc(maps.Keys(platformTags), func(a, b platform) int { return strings.Compare(a.String(), b.String()) })
	}
	var sums bytes.Buffer
	write := func(name string, content []byte) {
		if err := atomicfile.Write(filepath.Join(*out, name), atomicfile.Bytes(content)); err != nil {
			log.Fatal(err)
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(content), name)
		fmt.Println(filepath.Join(*out, name))
	}
	for _, p := range platforms {
		if err := build(flag.Arg(0), p, !*onlyWheel, write); err != nil {
			log.Fatalf("%s: %v", p, err)
		}
	}
	if !*onlyWheel {
		write("SHA256SUMS", sums.Bytes())
	}
}

type platform struct{ system, arch string }

func (p platform) String() string { return p.system + "-" + p.arch }

func (p platform) program() string {
	if p.system == "windows" {
		return "grid.exe"
	}
	return "grid"
}

// build writes a wheel, and perhaps an archive with one folder: the program, its manual, and the
// licence notices of what is linked into it.
func build(version string, p platform, withArchive bool, write func(name string, content []byte)) error {
	stage, err := os.MkdirTemp("", "pcgsgrid-release")
	if err != nil {
		return err
	}
	defer os.RemoveAll(stage) //nolint:errcheck // temporary
	name := fmt.Sprintf("pcgsgrid-%s-%s", version, p)
	dir := filepath.Join(stage, name)
	if err := os.CopyFS(filepath.Join(dir, "docs"), os.DirFS("docs")); err != nil {
		return err
	}
	for _, file := range []string{"README.md", "matrices.txt"} {
		data, err := os.ReadFile(file)
		if err = errors.Join(err, os.WriteFile(filepath.Join(dir, file), data, 0o644)); err != nil {
			return err
		}
	}
	target := append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.system, "GOARCH="+p.arch)
	text, err := notices(".", target)
	if err = errors.Join(err, os.WriteFile(filepath.Join(dir, noticesFile), text, 0o644)); err != nil {
		return err
	}
	cmd := exec.Command("go", "build", "-trimpath", "-o", dir+string(filepath.Separator),
		"-ldflags=-s -w -X github.com/pcgsgrid/pcgsgrid/internal/store.release="+version, "./cmd/grid")
	cmd.Env, cmd.Stderr = target, os.Stderr
	if err := cmd.Run(); err != nil {
		return err
	}
	wheelName, wheel, err := packWheel(version, p, dir)
	if err != nil {
		return err
	}
	write(wheelName, wheel)
	if !withArchive {
		return nil
	}
	extension, pack := ".tar.gz", packTar
	if p.system == "windows" {
		extension, pack = ".zip", packZip
	}
	var packed bytes.Buffer
	if err := pack(&packed, os.DirFS(stage)); err != nil {
		return err
	}
	write(name+extension, packed.Bytes())
	return nil
}

func packZip(w io.Writer, files fs.FS) error {
	z := zip.NewWriter(w)
	return errors.Join(z.AddFS(files), z.Close())
}

func packTar(w io.Writer, files fs.FS) error {
	z := gzip.NewWriter(w)
	t := tar.NewWriter(z)
	return errors.Join(t.AddFS(files), t.Close(), z.Close())
}

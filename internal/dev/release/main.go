// Release builds the archives for Linux, macOS and Windows on amd64 and arm64,
// with their checksums. From the root of a clone:
//
//	go run ./internal/dev/release [-out dist] VERSION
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
	"os"
	"os/exec"
	"path/filepath"
	"regexp"

	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
)

func main() {
	log.SetFlags(0)
	out := flag.String("out", "dist", "the folder for the archives")
	flag.Parse()
	if flag.NArg() != 1 || !regexp.MustCompile(`^[\w.+-]+$`).MatchString(flag.Arg(0)) {
		log.Fatal("usage: go run ./internal/dev/release [-out DIR] VERSION, with a version such as v1.0.0")
	}
	var sums bytes.Buffer
	for _, system := range []string{"linux", "darwin", "windows"} {
		for _, arch := range []string{"amd64", "arm64"} {
			name, archive, err := build(flag.Arg(0), system, arch)
			if err == nil {
				err = atomicfile.Write(filepath.Join(*out, name), atomicfile.Bytes(archive))
			}
			if err != nil {
				log.Fatalf("%s/%s: %v", system, arch, err)
			}
			fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
			fmt.Println(filepath.Join(*out, name))
		}
	}
	if err := atomicfile.Write(filepath.Join(*out, "SHA256SUMS"), atomicfile.Bytes(sums.Bytes())); err != nil {
		log.Fatal(err)
	}
}

// build returns an archive with one folder: the program, its manual, and the
// licence notices of what is linked into it.
func build(version, system, arch string) (name string, archive []byte, err error) {
	stage, err := os.MkdirTemp("", "pcgsgrid-release")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(stage) //nolint:errcheck // temporary
	name = fmt.Sprintf("pcgsgrid-%s-%s-%s", version, system, arch)
	dir := filepath.Join(stage, name)
	if err := os.CopyFS(filepath.Join(dir, "docs"), os.DirFS("docs")); err != nil {
		return "", nil, err
	}
	for _, file := range []string{"README.md", "matrices.txt"} {
		data, err := os.ReadFile(file)
		if err = errors.Join(err, os.WriteFile(filepath.Join(dir, file), data, 0o644)); err != nil {
			return "", nil, err
		}
	}
	target := append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch)
	text, err := notices(".", target)
	if err = errors.Join(err, os.WriteFile(filepath.Join(dir, noticesFile), text, 0o644)); err != nil {
		return "", nil, err
	}
	cmd := exec.Command("go", "build", "-trimpath", "-o", dir+string(filepath.Separator),
		"-ldflags=-s -w -X github.com/pcgsgrid/pcgsgrid/internal/store.release="+version, "./cmd/grid")
	cmd.Env, cmd.Stderr = target, os.Stderr
	if err := cmd.Run(); err != nil {
		return "", nil, err
	}
	var packed bytes.Buffer
	if system == "windows" {
		name, err = name+".zip", packZip(&packed, os.DirFS(stage))
	} else {
		name, err = name+".tar.gz", packTar(&packed, os.DirFS(stage))
	}
	return name, packed.Bytes(), err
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

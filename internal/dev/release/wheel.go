package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
)

// platformTags follow PEP 425. The program links no C library, so it suits every Linux.
var platformTags = map[platform]string{
	{"linux", "amd64"}:   "manylinux2014_x86_64.musllinux_1_1_x86_64",
	{"linux", "arm64"}:   "manylinux2014_aarch64.musllinux_1_1_aarch64",
	{"darwin", "amd64"}:  "macosx_12_0_x86_64",
	{"darwin", "arm64"}:  "macosx_12_0_arm64",
	{"windows", "amd64"}: "win_amd64",
	{"windows", "arm64"}: "win_arm64",
}

const metadata = `Metadata-Version: 2.1
Name: pcgsgrid
Version: %s
Summary: Compare solvers and preconditioners on your sparse matrices, with every answer checked
Requires-Python: >=3.9
Requires-Dist: numpy
Requires-Dist: scipy
Provides-Extra: classes
Requires-Dist: cloudpickle; extra == "classes"
`

var (
	pythonRelease = regexp.MustCompile(`^v?(\d+(?:\.\d+)*)(?:[-.]?((?:a|b|rc)\d+|dev\d+))?$`)
	notAlphanum   = regexp.MustCompile(`[^a-z0-9]+`)
)

// pythonVersion follows PEP 440. A version that has no such form becomes a local one.
func pythonVersion(version string) string {
	match := pythonRelease.FindStringSubmatch(version)
	switch {
	case match == nil:
		return "0+" + strings.Trim(notAlphanum.ReplaceAllString(strings.ToLower(version), "."), ".")
	case strings.HasPrefix(match[2], "dev"):
		return match[1] + "." + match[2]
	}
	return match[1] + match[2]
}

// packWheel returns the Python package, with the program and the notices that are in dir.
func packWheel(version string, p platform, dir string) (name string, wheel []byte, err error) {
	tag, known := platformTags[p]
	if !known {
		return "", nil, errors.New("there is no wheel for this platform; build grid with Go, and set GRID_BINARY")
	}
	stem := "pcgsgrid-" + pythonVersion(version)
	info := stem + ".dist-info/"
	var packed, record bytes.Buffer
	z := zip.NewWriter(&packed)
	add := func(name string, mode fs.FileMode, content []byte) {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate}
		header.SetMode(mode)
		w, failure := z.CreateHeader(header)
		if failure == nil {
			_, failure = w.Write(content)
		}
		sum := sha256.Sum256(content)
		fmt.Fprintf(&record, "%s,sha256=%s,%d\n", name, base64.RawURLEncoding.EncodeToString(sum[:]), len(content))
		err = errors.Join(err, failure)
	}
	addFile := func(name string, mode fs.FileMode, source string) {
		content, failure := os.ReadFile(source)
		err = errors.Join(err, failure)
		add(name, mode, content)
	}

	sources, err := filepath.Glob(filepath.Join("python", "pcgsgrid", "*.py"))
	for _, source := range append(sources, filepath.Join("python", "pcgsgrid", "py.typed")) {
		addFile(path.Join("pcgsgrid", filepath.Base(source)), 0o644, source)
	}
	addFile("pcgsgrid/bin/"+p.program(), 0o755, filepath.Join(dir, p.program()))
	addFile(info+noticesFile, 0o644, filepath.Join(dir, noticesFile))
	add(info+"METADATA", 0o644, fmt.Appendf(nil, metadata, pythonVersion(version)))
	add(info+"entry_points.txt", 0o644, []byte("[console_scripts]\ngrid = pcgsgrid.__main__:main\n"))
	description := "Wheel-Version: 1.0\nGenerator: pcgsgrid\nRoot-Is-Purelib: false\n"
	for one := range strings.SplitSeq(tag, ".") {
		description += "Tag: py3-none-" + one + "\n"
	}
	add(info+"WHEEL", 0o644, []byte(description))
	add(info+"RECORD", 0o644, []byte(record.String()+info+"RECORD,,\n"))
	err = errors.Join(err, z.Close())
	return stem + "-py3-none-" + tag + ".whl", packed.Bytes(), err
}

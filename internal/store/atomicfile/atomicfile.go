// Package atomicfile writes files so that no reader, and no crash, ever sees
// one half written: each is written beside its place and renamed in.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const tempPrefix = ".partial-"

// IsPartial reports whether a file name is that of an unfinished write.
func IsPartial(name string) bool { return strings.HasPrefix(name, tempPrefix) }

// A Pending file is complete on disk, but not yet in its place.
type Pending struct{ temp, path string }

// Prepare writes a file beside path, making the folder if need be. Preparing
// several files before committing any keeps them consistent when the disk fills.
func Prepare(path string, write func(io.Writer) error) (Pending, error) {
	return prepare(path, write, true)
}

// Commit moves the file into its place. If that is [Refused], it keeps trying for 2.5 s.
func (p Pending) Commit() error {
	if err := Rename(p.temp, p.path); err != nil {
		p.Discard()
		return err
	}
	return nil
}

// Discard removes the file unless it was committed.
func (p Pending) Discard() { _ = os.Remove(p.temp) }

// Write replaces path with what write produces, or leaves it as it was.
func Write(path string, write func(io.Writer) error) error {
	p, err := Prepare(path, write)
	if err != nil {
		return err
	}
	return p.Commit()
}

// WriteUnsynced is Write without the wait for the disk. A power cut may damage
// the file, so it is for data that carries a checksum and can be made again.
func WriteUnsynced(path string, data []byte) error {
	p, err := prepare(path, Bytes(data), false)
	if err != nil {
		return err
	}
	return p.Commit()
}

// Bytes returns a write function that produces data.
func Bytes(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

func prepare(path string, write func(io.Writer) error, sync bool) (Pending, error) {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return Pending{}, failure(path, err)
	}
	p := Pending{filepath.Join(dir, tempPrefix+rand.Text()), path}
	// Unlike os.CreateTemp's 0600, this mode lets a web server read the report.
	f, err := os.OpenFile(p.temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return Pending{}, failure(path, err)
	}
	w := bufio.NewWriterSize(f, 1<<16)
	if err = write(w); err == nil {
		err = w.Flush()
	}
	if err == nil && sync {
		err = f.Sync()
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		p.Discard()
		return Pending{}, failure(path, err)
	}
	return p, nil
}

// failure names the file that the user asked for, not the temporary one.
func failure(path string, err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok && IsPartial(filepath.Base(e.Path)) {
		err = e.Err
	} else if e, ok := errors.AsType[*os.LinkError](err); ok {
		err = e.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

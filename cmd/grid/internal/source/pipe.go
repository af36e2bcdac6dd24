package source

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// Pipes keeps what came through standard input and other pipes, because a matrix
// is read more than once. Its zero value is ready for use.
type Pipes struct {
	kept     map[string]*io.SectionReader
	releases []func()
}

// Release frees the disk space. The rows that were found can no longer be loaded.
func (p *Pipes) Release() {
	for _, release := range p.releases {
		release()
	}
}

func isPipe(path string) bool {
	info, err := os.Stat(path)
	if path == Stdin {
		return err != nil // unless a file has that name
	}
	return path == "/dev/stdin" || err == nil && info.Mode()&fs.ModeNamedPipe != 0
}

// open returns the file to read for a path, and the path of what must not be overwritten.
func (r Resolver) open(ctx context.Context, path string) (file matfile.File, stored string, err error) {
	file = matfile.File{Path: path, Limits: r.Limits}
	if !isPipe(path) || r.Pipes == nil && isFile(path) {
		return file, canonical(path), nil // matfile refuses a pipe that has a name
	}
	if path == Stdin || path == "/dev/stdin" {
		file.Path, path = "stdin", "/dev/stdin" // which a shell may have opened on a file
	}
	if r.Pipes == nil {
		return file, path, fmt.Errorf("%s: a run reads its matrices again and again, so it takes no pipe; save the content to a file, or give the pipe to grid solve", file.Path)
	}
	if file.Data, err = r.Pipes.keep(ctx, path, r.Limits); err != nil {
		err = fmt.Errorf("%s: %w", file.Path, err)
	}
	return file, path, err
}

// keep does not wait for a pipe once ctx has ended: opening or reading one can block for ever.
func (p *Pipes) keep(ctx context.Context, path string, limits matfile.Limits) (*io.SectionReader, error) {
	if data, ok := p.kept[path]; ok {
		return data, nil
	}
	var data *io.SectionReader
	var release func()
	done := make(chan error, 1)
	go func() {
		pipe, err := os.Stdin, error(nil)
		if path != "/dev/stdin" {
			pipe, err = os.Open(path)
			defer func() { _ = pipe.Close() }() // it was only read
		}
		if err == nil {
			data, release, err = matfile.Spool(ctx, pipe, limits)
		}
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-done:
		if err != nil {
			return nil, err
		}
	}
	if p.kept == nil {
		p.kept = map[string]*io.SectionReader{}
	}
	p.kept[path], p.releases = data, append(p.releases, release)
	return data, nil
}

package cli

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/pcgsgrid/pcgsgrid/advise"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
)

const (
	advicePage = "index.html"
	// adviceMark is in each page of advice, and in no report.
	adviceMark = `<main class="advice">`
)

// preparePage makes the folder, and refuses one whose page is not earlier advice.
func preparePage(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	path := filepath.Join(dir, advicePage)
	if old, err := os.ReadFile(path); err == nil && !bytes.Contains(old, []byte(adviceMark)) {
		return usagef("%s is no page of advice, and would be lost; give --out another folder", path)
	}
	return nil
}

// writePage also writes the system, if the script of the advice cannot read the user's files.
func (a *app) writePage(ctx context.Context, dir string, result *advise.Result, found []source.Found) error {
	path := filepath.Join(dir, advicePage)
	if err := atomicfile.Write(path, result.WriteHTML); err != nil {
		return err
	}
	fmt.Fprintln(a.stderr, "Wrote "+path)
	if len(found) != 1 || result.Matrices[0].Best == nil || !mayNeedConversion(result.Matrices[0]) || ctx.Err() != nil {
		return nil //nolint:nilerr // the exit status tells of an interruption
	}
	return a.convert(ctx, dir, found[0])
}

// mayNeedConversion also holds where the reader has a note, since SciPy may then read the files otherwise, and the script refuse them.
func mayNeedConversion(m advise.Advice) bool {
	return m.Best.NeedsConversion || m.Best.SciPyScript != "" && len(m.Notes) > 0
}

// convert writes a system as Matrix Market files, in the order of a script's arguments.
func (a *app) convert(ctx context.Context, dir string, m source.Found) error {
	p, err := m.Load(ctx)
	if err != nil {
		return err
	}
	write := matfile.WriteMatrix
	if p.Complex {
		write = matfile.WriteComplexMatrix
	}
	paths, writers := []string{filepath.Join(dir, "advised_A.mtx")}, []func(io.Writer) error{func(w io.Writer) error { return write(w, p.A) }}
	arguments := []string{paths[0], ""} // an empty name stands for b = A·1
	if p.B != nil {
		arguments[1] = filepath.Join(dir, "advised_b.mtx")
		paths, writers = append(paths, arguments[1]), append(writers, func(w io.Writer) error { return matfile.WriteColumns(w, p.Complex, p.B) })
	}
	name, side := "advised_modes.mtx", p.Side.Modes
	if side == nil {
		name, side = "advised_coords.mtx", p.Side.Coords
	}
	if side != nil {
		arguments = append(arguments, filepath.Join(dir, name))
		paths, writers = append(paths, arguments[2]), append(writers, func(w io.Writer) error { return matfile.WriteColumns(w, false, side...) })
	} else if p.B == nil {
		arguments = arguments[:1]
	}
	if err := checkOutputs(paths, m.Files()); err != nil {
		return err
	}
	for k, path := range paths {
		if err := atomicfile.Write(path, writers[k]); err != nil {
			return err
		}
	}
	fmt.Fprintln(a.stderr, "Wrote the system; give the script the arguments "+phrase.Printable(phrase.Command(arguments...)))
	return nil
}

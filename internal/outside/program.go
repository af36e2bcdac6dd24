package outside

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/outside/child"
	"github.com/pcgsgrid/pcgsgrid/internal/realform"
	"github.com/pcgsgrid/pcgsgrid/score"
)

func (h *Host) findProgram(_ context.Context, c Column, o *method.Outside) (method.Opener, error) {
	words, err := splitCommand(c.Text)
	if err != nil {
		return nil, err
	}
	path, err := child.Find(words[0])
	if err != nil {
		return nil, MissingError{err}
	}
	o.Library, o.Solves = codeOf(words, path), true
	return func(_ context.Context, in method.Input, _ bool) (method.Session, error) {
		dir, err := os.MkdirTemp(h.group.Dir, "system-")
		if err != nil {
			return nil, err
		}
		s := &programSession{host: h, words: words, dir: dir, a: filepath.Join(dir, "A.mtx")}
		write := matfile.WriteMatrix
		_, s.isComplex = in.Side.Complex()
		if s.isComplex {
			write, s.library = matfile.WriteComplexMatrix, o.Library+onComplex
		}
		if err := writeText(s.a, func(w io.Writer) error { return write(w, in.A) }); err != nil {
			s.Close()
			return nil, err
		}
		return s, nil
	}, nil
}

// codeOf names the code that may change. In "julia --project solver.jl" or "mpiexec -n 4 ./solver", that is not
// the first word, whose file is at path. No word after the first placeholder counts, since it may name an output.
func codeOf(words []string, path string) string {
	var code []string
	for _, word := range words[1:] {
		if placeholder.MatchString(word) {
			break
		}
		info, err := os.Stat(word)
		isScript := slices.Contains([]string{".py", ".jl", ".sh", ".m", ".R", ".jar"}, filepath.Ext(word))
		if err == nil && info.Mode().IsRegular() && (isScript || info.Mode()&0o111 != 0) {
			code = append(code, versionOf(word))
		}
	}
	if code == nil || path == words[0] { // it is the user's own, and not one from PATH
		code = slices.Insert(code, 0, versionOf(path))
	}
	return strings.Join(code, ", ")
}

// versionOf returns the name of a file, with a hash of it if it can be read.
func versionOf(path string) string {
	f, err := os.Open(path)
	if err != nil {
		return filepath.Base(path)
	}
	defer f.Close() //nolint:errcheck // only read
	sum := sha256.New()
	_, _ = io.Copy(sum, f)
	return fmt.Sprintf("%s %.4x", filepath.Base(path), sum.Sum(nil))
}

// A programSession starts a program once for each solve.
type programSession struct {
	host   *Host
	words  []string
	dir, a string
	// library is empty unless the system is complex.
	library   string
	isComplex bool
}

func (s *programSession) Library() string { return s.library }

func (s *programSession) Build(context.Context, method.Limits) (time.Duration, error) { return 0, nil }

func (s *programSession) Apply(context.Context, []float64, []float64, bool) error {
	return errors.ErrUnsupported
}

func (s *programSession) Unused(context.Context) []string { return nil }

func (s *programSession) Usable() bool { return true }

func (s *programSession) Close() { _ = os.RemoveAll(s.dir) } // the host removes what is left

func (s *programSession) Solve(ctx context.Context, b []float64, l method.Limits) (method.Answer, error) {
	bFile, xFile := filepath.Join(s.dir, "b.mtx"), filepath.Join(s.dir, "x.mtx")
	if err := errors.Join(os.RemoveAll(xFile), writeText(bFile, func(w io.Writer) error { return matfile.WriteColumns(w, s.isComplex, b) })); err != nil {
		return method.Answer{}, err
	}
	fill := strings.NewReplacer("{A}", s.a, "{b}", bFile, "{x}", xFile, "{tol}", strconv.FormatFloat(l.Tol, 'g', -1, 64), "{max_iter}", strconv.Itoa(l.MaxIter))
	var words []string
	for _, word := range s.words {
		words = append(words, fill.Replace(word))
	}
	p, err := s.host.group.Start(child.Command{Words: words, Env: s.host.environment(0)})
	if err != nil {
		return method.Answer{}, cause.Errorf(score.CauseCrash, "the program could not be started: %v", err)
	}
	defer p.Close()
	stop := p.KillAfter(ctx)
	report := lastReport(p.Stdout)
	exit := p.Wait()
	if !stop() {
		return method.Answer{}, ctx.Err()
	}

	// A shell script passes on the signal that ended its program, from 1 to 64, as 128 more.
	if exit.Status < 0 || 128 < exit.Status && exit.Status <= 128+64 {
		return method.Answer{}, crash("the program ended with "+exit.String(), p.Stderr)
	}
	text := strings.Join(s.words, " ")
	a := method.Answer{
		Claim: score.Converged, Solve: exit.Took, WholeTime: true,
		OwnLimits: !strings.Contains(text, "{tol}") || !strings.Contains(text, "{max_iter}"),
	}
	if exit.Status != 0 {
		a.Claim, a.Cause, a.Stopped = score.MaxIter, score.CauseNotConverged, withOutput(exit.String(), p.Stderr)
	}
	a.X, err = readSolution(ctx, xFile, len(b), s.isComplex)
	if err == nil {
		err = parseReport(report, &a)
	}
	switch {
	case err == nil:
		return a, nil
	case exit.Status != 0:
		return a, crash("the program ended with "+exit.String(), p.Stderr)
	}
	return a, &cause.Error{Cause: score.CauseBadAnswer, What: withOutput(err.Error(), p.Stderr)}
}

// readSolution reads x in any format that holds a vector. One that is not finite comes back as all NaN.
func readSolution(ctx context.Context, path string, order int, isComplex bool) ([]float64, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, errors.New("the program wrote no x")
	}
	n := order
	if isComplex {
		n /= 2
	}
	x, err := matfile.File{Path: path}.Solution(ctx, n)
	if errors.Is(err, matfile.ErrNotFinite) {
		return slices.Repeat([]float64{math.NaN()}, order), nil
	}
	if err != nil {
		return nil, fmt.Errorf("the program's x cannot be used: %s", strings.ReplaceAll(err.Error(), path, "x"))
	}
	if isComplex {
		return realform.Vector(x.B, x.Imag), nil
	}
	if slices.ContainsFunc(x.Imag, func(v float64) bool { return v != 0 }) {
		return nil, errors.New("the program's x is complex, and the system is real")
	}
	return x.B, nil
}

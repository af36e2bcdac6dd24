package matfile

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

func TestTheRightHandSideBesideAMatrix(t *testing.T) {
	a, b, other := canonical(t, small), "1\n2\n3\n", "4\n5\n6\n"
	for name, c := range map[string]struct {
		files         []string // the matrix first
		place, reason string
	}{
		"NAME_b":          {[]string{"s.mtx", a, "s_b.txt", b, "b.txt", other}, "s_b.txt", ""},
		"NAME_rhs":        {[]string{"s.mtx.gz", string(gzipped(t, []byte(a))), "s_rhs.npy", npyList("<f8", 1, 2, 3), "t.mtx", a}, "s_rhs.npy", ""},
		"NIST's":          {[]string{"s.mtx", a, "s_rhs1.mtx", b}, "s_rhs1.mtx", ""},
		"A and b":         {[]string{"t_A.mtx", a, "t_b.mtx", b, "u_A.mtx", a, "u_b.mtx", other}, "t_b.mtx", ""},
		"the only matrix": {[]string{"s.mtx", a, "rhs.mtx", b, "x.mtx", other}, "rhs.mtx", ""},
		"twice the same":  {[]string{"s.mtx", a, "s_b.csv", "1,2,3", "s_b.txt", b}, "s_b.txt", ""},
		"two that differ": {[]string{"s.mtx", a, "s_b.txt", b, "s_rhs.txt", other}, "s_rhs.txt", "different right-hand sides"},
		"whose b?":        {[]string{"s.mtx", a, "t.mtx", a, "b.mtx", b}, "", "as s_b or s_rhs beside it"},
		"a second matrix": {[]string{"s.mtx", a, "s_b.mtx", a}, "", "no right-hand side of 3 rows"},
		"unreadable":      {[]string{"s.mtx", a, "s_b.txt", "1\nx\n3\n"}, "", `:2: the value "x" is not a number`},
	} {
		dir, members := t.TempDir(), slices.Clone(c.files)
		for k := 0; k < len(members); k += 2 {
			testenv.WriteFiles(t, dir, map[string]string{members[k]: members[k+1]})
			members[k] = BaseName(c.files[0]) + "/" + members[k]
		}
		for _, f := range []File{{Path: filepath.Join(dir, c.files[0])}, inMemory(tarred(t, members...))} {
			m, err := f.Matrix(t.Context())
			if err != nil || !strings.HasSuffix(m.RHS, c.place) || (m.RHS == "") != (c.place == "") {
				t.Errorf("%s: got %q, %v", name, m.RHS, err)
			}
			v, err := f.Included(t.Context(), RHS{})
			if c.reason != "" {
				wantError(t, err, c.reason)
			} else if err != nil || !slices.Equal(v.B, []float64{1, 2, 3}) {
				t.Errorf("%s: got %v, %v", name, v.B, err)
			}
		}
	}
}

func TestTheFirstOfHypresPartsIsNotTheMatrix(t *testing.T) {
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{"A.00000": "0 0 0 0\n0 0 1\n", "A.00001": "1 1 1 1\n1 1 2\n"})
	_, err := Read(t.Context(), filepath.Join(dir, "A.00000"), Limits{})
	wantError(t, err, "only the first part", "cat A.0*")
}

package outside

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/method"
)

func TestColumnsByHand(t *testing.T) {
	for _, c := range []struct {
		kind              Kind
		value, name, text string
	}{
		{PETSc, "boomer=-pc_type hypre", "boomer", "-pc_type hypre"},
		{PETSc, "-pc_type gamg -x a=b -ksp_type cg", "petsc-cg-gamg", "-pc_type gamg -x a=b -ksp_type cg"},
		{PETSc, "", "petsc", ""},
		{Python, `C:\code\mine.py:build`, "build", `C:\code\mine.py:build`},
		{Python, "ILU(1)=a=b/mine.py:Mine.build", "ILU(1)", "a=b/mine.py:Mine.build"},
		{Program, `"./my solver" --out={x}`, "my_solver", `"./my solver" --out={x}`},
	} {
		if got, err := Parse(c.kind, c.value); err != nil || got != (Column{c.kind, c.name, c.text}) {
			t.Errorf("%q: %+v, %v", c.value, got, err)
		}
	}
}

func TestAProgramsReportByHand(t *testing.T) {
	long := strings.Repeat("x", 4096) // a line goes on past the reader's buffer
	for output, want := range map[string]string{
		"grid: iterations=1\nnoise\ngrid: iterations=12 setup=0.5 solve=2\r\n":    "12 500ms 2s false",
		" grid: iterations=    12 residual= 0.1-100 setup=  5.0D-01 solve = 2.\n": "12 500ms 2s false", // as Fortran prints
		"grid: iterations=3 setup=0.5":                                            "3 0s 1h0m0s true",
		"grid: iterations=4\ngrid: 64 by 64\n" + long + "grid: iterations=9\n":    "4 0s 1h0m0s true",
	} {
		a := method.Answer{Solve: duration(3600), WholeTime: true}
		if err := parseReport(lastReport(strings.NewReader(output)), &a); err != nil || fmt.Sprint(*a.Iterations, a.Setup, a.Solve, a.WholeTime) != want {
			t.Errorf("%.60q: %+v, %v", output, a, err)
		}
	}
	for _, report := range []string{"iterations=-1", "iterations=1.5", "solve=NaN", "setup=1e300", "residual=-1", "its=3", "12"} {
		if parseReport(report, new(method.Answer)) == nil {
			t.Errorf("%q is accepted", report)
		}
	}
}

func TestTheCodeOfACommandIsTheUsersOwn(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs files that are marked as executable")
	}
	t.Chdir(t.TempDir())
	for name, mode := range map[string]os.FileMode{"solver": 0o755, "s.jl": 0o644, "log": 0o644, "out.m": 0o644} {
		if err := os.WriteFile(name, nil, mode); err != nil {
			t.Fatal(err)
		}
	}
	for command, want := range map[string]string{
		"mpiexec -n 4 ./solver {x}":        "solver e3b0c442",
		"julia --project s.jl {x}":         "s.jl e3b0c442",
		"./solver s.jl -log log {x} out.m": "solver e3b0c442, s.jl e3b0c442",
		"tool {x}":                         "tool",
	} {
		words := strings.Fields(command)
		path := words[0]
		if !strings.HasPrefix(path, "./") {
			path = "/nowhere/" + path
		}
		if got := codeOf(words, path); got != want {
			t.Errorf("%s: %s, want %s", command, got, want)
		}
	}
}

// A column that submit passes on under its name must come back as it was.
func FuzzColumn(f *testing.F) {
	for _, seed := range []string{"a=-pc_type ilu", "m.py:f", "'./a b' {x}", "(=é:-"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, value string) {
		for _, kind := range []Kind{PETSc, Python, Program} {
			c, err := Parse(kind, value)
			if again, _ := Parse(kind, c.Name+"="+c.Text); err == nil && again != c {
				t.Errorf("%+v comes back as %+v", c, again)
			}
		}
	})
}

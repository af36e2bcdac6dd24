package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

const solver = `
import ("iter"; "time"; "example.com/m/internal/hidden")
type Variant string
func (Variant) Check() error { return nil }
func (Variant) Title() string { return "" }
type Task struct { Variant Variant; Tol float64; Limit time.Duration; private int }
type Step struct{ K int }
type Base struct{ Promoted int }
type Result struct { *Base; Detail hidden.Detail }
type Operator interface{ Apply(x ...float64) }
type Sealed interface{ seal() }
func (Step) seal() {}
const Left Variant = "left"
const Tiny = 1e-12
func Steps(Task) iter.Seq[Step] { return nil }
func Sum[T ~int | ~float64](x []T) T { return x[0] }
`

// released has its solver in package old.
var released = map[string]string{
	"go.mod":                    "module example.com/m\n\ngo 1.26\n",
	"internal/hidden/hidden.go": "package hidden\ntype Detail struct{ Count int }",
	"old/old.go":                "package old" + solver,
	"user/user.go":              "package user\nimport \"example.com/m/old\"\nvar Default old.Variant\nfunc Run(old.Task) {}",
	"extra/extra.go":            "package extra\nfunc F() {}",
	"box/box.go":                "package box\ntype Box[T comparable] struct{ Value T }\nfunc (b Box[U]) Get() U { return b.Value }",
}

// moved replaces some of those files. It has the solver in package core, with Task
// renamed, and aliases in its old place.
var moved = map[string]string{
	"internal/hidden/hidden.go": "package hidden\ntype Info struct{ Count, Added int }",
	"core/core.go":              "package core" + strings.NewReplacer("Task", "Request", "hidden.Detail", "hidden.Info", "private int", "Added bool").Replace(solver),
	"user/user.go":              "package user\nimport \"example.com/m/core\"\nvar Default core.Variant\nfunc Run(core.Request) {}",
	"old/old.go": `package old
import "example.com/m/core"
type (Variant = core.Variant; Task = core.Request; Step = core.Step; Base = core.Base; Result = core.Result)
type (Operator = core.Operator; Sealed = core.Sealed)
const (Left = core.Left; Tiny = core.Tiny)
var Steps = core.Steps
func Sum[T ~int | ~float64](x []T) T { return core.Sum(x) }`,
}

func TestAMovePassesAndEachBreakBehindItFails(t *testing.T) {
	testenv.Program(t, "apidiff")
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, released)
	api := filepath.Join(t.TempDir(), "api.go")
	if err := os.WriteFile(api, testenv.Must(describe(dir)), 0o666); err != nil {
		t.Fatal(err)
	}
	testenv.WriteFiles(t, dir, moved)
	if err := check(dir, []string{api}); err != nil {
		t.Fatal(err)
	}

	// The breaks are made at once, to compile once. Each has a complaint of its own.
	breaks := []struct{ file, from, to, complaint string }{
		{"core/core.go", "Tol float64; ", "", "Old_Task.Tol: removed"},
		{"core/core.go", "Added bool", "Added []bool", "Old_Task: old is comparable, new is not"},
		{"core/core.go", "time.Duration", "time.Month", "Old_Task.Limit: changed"},
		{"core/core.go", "Title()", "Name()", "Old_Variant.Title: removed"},
		{"core/core.go", "(Variant) Check()", "(*Variant) Check()", "Old_Variant.Check: removed"},
		{"core/core.go", "*Base;", "Base *Base;", "Old_Result.Promoted: removed"},
		{"core/core.go", "x ...float64", "x []float64", "Old_Operator.Apply: changed"},
		{"core/core.go", "func (Step) seal() {}", "", "Old_Step: no longer implements"},
		{"box/box.go", "Get()", "Get(int)", ".Get: changed"},
		{"core/core.go", `"left"`, `"right"`, "Old_Left: value changed"},
		{"core/core.go", "1e-12", "1e-13", "Old_Tiny: value changed"},
		{"core/core.go", "iter.Seq[Step]", "iter.Seq[*Step]", "Old_Steps: changed"},
		{"internal/hidden/hidden.go", "Count, ", "", "Detail.Count: removed"},
		{"old/old.go", "T { return core.Sum(x) }", "[]T { return x }", "Old_Sum: changed"},
		{"old/old.go", "Task = core.Request", "Task core.Request", "User_Run: changed"},
		{"user/user.go", "Default", "Usual", "User_Default: removed"},
		{"extra/extra.go", "package extra", "package main\nfunc main() {}", "Extra_F: removed"},
	}
	for _, b := range breaks {
		source := string(testenv.Must(os.ReadFile(filepath.Join(dir, b.file))))
		testenv.WriteFiles(t, dir, map[string]string{b.file: strings.Replace(source, b.from, b.to, 1)})
	}
	err := check(dir, []string{api})
	for _, b := range breaks {
		if err == nil || !strings.Contains(err.Error(), b.complaint) {
			t.Fatalf("%q → %q: no %q in\n%v", b.from, b.to, b.complaint, err)
		}
	}
}

//go:build unix

package main

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

func TestAPrintedCommandNamesAFileWithATabOrANewline(t *testing.T) {
	sh, dir := testenv.Program(t, "sh"), t.TempDir()
	const name = "-50% it's\ta\\b\nc.mtx"
	testenv.WriteFiles(t, dir, map[string]string{name: upperTriangle})
	_, command, _ := strings.Cut(grid(t, dir, "advise", "--offline", "./"+name).exits(0), "grid solve ")
	command, _, _ = strings.Cut(command, " --precond")
	if out, err := exec.Command(sh, "-c", "printf %s "+command).Output(); err != nil || string(out) != "./"+name {
		t.Errorf("%s names %q: %v", command, out, err)
	}
}

package phrase

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

func TestAShellReadsTheWordsBack(t *testing.T) {
	words := []string{"plain:a=1", "", "two words", `it's "so"`, "$(echo no)", "`echo no`", "a;b&c|d", "*", "~", "#", "line\nbreak", "end\n", `back\slash`, "größe"}
	out, err := exec.Command(testenv.Program(t, "sh"), "-c", `printf '<%s>' `+Command(words...)).Output()
	if want := "<" + strings.Join(words, "><") + ">"; err != nil || string(out) != want {
		t.Errorf("got %q, %v; want %q", out, err, want)
	}
}

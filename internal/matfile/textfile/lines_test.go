package textfile_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/textfile"
)

func all(lines *textfile.Lines) (got []string) {
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		got = append(got, textfile.String(line))
	}
	return got
}

func TestSavedLinesReadBackInPiecesOfAnySize(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		want := append(rapid.SliceOf(rapid.StringMatching(`[a-zé \t]{0,9}`)).Draw(t, "lines"), "end")
		var r io.Reader = bytes.NewReader(testenv.Save(t, want))
		if rapid.Bool().Draw(t, "byte by byte") {
			r = iotest.OneByteReader(r)
		}
		lines := textfile.NewLines(r)
		if got := all(lines); !slices.Equal(got, want) || lines.Number() != len(want) || lines.Err() != nil {
			t.Fatalf("got %q to line %d, %v; want %q", got, lines.Number(), lines.Err(), want)
		}
	})
}

func TestLongLinesAreCutAndCountOnce(t *testing.T) {
	for _, length := range []int{textfile.MaxLine - 1, textfile.MaxLine, textfile.MaxLine + 1, 3 * textfile.MaxLine} {
		lines := textfile.NewLines(strings.NewReader(strings.Repeat("x", length) + "\r\nlast"))
		if line, _ := lines.Next(); len(line) != min(length, textfile.MaxLine) || lines.Cut() != (length >= textfile.MaxLine) {
			t.Errorf("length %d: got %d bytes, cut %v", length, len(line), lines.Cut())
		}
		if line, _ := lines.Next(); string(line) != "last" || lines.Cut() || lines.Number() != 2 {
			t.Errorf("length %d: line %d is %.20q", length, lines.Number(), line)
		}
	}
}

func TestALineBrokenByAnErrorIsWithheld(t *testing.T) {
	lines := textfile.NewLines(iotest.TimeoutReader(strings.NewReader("a\nb")))
	if got := all(lines); !slices.Equal(got, []string{"a"}) || !errors.Is(lines.Err(), iotest.ErrTimeout) {
		t.Errorf("got %q, %v", got, lines.Err())
	}
}

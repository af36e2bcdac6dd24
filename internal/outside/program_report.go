package outside

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/outside/child"
)

// reportPrefix begins the line in which a program tells of its solve.
const reportPrefix = "grid:"

// lastReport reads all of a program's output in bounded memory, and returns the rest of its last such line.
func lastReport(output io.Reader) (report string) {
	lines, atStart := bufio.NewReader(output), true
	for {
		line, err := lines.ReadSlice('\n')
		rest, hasPrefix := bytes.CutPrefix(bytes.TrimSpace(line), []byte(reportPrefix))
		if atStart && hasPrefix && bytes.ContainsRune(rest, '=') {
			report = string(rest)
		}
		atStart = err == nil
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return report
		}
	}
}

// Fortran pads its numbers, and may write an exponent with D, or one of three digits with no letter.
var (
	paddedEquals    = regexp.MustCompile(`\s*=\s*`)
	fortranExponent = regexp.MustCompile(`([\d.])[dD]?([-+]\d+)$`)
)

// parseReport reads "iterations=12 residual=3e-13 setup=0.01 solve=0.2". Each may be absent.
func parseReport(report string, a *method.Answer) error {
	var setup float64
	for word := range strings.FieldsSeq(paddedEquals.ReplaceAllString(report, "=")) {
		key, text, _ := strings.Cut(word, "=")
		value, err := strconv.ParseFloat(fortranExponent.ReplaceAllString(text, "${1}e$2"), 64)
		if key == "residual" && strings.EqualFold(text, "-nan") {
			value, err = math.NaN(), nil
		}
		amount := err == nil && 0 <= value && value <= math.MaxInt32
		switch {
		case key == "iterations" && amount && value == math.Trunc(value):
			a.Iterations = new(int(value))
		case key == "residual" && err == nil && !(value < 0):
			a.Residual = &value
		case key == "setup" && amount:
			setup = value
		case key == "solve" && amount:
			a.Solve, a.WholeTime = duration(value), false
		default:
			return fmt.Errorf("the program's line %q has %q, and may have only iterations=N residual=R setup=SECONDS solve=SECONDS", reportPrefix, child.Brief(word))
		}
	}
	if !a.WholeTime { // which would count the set-up twice
		a.Setup = duration(setup)
	}
	return nil
}

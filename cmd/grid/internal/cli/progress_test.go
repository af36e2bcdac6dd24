package cli

import (
	"errors"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
)

func TestAFailedSnapshotIsOneWarningForEachSpell(t *testing.T) {
	var said strings.Builder
	var fault error
	refresh := (&meter{app: &app{stderr: &said}}).tolerate(func(*grid.Run) error { return fault })
	for _, fault = range []error{errors.New("held"), errors.New("still held"), nil, errors.New("full")} {
		if err := refresh(nil); err != nil {
			t.Fatal(err)
		}
	}
	const warning = "grid: no snapshot of the run, which goes on: "
	if said.String() != warning+"held\n"+warning+"full\n" {
		t.Error(said.String())
	}
}

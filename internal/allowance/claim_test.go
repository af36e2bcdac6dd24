package allowance

import (
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/score"
)

func TestOnlyAClaimThatCannotFitIsRefused(t *testing.T) {
	for bytes, refused := range map[int64]bool{2 * smallClaim: false, Memory().Bytes: true} {
		granted, err := Refusable(func() (bool, error) { Claim(bytes); return true, nil })
		if granted == refused || (cause.Of(err) == score.CauseMemory) != refused {
			t.Errorf("%d bytes: %v, %v", bytes, granted, err)
		}
	}
}

func TestAnotherPanicIsNoRefusal(t *testing.T) {
	defer func() {
		if p := recover(); p != "a fault" {
			t.Errorf("recovered %v", p)
		}
	}()
	_, _ = Refusable(func() (bool, error) { panic("a fault") })
}

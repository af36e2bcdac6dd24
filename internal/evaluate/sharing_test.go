package evaluate

import (
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pcgsgrid/pcgsgrid/krylov"
)

func TestASolveIsCreditedOnlyWithItsTimeAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := sharing{variants: krylov.Defaults(), setup: time.Second, running: map[Slot]*Sharers{}}
		r.start(Slot{Variant: 0, Trial: 0})
		r.start(Slot{Variant: 1, Trial: 2})
		time.Sleep(time.Hour) // shared
		first := r.end(Slot{Variant: 1, Trial: 2})
		time.Sleep(time.Minute) // measuring the first
		r.resume()
		time.Sleep(2 * time.Second)
		second := r.end(Slot{Variant: 0, Trial: 0})
		r.start(Slot{Variant: 2, Trial: 0})
		if got := fmt.Sprint(first, second, r.end(Slot{Variant: 2, Trial: 0})); got != "&{[conventional] 0 1s} &{[left] 2 3s} <nil>" {
			t.Error(got)
		}
	})
}

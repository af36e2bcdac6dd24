package indexset

import (
	"math/rand/v2"
	"slices"
	"testing"
)

const n = 600_000

var edges = []int32{0, 63, 64, 4095, 4096, 1<<18 - 1, 1 << 18, n - 1}

func TestASetYieldsItsNumbersInOrder(t *testing.T) {
	set := New(n)
	for _, j := range slices.Backward(edges) {
		set.Add(j)
	}
	for _, j := range append(edges, -1) {
		if got := set.Take(); got != j {
			t.Fatalf("got %d, want %d", got, j)
		}
	}
}

func TestTakeFromDropsWhatIsBelow(t *testing.T) {
	for least, want := range map[int32][]int32{0: edges, 1: edges[1:], 64: edges[2:], 65: edges[3:], 5000: edges[5:], n - 1: edges[7:], n: {-1}} {
		set := New(n)
		set.AddAll(edges)
		if got := set.Drain([]int32{set.TakeFrom(least)}); !slices.Equal(got, want) {
			t.Errorf("from %d: %v, want %v", least, got, want)
		}
	}
}

func TestSortLeavesTheSetEmpty(t *testing.T) {
	rng, set := rand.New(rand.NewPCG(1, 1)), New(n)
	for length := range 5 * shortList {
		want := make([]int32, length)
		for k := range want {
			want[k] = rng.Int32N(n >> (length % 4 * 4))
		}
		slices.Sort(want)
		want = slices.Compact(want)
		list := slices.Clone(want)
		rng.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
		if set.Sort(list); !slices.Equal(list, want) || set.Take() != -1 {
			t.Fatalf("got %v, want %v", list, want)
		}
	}
}

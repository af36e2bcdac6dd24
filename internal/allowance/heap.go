package allowance

import (
	"context"
	"runtime"
	"runtime/metrics"
	"time"
)

func metric(name string) int64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// heapBytes includes the garbage.
func heapBytes() int64 { return metric("/memory/classes/heap/objects:bytes") }

// Held collects the garbage, and returns what the heap then holds.
func Held() int64 {
	runtime.GC()
	runtime.GC() // a sync.Pool lets go only at the second
	return heapBytes()
}

// Watch waits until the heap holds more than so many bytes, or until ctx ends.
func Watch(ctx context.Context, bytes int64) (held int64, passed bool) {
	tick := time.NewTicker(2 * time.Millisecond)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return 0, false
		case <-tick.C:
		}
		if heapBytes() <= bytes {
			continue
		}
		runtime.GC()
		held = metric("/gc/heap/live:bytes")
		if held > bytes {
			return held, true
		}
	}
}

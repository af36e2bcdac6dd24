//go:build linux && !cgo

package allowance

// threadBytes is the address space of a thread, beside its stack in the heap.
const threadBytes = 0

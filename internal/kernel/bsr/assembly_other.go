//go:build !amd64 || purego

package bsr

func (p *Packed) runInAssembly(*pass) (done bool) { return false }

func assemblyFor(_, _ int) func(w *Accumulator, left *float64, col []int32, val *float64) { return nil }

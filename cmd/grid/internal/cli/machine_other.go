//go:build !linux

package cli

func processLimit() uint64 { return 0 }

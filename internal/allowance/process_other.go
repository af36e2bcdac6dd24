//go:build !linux

package allowance

func processLimits() []Limit { return nil }

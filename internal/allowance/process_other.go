//go:build !linux

package allowance

func processLimits() []Limit { return nil }

func hasGap(int64) bool { return true }

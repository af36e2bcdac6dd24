//go:build !linux

package child

import "os"

func executable() (string, error) { return os.Executable() }

// marked needs Linux's /proc. Elsewhere, a process that leaves its group is on its own.
func marked(string) []int { return nil }

func removeRegistrations(...int) {}

//go:build !linux

package child

import "os"

func executable() (string, error) { return os.Executable() }

// killMarked needs Linux's /proc. Elsewhere, a process that leaves its group is on its own.
func killMarked(string) {}

//go:build !unix

package bench

import "time"

var processStart = time.Now()

// processTime lets the clock stand in for the CPU time.
func processTime() time.Duration { return time.Since(processStart) }

package store

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// release is set by the linker in release archives.
var release string

// Version is the release, else the module version that Go stamped, else "devel".
func Version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

// BuildID is a hash of the executable. It changes with any code that could change a
// result, a library user's own preconditioner included. If the executable cannot
// be read, it is random, so that no stored result is trusted.
var BuildID = sync.OnceValue(func() string {
	f, err := Executable()
	if err != nil {
		return rand.Text()
	}
	defer f.Close() //nolint:errcheck // only read
	h := sha256.New()
	if _, err := io.Copy(h, f); err != nil {
		return rand.Text()
	}
	return hex.EncodeToString(h.Sum(nil)[:8])
})

// Executable opens the running program. On Linux that holds even if its file
// has been replaced since it started.
func Executable() (*os.File, error) {
	if runtime.GOOS == "linux" {
		if f, err := os.Open("/proc/self/exe"); err == nil {
			return f, nil
		}
	}
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.Open(path)
}

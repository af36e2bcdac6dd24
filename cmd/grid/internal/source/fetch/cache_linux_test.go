package fetch

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

// NFS refuses an exclusive lock on a file that is not open for writing: see flock(2).
func TestTheLockFileIsOpenForWriting(t *testing.T) {
	dir := testenv.Must(filepath.EvalSymlinks(t.TempDir()))
	path := filepath.Join(dir, "a.tar.gz")
	defer testenv.Must(lock(t.Context(), dir, path))()
	for _, link := range testenv.Must(filepath.Glob("/proc/self/fd/*")) {
		// The mode of such a link is that in which its file was opened.
		if target, _ := os.Readlink(link); target == path+".lock" && testenv.Must(os.Lstat(link)).Mode()&0o200 != 0 {
			return
		}
	}
	t.Error("it is not")
}

package store

import (
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// lastChange returns the ChangeTime of FILE_BASIC_INFO, which also moves when the
// time of the last write is set back.
func lastChange(path string) (changed time.Time, inode uint64, err error) {
	f, err := os.Open(path)
	if err != nil {
		return changed, 0, err
	}
	defer f.Close() //nolint:errcheck // only read
	var basic struct {
		_, _, _ int64
		change  windows.Filetime
		_       uint64
	}
	err = windows.GetFileInformationByHandleEx(windows.Handle(f.Fd()), windows.FileBasicInfo, (*byte)(unsafe.Pointer(&basic)), uint32(unsafe.Sizeof(basic)))
	if err == nil && basic.change == (windows.Filetime{}) { // FAT has none
		err = windows.ERROR_NOT_SUPPORTED
	}
	return time.Unix(0, basic.change.Nanoseconds()), 0, err
}

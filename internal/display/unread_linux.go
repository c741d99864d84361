package display

import (
	"os"

	"golang.org/x/sys/unix"
)

// unread returns the number of bytes that wait in a pipe, or 0 if the file is no pipe.
func unread(f *os.File) int {
	info, err := f.Stat()
	if err != nil || info.Mode()&os.ModeNamedPipe == 0 {
		return 0
	}
	count, err := unix.IoctlGetUint32(int(f.Fd()), unix.TIOCINQ)
	if err != nil {
		return 0
	}
	return int(count)
}

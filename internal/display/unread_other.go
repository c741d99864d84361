//go:build !linux

package display

import "os"

// unread returns the number of bytes that wait in a pipe, on systems that report it as the
// pipe's size. It returns 0 on others, and if the file is no pipe.
func unread(f *os.File) int {
	info, err := f.Stat()
	if err != nil || info.Mode()&os.ModeNamedPipe == 0 {
		return 0
	}
	return int(info.Size())
}

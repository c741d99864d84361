//go:build unix

package store

import (
	"io/fs"
	"os"
	"syscall"
)

// copyOwner gives f the group and owner of an older file, as far as the user may.
func copyOwner(f *os.File, old fs.FileInfo) {
	stat, ok := old.Sys().(*syscall.Stat_t)
	if !ok {
		return
	}
	const unchanged = -1
	_ = f.Chown(unchanged, int(stat.Gid)) // allowed to the group's members
	_ = f.Chown(int(stat.Uid), unchanged) // allowed to root
}

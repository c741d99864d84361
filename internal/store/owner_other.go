//go:build !unix

package store

import (
	"io/fs"
	"os"
)

// copyOwner does nothing on systems without Unix owners.
func copyOwner(*os.File, fs.FileInfo) {}

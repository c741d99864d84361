// Package store writes files whole or not at all, and reads versioned JSON.
package store

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// WriteFile replaces path with data in one step, so that a failure leaves the old
// contents. It follows symbolic links, also to a file that is not there yet, and
// keeps an existing file's mode and, where that is allowed, its owner.
//
// A device, a pipe or an open descriptor such as /dev/stdout cannot be replaced.
// The data is added to what it has received already.
func WriteFile(path string, data []byte) error {
	target, err := locate(path)
	if err != nil {
		return writeError(path, err)
	}
	if target.isStream() {
		return writeError(path, target.appendData(data))
	}
	return writeError(path, target.replace(data))
}

// CheckWritable returns the error that [WriteFile] would return for path, as far as
// that can be told beforehand. It changes nothing.
func CheckWritable(path string) error {
	target, err := locate(path)
	if err != nil {
		return writeError(path, err)
	}
	if target.isStream() {
		return nil // opening a pipe would wait for its reader, and closing it would end the pipe
	}
	return writeError(path, probe(filepath.Dir(target.path)))
}

// CheckFolder returns an error unless files can be written in dir, once it has been
// made if need be. It changes nothing.
func CheckFolder(dir string) error {
	existing := filepath.Clean(dir)
	for {
		_, err := os.Lstat(existing)
		parent := filepath.Dir(existing)
		if !errors.Is(err, fs.ErrNotExist) || parent == existing {
			break
		}
		existing = parent
	}
	return writeError(dir, probe(existing))
}

// writeError names the path that the caller gave. The name of a temporary file or of
// a link's target, which the cause may hold, would only confuse.
func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

func createTemporary(dir string, mode fs.FileMode) (*os.File, error) {
	name := filepath.Join(dir, ".partial-"+rand.Text())
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
}

// probe makes a file in dir and removes it again.
func probe(dir string) error {
	f, err := createTemporary(dir, 0o600)
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	return f.Close()
}

// replace writes a temporary file beside the destination and then renames it.
func (d destination) replace(data []byte) error {
	mode := fs.FileMode(0o666) // less the umask
	if d.info != nil {
		mode = 0o600 // private until it has the old file's mode
	}
	f, err := createTemporary(filepath.Dir(d.path), mode)
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	defer f.Close()
	if _, err := f.Write(data); err != nil {
		return err
	}
	if d.info != nil {
		copyOwner(f, d.info)
		_ = f.Chmod(d.info.Mode()) // some file systems have no modes
	}
	if err := f.Sync(); err != nil {
		return err
	}
	if err := f.Close(); err != nil {
		return err
	}
	return os.Rename(f.Name(), d.path)
}

// appendData writes to a stream. The program's own outputs are not opened again, since a
// second descriptor would have a position of its own and write over the first's text.
func (d destination) appendData(data []byte) error {
	if d.standard != nil {
		_, err := d.standard.Write(data)
		return err
	}
	f, err := os.OpenFile(d.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	defer f.Close()
	if _, err := f.Write(data); err != nil {
		return err
	}
	return f.Close()
}

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/hotune/hotune/internal/store"
)

// standardStream, given as a file's name, stands for standard input or output.
const standardStream = "-"

// checkOutputs refuses, before any work, a file that cannot be written or whose
// writing would destroy an input or another output. It skips empty names.
func checkOutputs(inputs []string, outputs ...string) error {
	if err := checkInputs(inputs...); err != nil {
		return err
	}
	for i, output := range outputs {
		if output == "" {
			continue
		}
		for _, input := range inputs {
			if input == standardStream && isOpenAs(os.Stdin, output) {
				return usagef("writing %s would overwrite standard input", output)
			}
			if input != standardStream && sameTarget(output, input) {
				return usagef("writing %s would overwrite %s", output, input)
			}
		}
		for _, earlier := range outputs[:i] {
			if earlier != "" && sameTarget(output, earlier) {
				return usagef("writing %s would overwrite %s", output, earlier)
			}
		}
		if output == standardStream {
			continue
		}
		if err := store.CheckWritable(output); err != nil {
			return err
		}
	}
	return nil
}

// checkInputs refuses to read standard input as more than one of the files.
func checkInputs(paths ...string) error {
	first := slices.Index(paths, standardStream)
	if first >= 0 && slices.Contains(paths[first+1:], standardStream) {
		return usagef(`standard input can be read only once, so only one file can be "-"`)
	}
	return nil
}

// checkOutputFolder refuses, before any work, a folder in which no file can be written.
func checkOutputFolder(dir string) error {
	if dir == standardStream {
		return usagef(`a folder cannot go to standard output; for one called "-", write ./-`)
	}
	return store.CheckFolder(dir)
}

// sameTarget is [store.SameFile], with "-" standing for standard output.
func sameTarget(a, b string) bool {
	switch {
	case a == standardStream:
		return b == standardStream || isOpenAs(os.Stdout, b)
	case b == standardStream:
		return isOpenAs(os.Stdout, a)
	}
	return store.SameFile(a, b)
}

// isOpenAs reports whether the shell has connected a stream to the regular file at path.
func isOpenAs(stream *os.File, path string) bool {
	opened, err := stream.Stat()
	if err != nil || !opened.Mode().IsRegular() {
		return false
	}
	named, err := os.Stat(path)
	return err == nil && os.SameFile(opened, named)
}

// takesStandardOutput reports whether an output must be all that goes to standard output:
// it is "-", or the file that the shell has sent standard output to. A link to that file,
// such as /dev/stdout, counts only while the file is empty; otherwise the file is taken to
// be a log, and both the output and the printed result are appended.
func takesStandardOutput(path string) bool {
	if path == standardStream {
		return true
	}
	if !isOpenAs(os.Stdout, path) {
		return false
	}
	if named, err := os.Lstat(path); err == nil && named.Mode().IsRegular() {
		return true
	}
	opened, err := os.Stdout.Stat()
	return err == nil && opened.Size() == 0
}

// saveOutput calls save with the path. For "-" it copies what save writes to standard output.
func saveOutput(c *cobra.Command, path string, save func(path string) error) error {
	if path != standardStream {
		return save(path)
	}
	data, err := savedBytes(save)
	if err != nil {
		return err
	}
	if _, err := c.OutOrStdout().Write(data); err != nil {
		return fmt.Errorf("cannot write to standard output: %w", err)
	}
	return nil
}

// savedBytes returns what save writes to a file.
func savedBytes(save func(path string) error) ([]byte, error) {
	dir, err := os.MkdirTemp("", "hotune-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "output")
	if err := save(path); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

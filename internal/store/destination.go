package store

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

// destination is the place that a path leads to, once its links have been followed.
type destination struct {
	path       string      // of a file: absolute, and free of links
	info       fs.FileInfo // nil if nothing is there yet
	descriptor bool        // the path names an open descriptor, as /dev/fd/3 does
	standard   *os.File    // standard output or error, if that is what is there
}

// isStream reports whether the destination can only be appended to.
func (d destination) isStream() bool {
	if d.descriptor || d.standard != nil {
		return true
	}
	return d.info != nil && !d.info.Mode().IsRegular()
}

var errFolder = errors.New("it is a folder")

// descriptorFolder matches the folders that list a process's open descriptors.
var descriptorFolder = regexp.MustCompile(`^(/dev/fd|/proc/\d+(/task/\d+)?/fd)$`)

// locate finds where a write to path would go. It fails if the folder is missing, if
// the links form a loop, or if the path names something that takes no data.
func locate(path string) (destination, error) {
	info, err := os.Stat(path) // fails on a loop, so followLinks always ends
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return destination{}, err
	}
	if info != nil && info.IsDir() {
		return destination{}, errFolder
	}
	d := destination{path: path, info: info, standard: standardStream(info)}
	if d.standard == nil && info != nil && info.Mode()&fs.ModeSocket != 0 {
		return destination{}, errors.New("it is a socket")
	}
	target, descriptor, err := followLinks(path)
	if descriptor && d.standard == nil && isReadOnly(target) {
		return destination{}, errors.New("that descriptor is not open for writing")
	}
	if info != nil && !info.Mode().IsRegular() {
		return d, nil
	}
	if err != nil {
		return destination{}, err
	}
	d.path = target
	d.descriptor = descriptor
	if d.descriptor && info == nil {
		return destination{}, errors.New("that descriptor is not open")
	}
	if d.descriptor && filepath.Base(d.path) == "0" && d.standard == nil {
		return destination{}, errors.New("it is standard input")
	}
	return d, nil
}

// followLinks is like [filepath.EvalSymlinks], but the last file need not exist, and
// it stops at an open descriptor instead of going on to the file behind it.
func followLinks(path string) (absolute string, descriptor bool, err error) {
	if !filepath.IsAbs(path) && runtime.GOOS != "windows" {
		here, err := os.Getwd()
		if err != nil {
			return "", false, err
		}
		path = here + "/" + path // filepath.Join would take "link/.." for "."
	}
	for {
		dir, name := filepath.Split(path)
		if name == "" {
			return "", false, errFolder
		}
		dir, err = filepath.EvalSymlinks(cmp.Or(dir, "."))
		if err != nil {
			return "", false, err
		}
		path, err = filepath.Abs(filepath.Join(dir, name))
		if err != nil {
			return "", false, err
		}
		if descriptorFolder.MatchString(dir) {
			return path, true, nil
		}
		link, isLink := readLink(path)
		if !isLink {
			return path, false, nil
		}
		if !filepath.IsAbs(link) {
			link = dir + string(filepath.Separator) + link
		}
		path = link
	}
}

// isReadOnly reports whether a descriptor is known to take no data. Linux shows that in
// the mode of its link, but would still open the file behind it for writing. An anonymous
// inode, such as the Go runtime keeps for polling, is no file at all.
func isReadOnly(descriptor string) bool {
	link, isLink := readLink(descriptor)
	if !isLink {
		return false
	}
	info, err := os.Lstat(descriptor)
	if err != nil {
		return false
	}
	return info.Mode()&0o200 == 0 || strings.HasPrefix(link, "anon_inode:")
}

func readLink(path string) (link string, isLink bool) {
	link, err := os.Readlink(path)
	return link, err == nil
}

// standardStream returns standard output or error if it leads to the given file.
func standardStream(info fs.FileInfo) *os.File {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		streamInfo, err := stream.Stat()
		if err == nil && info != nil && os.SameFile(info, streamInfo) {
			return stream
		}
	}
	return nil
}

// SameFile reports whether two paths lead to one regular file, which need not exist
// yet. It sees through links and through different spellings of a path.
func SameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil || errB == nil {
		return errA == nil && errB == nil && infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	first, errA := locate(a)
	second, errB := locate(b)
	if errA != nil || errB != nil {
		return false
	}
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" { // names usually ignore case there
		return strings.EqualFold(first.path, second.path)
	}
	return first.path == second.path
}

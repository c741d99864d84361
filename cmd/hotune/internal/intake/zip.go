package intake

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
)

func (r *reader) readZipFile(e entry) error {
	archive, err := zip.OpenReader(e.path)
	if archive == nil {
		return err
	}
	defer archive.Close()
	return r.readZip(e, &archive.Reader)
}

func (r *reader) readInnerZip(e entry) error {
	if e.depth >= maxZipDepth {
		return errors.New("it lies within too many zips")
	}
	data, err := r.readBytes(e)
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if archive == nil {
		return err
	}
	return r.readZip(e, archive)
}

func (r *reader) readZip(outer entry, archive *zip.Reader) error {
	if len(archive.File) > maxZipEntries {
		return fmt.Errorf("it has more than %d entries", maxZipEntries)
	}
	files := slices.DeleteFunc(slices.Clone(archive.File), func(f *zip.File) bool {
		return f.FileInfo().IsDir() || slices.ContainsFunc(partsOf(f), isSystemFile)
	})
	skipped := 0
	if len(outer.parts) == 0 && isWrapped(files) {
		skipped = 1
	}
	entries := map[string][]string{} // by folder
	for _, f := range files {
		parts := partsOf(f)[skipped:]
		for i, part := range parts {
			folder := path.Join(parts[:i]...)
			entries[folder] = append(entries[folder], part)
		}
	}
	downloads := map[string]bool{} // by folder
	for _, f := range files {
		parts := partsOf(f)[skipped:]
		if parts[0] == ".." || parts[0] == "" || !f.Mode().IsRegular() {
			e := outer.child(parts[len(parts)-1], len(outer.parts) == 0)
			r.refuse(e, errors.New("its path leads outside the zip"))
			continue
		}
		e := outer
		for i, part := range parts {
			folder := path.Join(parts[:i]...)
			if _, known := downloads[folder]; !known {
				downloads[folder] = e.isDownload(entries[folder])
			}
			e = e.child(part, downloads[folder])
		}
		e.depth++
		e.inClassZip = len(outer.parts) == 0
		e.modified = f.Modified
		e.open = f.Open
		r.readFile(e)
	}
	return nil
}

func partsOf(f *zip.File) []string {
	return strings.Split(path.Clean(strings.ReplaceAll(f.Name, `\`, "/")), "/")
}

// isWrapped reports whether the files of a class's zip all lie in one folder that is not
// a student's, as they do when the folder itself was zipped.
func isWrapped(files []*zip.File) bool {
	if len(files) < 2 {
		return false
	}
	top := partsOf(files[0])[0]
	_, isStudents := downloadedFor(top, true)
	return !isStudents && top != ".." && !slices.ContainsFunc(files, func(f *zip.File) bool {
		parts := partsOf(f)
		return len(parts) < 2 || parts[0] != top
	})
}

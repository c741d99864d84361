// Package intake collects each student's notebooks from a folder or a zip of submissions,
// such as a download from Canvas or Moodle. It knows nothing of the assignment.
package intake

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
)

// Submission is all that one student handed in.
type Submission struct {
	Student string
	Files   []File
}

// File is a notebook of a submission, or something that should have been one.
type File struct {
	Name     string // its path within the folder, which may lead through a zip
	Path     string // of the file on disk that holds it
	Modified time.Time
	Notebook *ipynb.Notebook // without outputs; nil if Err is set
	Err      error
}

// These limit what is read. Nothing is ever unpacked onto the disk.
const (
	maxFileBytes    = 64 << 20  // for a notebook, or a zip within a zip
	maxStudentBytes = 256 << 20 // for all of one student's files
	maxZipEntries   = 20000
	maxZipDepth     = 3
)

// Read reads a folder, or a zip, with an entry for each student: a notebook, a
// folder or a zip, named for the student or as Canvas or Moodle name their downloads. It
// leaves out the paths in skip. An entry that belongs to no submission draws a warning,
// unless the operating system or Jupyter made it. It fails if it finds no submission.
func Read(dir string, skip ...string) (all []Submission, warnings []string, err error) {
	r := &reader{skip: skip, files: map[student][]File{}, bytesRead: map[student]int{}}
	if info, statErr := os.Stat(dir); statErr == nil && !info.IsDir() {
		err = r.readZipFile(entry{path: dir})
	} else {
		err = r.readFolder(entry{path: dir})
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", dir, err)
	}
	studentsNamed := map[string]int{}
	for _, s := range r.order {
		studentsNamed[s.name]++
	}
	for _, s := range r.order {
		name := s.name
		if studentsNamed[name] > 1 && s.id != "" {
			name += " " + s.id
		}
		name = strings.Join(strings.Fields(Printable(name)), " ")
		all = append(all, Submission{Student: name, Files: r.files[s]})
	}
	if len(all) == 0 {
		return nil, r.warnings, fmt.Errorf("%s holds no notebooks", dir)
	}
	return all, r.warnings, nil
}

// reader gathers the files of each student.
type reader struct {
	skip      []string
	order     []student
	files     map[student][]File
	bytesRead map[student]int
	warnings  []string
}

// entry is a file or folder, on disk or in a zip.
type entry struct {
	parts      []string // its path from the top
	downloads  []bool   // for each part, whether what holds it is a platform's download
	path       string   // on disk: its own, or its outermost zip's
	depth      int      // the number of zips around it
	inClassZip bool     // the zip is the whole class's, not one entry of a folder
	modified   time.Time
	open       func() (io.ReadCloser, error)
}

func (e entry) name() string { return Printable(path.Join(e.parts...)) }

// isDownload reports whether a folder or a zip with the given entries may be a platform's
// download, as the top one always may.
func (e entry) isDownload(entries []string) bool {
	return len(e.parts) == 0 || isDownload(e.parts[len(e.parts)-1], entries)
}

// child returns an entry of a folder or a zip.
func (e entry) child(name string, inDownload bool) entry {
	e.parts = slices.Concat(e.parts, []string{name})
	e.downloads = slices.Concat(e.downloads, []bool{inDownload})
	return e
}

// owner returns the student of an entry. A platform's name counts at any depth, because a whole
// download may have been put in the folder.
func (e entry) owner() (s student, byPlatform bool) {
	for i, part := range e.parts {
		if s, found := downloadedFor(part, e.downloads[i]); found {
			return s, true
		}
	}
	return namedFor(e.parts[0]), false
}

// isSystemFile reports whether the system or Jupyter made a file or folder of this name.
func isSystemFile(name string) bool {
	names := []string{"__MACOSX", ".DS_Store", ".ipynb_checkpoints", ".git", "Thumbs.db"}
	return strings.HasPrefix(name, "._") || slices.Contains(names, name)
}

// addStudent makes sure that a student has a submission, even one without files.
func (r *reader) addStudent(s student) {
	if _, known := r.files[s]; !known {
		r.order = append(r.order, s)
		r.files[s] = nil
	}
}

func (r *reader) add(e entry, notebook *ipynb.Notebook, err error) {
	s, _ := e.owner()
	r.addStudent(s)
	f := File{Name: e.name(), Path: e.path, Modified: e.modified, Notebook: notebook, Err: err}
	r.files[s] = append(r.files[s], f)
}

func (r *reader) readFolder(folder entry) error {
	children, err := os.ReadDir(folder.path)
	var names []string
	for _, child := range children {
		names = append(names, child.Name())
	}
	inDownload := folder.isDownload(names)
	for _, child := range children {
		e := folder.child(child.Name(), inDownload)
		e.path = filepath.Join(folder.path, child.Name())
		if isSystemFile(child.Name()) || r.isSkipped(e.path) {
			continue
		}
		if child.Type()&fs.ModeSymlink != 0 && len(e.parts) > 1 {
			r.refuse(e, errors.New("a link within a submission is not followed"))
			continue
		}
		count := r.count()
		if err := r.readFromDisk(e); err != nil {
			r.add(e, nil, err)
		}
		isContainer := child.IsDir() || zipSuffix.MatchString(child.Name())
		if len(e.parts) == 1 && isContainer && r.count() == count {
			r.addStudent(namedFor(child.Name()))
		}
	}
	return err
}

// isSkipped reports whether a path on disk is one of those to leave out.
func (r *reader) isSkipped(name string) bool {
	name, _ = filepath.Abs(name)
	return slices.ContainsFunc(r.skip, func(other string) bool {
		other, _ = filepath.Abs(other)
		relative, err := filepath.Rel(other, name)
		return err == nil && relative == "."
	})
}

// count returns the number of files gathered.
func (r *reader) count() int {
	total := 0
	for _, files := range r.files {
		total += len(files)
	}
	return total
}

// refuse records why an entry is not read, if it could have been a notebook.
func (r *reader) refuse(e entry, err error) {
	if IsNotebookName(e.name()) || zipSuffix.MatchString(e.name()) {
		r.add(e, nil, err)
	}
}

func (r *reader) readFromDisk(e entry) error {
	info, err := os.Stat(e.path)
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return r.readFolder(e)
	case !info.Mode().IsRegular():
		return errors.New("not a regular file")
	case zipSuffix.MatchString(e.path):
		return r.readZipFile(e)
	}
	e.modified = info.ModTime()
	e.open = func() (io.ReadCloser, error) { return os.Open(e.path) }
	r.readFile(e)
	return nil
}

func (r *reader) readFile(e entry) {
	s, byPlatform := e.owner()
	base := e.parts[len(e.parts)-1]
	switch {
	case IsNotebookName(base):
		notebook, err := r.readNotebook(e)
		r.add(e, notebook, err)
	case zipSuffix.MatchString(base):
		if err := r.readInnerZip(e); err != nil {
			r.add(e, nil, err)
		}
		r.addStudent(s)
	case byPlatform || len(e.parts) > 1 && e.inClassZip:
		r.addStudent(s)
	case len(e.parts) == 1:
		r.warnings = append(r.warnings, e.name()+" was not marked: it is not a notebook")
	}
}

func (r *reader) readNotebook(e entry) (*ipynb.Notebook, error) {
	data, err := r.readBytes(e)
	if err != nil {
		return nil, err
	}
	notebook, err := ipynb.Decode(data)
	if err != nil {
		return nil, err
	}
	for _, cell := range notebook.Cells {
		cell.Outputs = nil
		cell.Attachments = nil
	}
	return notebook, nil
}

// readBytes reads an entry within the limits. It counts the bytes that it reads, since the
// sizes that a zip states may be false.
func (r *reader) readBytes(e entry) ([]byte, error) {
	s, _ := e.owner()
	if r.bytesRead[s] > maxStudentBytes {
		return nil, fmt.Errorf("the submission is larger than %d MiB", maxStudentBytes>>20)
	}
	content, err := e.open()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	data, err := io.ReadAll(io.LimitReader(content, maxFileBytes+1))
	r.bytesRead[s] += len(data)
	if len(data) > maxFileBytes {
		return nil, fmt.Errorf("it is larger than %d MiB", maxFileBytes>>20)
	}
	return data, err
}

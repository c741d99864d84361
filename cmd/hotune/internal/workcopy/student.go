package workcopy

import (
	"path/filepath"
	"slices"
	"strings"
)

// studentNote is the file that makes a working copy a student's. It is not hidden, so
// that it survives being copied or zipped by hand.
const studentNote = "STUDENT-COPY.txt"

const studentNoteText = `This is a student's copy of hotune's notebooks. Open it with: hotune lab
The assignments in notebooks/assignments are hand-outs. Keep this file, so that they stay so.
`

// Assignments returns the paths of the embedded sources of assignments.
func Assignments() []string {
	return slices.DeleteFunc(Notebooks(), func(name string) bool { return !isAssignment(name) })
}

func isAssignment(name string) bool { return strings.HasPrefix(name, "notebooks/assignments/") }

// IsStudents reports whether dir is a student's working copy, or lies in one. Write puts
// no source of an assignment there.
func IsStudents(dir string) bool {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return false
	}
	for !exists(filepath.Join(dir, studentNote)) {
		if dir == filepath.Dir(dir) {
			return false
		}
		dir = filepath.Dir(dir)
	}
	return true
}

// MarkAsStudents makes dir, which need not exist, a student's working copy. It fails if
// dir holds another Go module or cannot be written.
func MarkAsStudents(dir string) error {
	if err := checkNoOtherModule(dir); err != nil {
		return err
	}
	return create(filepath.Join(dir, studentNote), []byte(studentNoteText))
}

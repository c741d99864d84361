package intake

import (
	"regexp"
	"strings"
	"unicode"
)

// student identifies the owner of a file. The id is the learning platform's, if it gives one.
type student struct{ name, id string }

var (
	notebookSuffix = regexp.MustCompile(`(?i)\.ipynb(\.json|\.txt)?$`)
	zipSuffix      = regexp.MustCompile(`(?i)\.zip$`)

	// Canvas writes lovelaceada_LATE_1815_52001_a1.ipynb, with the user's id first.
	canvasName = regexp.MustCompile(`^([^_]+(?:_[^_\d]+)*?)(?i:_late)?_(\d{3,})_\d{3,}_.`)
	date       = regexp.MustCompile(`^20\d\d[01]\d[0-3]\d$`)
	// Moodle writes Ada Lovelace_1815_assignsubmission_file_a1.ipynb, or a folder.
	moodleName = regexp.MustCompile(`^(.+?)_(\d+)_assignsubmission_`)
)

// IsNotebookName reports whether a name ends in .ipynb, or in the .ipynb.json or .ipynb.txt
// that a browser may make of it.
func IsNotebookName(name string) bool { return notebookSuffix.MatchString(name) }

// downloadedFor returns the student that a learning platform has named a file for. A
// person may choose a name like Canvas's, so that counts only where it is expected.
func downloadedFor(name string, expectCanvas bool) (s student, found bool) {
	if match := moodleName.FindStringSubmatch(name); match != nil {
		return student{name: match[1], id: match[2]}, true
	}
	match := canvasName.FindStringSubmatch(name)
	if match == nil || !expectCanvas || date.MatchString(match[2]) {
		return student{}, false
	}
	return student{name: match[1], id: match[2]}, true
}

// isDownload reports whether a folder or a zip with the given entries is a platform's
// download: it has the name that Canvas gives it, or holds the work of several students.
func isDownload(name string, entries []string) bool {
	students := map[string]bool{}
	for _, entry := range entries {
		s, found := downloadedFor(entry, true)
		if found && (IsNotebookName(entry) || zipSuffix.MatchString(entry)) {
			students[s.name] = true
		}
	}
	return len(students) > 1 || strings.HasPrefix(name, "submissions")
}

// namedFor returns the student of an entry at the top of the folder.
func namedFor(name string) student {
	if s, found := downloadedFor(name, true); found {
		return s
	}
	stem := zipSuffix.ReplaceAllString(name, "")
	return student{name: notebookSuffix.ReplaceAllString(stem, "")}
}

// Printable removes the control characters, except newlines and tabs, from a student's text.
// A terminal would take them for commands.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, text)
}

package course

import (
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// student identifies whose a file is. The id is the learning platform's, if it gives one.
type student struct{ name, id string }

var (
	notebookSuffix = regexp.MustCompile(`(?i)\.ipynb(\.json|\.txt)?$`)
	zipSuffix      = regexp.MustCompile(`(?i)\.zip$`)

	// Canvas writes lovelaceada_LATE_1815_52001_a1.ipynb, with the user's id first.
	canvasName = regexp.MustCompile(`^([^_]+(?:_[^_\d]+)*?)(?i:_late)?_(\d{3,})_\d{3,}_.`)
	// Moodle writes Ada Lovelace_1815_assignsubmission_file_a1.ipynb, or a folder.
	moodleName = regexp.MustCompile(`^(.+?)_(\d+)_assignsubmission_`)
)

func isNotebookName(name string) bool { return notebookSuffix.MatchString(name) }

// downloadedFor returns the student that a learning platform has named a file for.
func downloadedFor(name string) (s student, found bool) {
	for _, pattern := range []*regexp.Regexp{moodleName, canvasName} {
		if match := pattern.FindStringSubmatch(name); match != nil {
			return student{name: match[1], id: match[2]}, true
		}
	}
	return student{}, false
}

// namedFor returns the student of an entry at the top of the folder.
func namedFor(name string) student {
	if s, found := downloadedFor(name); found {
		return s
	}
	stem := zipSuffix.ReplaceAllString(name, "")
	return student{name: notebookSuffix.ReplaceAllString(stem, "")}
}

var (
	unsafeInName = regexp.MustCompile(`[\pC/\\:*?"<>|]|^\.|^$`)
	deviceName   = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)
)

// fileNamer makes names of text files that are safe, and distinct, on every system.
type fileNamer map[string]bool

// maxNameRunes keeps a name within the 255 bytes that file systems allow.
const maxNameRunes = 58

func (used fileNamer) next(text string) string {
	stem := unsafeInName.ReplaceAllString(strings.ToValidUTF8(text, "_"), "_")
	stem = fmt.Sprintf("%.*s", maxNameRunes, stem)
	if deviceName.MatchString(stem) {
		stem = "_" + stem
	}
	name := stem
	for copies := 2; used[folded(name)]; copies++ {
		name = fmt.Sprintf("%s (%d)", stem, copies)
	}
	used[folded(name)] = true
	return name + ".txt"
}

// folded returns a name as a file system that ignores case and accents' encoding sees it.
func folded(name string) string { return strings.ToLower(norm.NFC.String(name)) }

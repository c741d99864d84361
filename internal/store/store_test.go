package store

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestWriteFileReplacesAndLeavesNothingElse(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a.txt")
	for _, text := range []string{"first", "2nd"} {
		if err := WriteFile(path, []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	if err := Save(path, func() {}); err == nil {
		t.Error("saved a value that has no JSON form")
	}
	got, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(dir)
	if string(got) != "2nd" || len(entries) != 1 {
		t.Errorf("got %q and %d entries", got, len(entries))
	}
	err := WriteFile(filepath.Join(dir, "missing", "b.txt"), nil)
	if !errors.Is(err, os.ErrNotExist) || strings.Contains(err.Error(), "partial") {
		t.Errorf("missing folder: %v", err)
	}
}

func TestDecodeNamesWhatIsWrong(t *testing.T) {
	for text, want := range map[string]string{
		`{"format":"a","version":2}`: "a version 2 was written by a newer hotune",
		`{"format":"b","version":1}`: `its format is "b"`,
		`{"format":"a"}`:             "no valid version",
		"{\n\n,":                     "line 3",
	} {
		err := Header{Format: "a", Version: 1}.Decode([]byte(text), new(Header))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestTextCell(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1",
		" @a":  "' @a",
		"a-b":  "a-b",
		"":     "",
		"a;=b": "a;'=b",
	} {
		if got := TextCell(text); got != want {
			t.Errorf("TextCell(%q) = %q, want %q", text, got, want)
		}
	}
}

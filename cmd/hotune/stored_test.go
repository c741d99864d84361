package main

import (
	"strings"
	"testing"
)

func TestStoredFilesAreNamedInWarningsAndCanBePiped(t *testing.T) {
	inFolderWithPlant(t)
	const tune = "tune my␣plant.csv -y z --phi u "
	model := hotune("fit my␣plant.csv -u u -y 2 --na 1 -o -", "").stdout
	state := hotune(tune+"--save -", "").stdout
	for line, stored := range map[string]string{
		"describe FILE":              model,
		"simulate FILE my␣plant.csv": model,
		tune + "--resume FILE":       state,
	} {
		edited := strings.Replace(stored, "{", `{"offset": 3,`, 1)
		write(t, "edited.json", edited)
		names := map[string]string{"edited.json": "edited.json", "-": "standard input"}
		for path, name := range names {
			got := hotune(strings.Replace(line, "FILE", path, 1), edited)
			want := "hotune: warning: " + name + `: "offset"`
			if got.status != 0 || !strings.HasPrefix(got.stderr, want) {
				t.Errorf("%s from %s: got status %d and %q", line, path, got.status, got.stderr)
			}
		}
	}
}

func TestStandardInputIsReadOnlyOnce(t *testing.T) {
	inFolderWithPlant(t)
	for _, line := range []string{
		"fit - - -u u -y 2 -o m.json",
		"simulate - -",
		"tune - -y z --phi u --resume -",
	} {
		got := hotune(line, contents(t, "my plant.csv"))
		if got.status != 2 || !strings.Contains(got.stderr, "only once") {
			t.Errorf("%s: got %+v", line, got)
		}
	}
}

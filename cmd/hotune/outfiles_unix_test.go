//go:build unix

package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/hotune/hotune/narx"
)

// inShell runs a script in which hotune is the command, and fit a quick fit that
// still lacks its file and its outputs.
func inShell(t *testing.T, script string) outcome {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	const functions = `hotune() { "$SELF" "$@"; }; fit() { hotune fit -u u -y 2 --na 1 "$@"; }; `
	shell := exec.Command("bash", "-c", functions+script)
	shell.Env = append(os.Environ(), asCommandEnv+"=1", "SELF="+self)
	var stdout, stderr strings.Builder
	shell.Stdout = &stdout
	shell.Stderr = &stderr
	err = shell.Run()
	if shell.ProcessState == nil { // it never started
		t.Fatal(err)
	}
	status := shell.ProcessState.ExitCode()
	return outcome{status: status, stdout: stdout.String(), stderr: stderr.String()}
}

func inFolderWithRecord(t *testing.T) {
	inFolderWithPlant(t)
	write(t, "s.csv", contents(t, "my plant.csv"))
}

func TestOutputToAStreamKeepsWhatItHeld(t *testing.T) {
	inFolderWithRecord(t)
	for _, redirection := range []string{
		"-o /dev/stdout >> log",
		"-o /dev/stderr 2>> log",
		"-o /dev/fd/3 3>> log",
		"-o - >> log",
		"-o log >> log",
	} {
		write(t, "log", "yesterday\n")
		got := inShell(t, "fit s.csv "+redirection)
		log := contents(t, "log")
		kept := strings.HasPrefix(log, "yesterday\n{")
		if got.status != 0 || !kept || !strings.Contains(log, "hotune-model") {
			t.Errorf("%s: got %+v and the log %.40q", redirection, got, log)
		}
	}
}

func TestAFileCanHaveStandardOutputToItself(t *testing.T) {
	inFolderWithRecord(t)
	for _, redirection := range []string{
		"-o - > m.json",
		"-o m.json > m.json",
		"-o /dev/stdout > m.json",
		"-o /dev/fd/1 --json > m.json",
	} {
		got := inShell(t, "fit s.csv "+redirection)
		if _, err := narx.Load("m.json"); err != nil || !strings.Contains(got.stderr, "whitened") {
			t.Errorf("%s: got %+v and %v", redirection, got, err)
		}
	}
	for line, want := range map[string]string{
		"simulate m.json s.csv -o -":                "row,<y>,<y> simulated\n0,0,0\n",
		"tune s.csv -y z --phi u --save -":          "{\n \"format\": \"hotune-tuner\"",
		"fit s.csv -u u -y z -o m2.json --report -": "<!doctype html>",
	} {
		got := hotune(line, "")
		if got.status != 0 || !strings.HasPrefix(strings.ToLower(got.stdout), want) {
			t.Errorf("%s: got status %d and %.60q, want %q", line, got.status, got.stdout, want)
		}
	}
	if _, err := os.Stat("-"); err == nil {
		t.Error(`a file called "-" was made`)
	}
}

func TestNoOutputReplacesAnInputOrAnotherOutput(t *testing.T) {
	inFolderWithRecord(t)
	record := contents(t, "s.csv")
	for _, script := range []string{
		`fit s.csv -o a.json --report "$PWD/a.json"`,
		"ln -s a.json link && fit s.csv -o a.json --report link",
		"fit s.csv -o a.json --report ./s.csv",
		"fit s.csv -o - --report -",
		"fit - -o s.csv < s.csv",
		"fit /dev/stdin -o s.csv < s.csv",
		"fit s.csv -o - >> s.csv",
		"hotune tune - -y z --phi u --save s.csv < s.csv",
		"hotune assign a/one.ipynb b/one.ipynb",
	} {
		got := inShell(t, script)
		if got.status != 2 || !strings.Contains(got.stderr, "would overwrite") {
			t.Errorf("%s: got %+v", script, got)
		}
		if _, err := os.Stat("a.json"); err == nil || contents(t, "s.csv") != record {
			t.Fatalf("%s wrote something", script)
		}
	}
}

func TestAnUnusableOutputIsFoundBeforeTheInputIsRead(t *testing.T) {
	inFolderWithRecord(t)
	for _, output := range []string{".", "new/", "s.csv/m.json", "missing/m.json"} {
		for _, line := range []string{
			"fit absent.csv -y y -o ",
			"fit absent.csv -y y -o m.json --report ",
			"tune absent.csv -y y --phi u --save ",
		} {
			got := hotune(line+output, "")
			if got.status != 1 || !strings.Contains(got.stderr, "cannot write "+output) {
				t.Errorf("%s%s: got %+v", line, output, got)
			}
		}
	}
}

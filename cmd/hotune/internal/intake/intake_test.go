package intake

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

var notebook = []byte(`{"nbformat": 4, "cells": []}`)

// folder holds the contents of files by their paths.
type folder map[string][]byte

func (f folder) files() fstest.MapFS {
	files := fstest.MapFS{}
	for name, data := range f {
		files[name] = &fstest.MapFile{Data: data}
	}
	return files
}

func (f folder) zipped(t *testing.T) []byte {
	t.Helper()
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	if err := archive.AddFS(f.files()); err != nil {
		t.Fatal(err)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func (f folder) written(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, f.files()); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestAZipOfTheWholeClass(t *testing.T) {
	for _, prefix := range []string{"", "week 1/"} {
		class := folder{prefix + "a.ipynb": notebook, prefix + "b/x.ipynb": notebook}
		dir := folder{"class.zip": class.zipped(t)}.written(t)
		all, _, err := Read(filepath.Join(dir, "class.zip"))
		if err != nil || len(all) != 2 || all[0].Student != "a" || all[1].Student != "b" {
			t.Errorf("under %q: got %v, %v", prefix, all, err)
		}
	}
}

// A name with two numbers in it looks like Canvas's, but may be the student's own choice.
func TestFilesAreAttributedToTheRightStudent(t *testing.T) {
	download := folder{"ada_101_5001_a.ipynb": notebook, "bob_102_5002_a.ipynb": notebook}
	for want, files := range map[string]folder{
		"ada bob":   {"ada/hw_2026_001_a.ipynb": notebook, "bob/hw_2026_001_a.ipynb": notebook},
		"cy":        {"cy.zip": folder{"x/hw_2026_001_a.ipynb": notebook}.zipped(t)},
		"dee":       {"dee/hw_100_200_a.ipynb": notebook, "dee/figure_640_480_a.png": nil},
		"ada bob x": {"late.zip": download.zipped(t), "x.ipynb": notebook},
		"eve flo": {
			"a/b/eve_101_5001_a.zip":   download.zipped(t),
			"a/b/flo_102_5002_a.ipynb": nil,
		},
		"gus": {"submissions (1)/gus_101_5001_a.ipynb": notebook},
		"a_20261218_1030_hal a_20261218_1045_ivy": {
			"a_20261218_1030_hal.ipynb": notebook,
			"a_20261218_1045_ivy.ipynb": notebook,
		},
	} {
		zipped := folder{"class.zip": files.zipped(t)}.written(t)
		dirs := []string{files.written(t)}
		if len(files) == 1 || want == "ada bob" { // A zip's only folder may be unwrapped.
			dirs = append(dirs, filepath.Join(zipped, "class.zip"))
		}
		for _, dir := range dirs {
			all, _, err := Read(dir)
			var names []string
			for _, s := range all {
				names = append(names, s.Student)
			}
			if got := strings.Join(names, " "); got != want || err != nil {
				t.Errorf("%s: got %q and the error %v, want %q", dir, got, err, want)
			}
		}
	}
}

func TestOnlyTheSkippedPathIsLeftOut(t *testing.T) {
	dir := folder{"feedback/a.ipynb": notebook, "ada/feedback/a.ipynb": notebook}.written(t)
	t.Chdir(dir)
	all, _, err := Read(dir, "feedback", "ada/feedback/other", "..")
	if err != nil || len(all) != 1 || all[0].Student != "ada" || len(all[0].Files) != 1 {
		t.Errorf("got %v, %v, want only ada's notebook", all, err)
	}
}

package lab

import (
	"fmt"
	"io"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/hotune/hotune/cmd/hotune/internal/workcopy"
	"github.com/hotune/hotune/internal/store"
)

// defaultDir is where a working copy is written if the user names no place.
const defaultDir = "hotune-notebooks"

// firstNotebooks are those to open in a working copy, the best first.
var firstNotebooks = []string{"notebooks/00-contents.ipynb", "notebooks/01-tour.ipynb"}

// emptyNotebook is what a new notebook starts as.
const emptyNotebook = `{
 "cells": [],
 "metadata": {
  "kernelspec": {
   "display_name": "Go (gonb)",
   "language": "go",
   "name": "gonb"
  }
 },
 "nbformat": 4,
 "nbformat_minor": 5
}
`

// target is what the lab opens.
type target struct {
	root     string // the folder that it shows
	notebook string // relative to root, with slashes; empty for none
	library  string // the module that cells import
}

// page returns the path of the target's address on the server.
func (t target) page() string {
	address := url.URL{Path: path.Join("/lab/tree", t.notebook)}
	return address.EscapedPath()
}

// findTarget interprets Options.Path. It writes the notebook or working copy if
// there is none, and warns of a library from another release.
func findTarget(name string, progress io.Writer) (target, error) {
	var t target
	var err error
	if strings.EqualFold(filepath.Ext(name), ".ipynb") {
		t, err = notebookTarget(name, progress)
	} else {
		t, err = folderTarget(name)
	}
	if err == nil && workcopy.Outdated(t.library) {
		fmt.Fprintln(progress, "hotune: warning:", workcopy.UpdateAdvice(t.library))
	}
	return t, err
}

// notebookTarget shows the working copy around a notebook, or else just its folder.
func notebookTarget(name string, progress io.Writer) (target, error) {
	name, err := filepath.Abs(name)
	if err != nil {
		return target{}, err
	}
	dir := filepath.Dir(name)
	library, err := workcopy.ModuleFor(dir)
	if err != nil {
		return target{}, err
	}
	if _, err := os.Stat(dir); err != nil {
		return target{}, fmt.Errorf("there is no folder for the notebook: %w", err)
	}
	if !exists(name) {
		if err := store.WriteFile(name, []byte(emptyNotebook)); err != nil {
			return target{}, err
		}
		fmt.Fprintf(progress, "Made the new notebook %s.\n", name)
	}
	root, found := workcopy.Find(dir)
	if !found {
		root = dir
	}
	relative, err := filepath.Rel(root, name)
	if err != nil {
		return target{}, err
	}
	return target{root: root, notebook: filepath.ToSlash(relative), library: library}, nil
}

// folderTarget shows the working copy around dir, or a new one there.
func folderTarget(dir string) (target, error) {
	root, found := workcopy.Find(dir)
	if !found {
		if dir == "" {
			dir = defaultDir
		}
		var err error
		root, err = filepath.Abs(dir)
		if err != nil {
			return target{}, err
		}
		if err := ensureWorkingCopy(root); err != nil {
			return target{}, err
		}
	}
	t := target{root: root, library: root}
	for _, name := range firstNotebooks {
		if exists(filepath.Join(root, name)) {
			t.notebook = name
			break
		}
	}
	return t, nil
}

// ensureWorkingCopy writes a working copy in dir unless there is one. To update one
// is left to hotune init, since a new library can change a notebook's results.
func ensureWorkingCopy(dir string) error {
	if _, found := workcopy.Find(dir); found {
		return nil
	}
	_, err := workcopy.Write(dir)
	return err
}

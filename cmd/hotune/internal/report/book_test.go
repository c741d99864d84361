package report

import (
	"fmt"
	"html/template"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/hotune/hotune/cmd/hotune/internal/page"
)

// bookOf reads a book of notebooks that each hold one Markdown cell.
func bookOf(t *testing.T, texts map[string]string) book {
	t.Helper()
	const notebook = `{"nbformat": 4, "cells": [{"cell_type": "markdown", "source": %q}]}`
	source := fstest.MapFS{}
	for name, text := range texts {
		source["notebooks/"+name+".ipynb"] = &fstest.MapFile{Data: fmt.Appendf(nil, notebook, text)}
	}
	b, err := readBook(source, slices.Collect(maps.Keys(source)))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func pagesOf(b book) string {
	var names []string
	for _, chapter := range b {
		names = append(names, chapter.pageName())
	}
	return strings.Join(names, " ")
}

func TestContentsGiveTheReadingOrder(t *testing.T) {
	texts := map[string]string{
		"01": "# One", "02": "# Two", "03": "# Three", "13": "# New\nSee [one](01.ipynb#A).",
		"assignments/a": "# Task A", "assignments/b": "# Task B",
	}
	want := "01.html 02.html 03.html 13.html a.html b.html"
	if got := pagesOf(bookOf(t, texts)); got != want {
		t.Errorf("without contents: got %s, want %s", got, want)
	}

	texts["00-contents"] = "A <!-- [no](02.ipynb) --> `[no](02.ipynb)` [x](13.ipynb#Start) " +
		"[x](assignments/b.ipynb) [x](./03.ipynb) [x](13.ipynb) [x](gone.ipynb)"
	b := bookOf(t, texts)
	want = "00-contents.html 13.html b.html 03.html 01.html 02.html a.html"
	if got := pagesOf(b); got != want {
		t.Errorf("with contents: got %s, want %s", got, want)
	}
	links := []page.Link{
		{Text: "All notebooks", URL: "index.html"},
		{Text: "Previous: New", URL: "13.html"},
		{Text: "Next: Three", URL: "03.html"},
	}
	if got := b.neighbours(2); !slices.Equal(got, links) {
		t.Errorf("got %v, want %v", got, links)
	}

	rest := string(b.list())
	inOrder := []string{"New", `"01.html#A"`, "Task B", "Two", "The assignments", "Task A"}
	for _, text := range inOrder {
		var found bool
		_, rest, found = strings.Cut(rest, text)
		if !found {
			t.Fatalf("%s is missing or out of order in %s", text, b.list())
		}
	}
}

func TestLinksToNotebooksLeadToTheirPages(t *testing.T) {
	b := bookOf(t, map[string]string{"01": "", "assignments/a": ""})
	cases := map[string]string{
		"../01.ipynb":                    "01.html",
		"../01.ipynb#Gains-&amp;-%CE%B3": "01.html#Gains-&amp;-%CE%B3",
		"#Here":                          "a.html#Here",
		"01.ipynb":                       "01.ipynb",
		"https://example.org/a.ipynb":    "https://example.org/a.ipynb",
	}
	for link, want := range cases {
		got := b.relink(b[1], template.HTML(`<a href="`+link+`">`))
		if string(got) != `<a href="`+want+`">` {
			t.Errorf("%s: got %s, want %s", link, got, want)
		}
	}
}

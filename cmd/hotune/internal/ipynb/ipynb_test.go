package ipynb

import (
	"os"
	"path/filepath"
	"testing"
)

// jupytersFile was written by nbformat 5.11.1, with which JupyterLab saves.
const jupytersFile = "testdata/nbformat.ipynb"

func expectJupytersBytes(t *testing.T, nb *Notebook) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "saved.ipynb")
	if err := nb.Save(path); err != nil {
		t.Fatal(err)
	}
	got, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	want, err := os.ReadFile(jupytersFile)
	if err != nil {
		t.Fatal(err)
	}
	if string(got) != string(want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestSaveWritesJupytersBytes(t *testing.T) {
	nb, err := Load(jupytersFile)
	if err != nil {
		t.Fatal(err)
	}
	expectJupytersBytes(t, nb)

	// These are other forms of the same notebook, as a runner or another editor leaves them.
	result := nb.Cells[1].Outputs[2].Data
	result["text/html"] = "<b>\n</b>"
	result["image/png"] = []any{"AA", "AA\n"}
	nb.Cells[1].Metadata["trusted"] = true
	nb.Cells[3] = &Cell{Type: Code, ID: "fresh", Source: "x"}
	expectJupytersBytes(t, nb)
}

func TestIntroductionSkipsWhatAPageLeavesOut(t *testing.T) {
	removed := map[string]any{"tags": []any{"remove-cell"}}
	nb := Notebook{Cells: []*Cell{
		{Type: Code, Source: "# code"},
		{Type: Markdown, Source: "# Draft", Metadata: removed},
		{Type: Markdown, Source: "<!-- note -->\n# Title <!-- note -->\n\nOne\ntwo.\n\nMore."},
	}}
	title, summary := nb.Introduction()
	if title != "Title" || summary != "One\ntwo." {
		t.Errorf("got %q and %q", title, summary)
	}
}

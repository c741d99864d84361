package runner

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
	"github.com/hotune/hotune/internal/provenance"
)

// ParseNotebook parses the code cells, numbered by their place among all cells. It
// fails at the first cell that Parse refuses.
func ParseNotebook(nb *ipynb.Notebook) ([]*Cell, error) {
	var cells []*Cell
	for i, cell := range nb.Cells {
		if cell.Type != ipynb.Code {
			continue
		}
		c, err := Parse(i+1, string(cell.Source))
		if err != nil {
			return nil, err
		}
		cells = append(cells, c)
	}
	return cells, nil
}

// Run executes every cell in a new session and replaces the notebook's outputs. It
// returns the seeds and data files that the cells used. It stops at the first cell
// that fails. It calls progress, which may be nil, after each cell.
func Run(
	ctx context.Context, nb *ipynb.Notebook, options Options, progress func(),
) ([]provenance.Entry, error) {
	if err := checkLanguage(nb); err != nil {
		return nil, err
	}
	cells, err := ParseNotebook(nb)
	if err != nil {
		return nil, err
	}
	s, err := NewSession(ctx, options)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	nb.ClearOutputs()
	for i, c := range cells {
		var out Collector
		_, err := s.Execute(ctx, c, cells[i+1:], &out)
		stored := nb.Cells[c.number-1]
		stored.Outputs = out.Outputs()
		stored.Count = []byte(strconv.Itoa(i + 1))
		if err != nil {
			return nil, fmt.Errorf("%w%s", err, lastComplaint(nb))
		}
		if progress != nil {
			progress()
		}
	}
	return s.Provenance(), nil
}

// checkLanguage refuses a notebook that says it is in another language than Go.
func checkLanguage(nb *ipynb.Notebook) error {
	spec, _ := nb.Metadata["kernelspec"].(map[string]any)
	language := spec["language"]
	if language == nil || strings.EqualFold(fmt.Sprint(language), "go") {
		return nil
	}
	return fmt.Errorf("its language is %v, not Go", language)
}

// lastComplaint returns the start of the last text on standard error. That may be
// an earlier cell's, as when the set-up cell could not find the module.
func lastComplaint(nb *ipynb.Notebook) string {
	for i, cell := range slices.Backward(nb.Cells) {
		for _, output := range slices.Backward(cell.Outputs) {
			if output.Name == "stderr" {
				text := strings.TrimSpace(string(output.Text))
				return fmt.Sprintf("\ncell %d printed:\n%.1500s", i+1, text)
			}
		}
	}
	return ""
}

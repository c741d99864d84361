package runner

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
	"github.com/hotune/hotune/internal/display"
	"github.com/hotune/hotune/internal/provenance"
)

// Collector is a Sink that keeps a cell's output as a notebook stores it.
type Collector struct {
	outputs []ipynb.Output
	texts   map[int]*strings.Builder
	shown   map[string]int
}

// Stream implements Sink.
func (c *Collector) Stream(name, text string) {
	if len(c.outputs) == 0 || c.outputs[len(c.outputs)-1].Name != name {
		if c.texts == nil {
			c.texts = map[int]*strings.Builder{}
		}
		c.texts[len(c.outputs)] = new(strings.Builder)
		c.outputs = append(c.outputs, ipynb.Output{Type: "stream", Name: name})
	}
	c.texts[len(c.outputs)-1].WriteString(text)
}

// Display implements Sink.
func (c *Collector) Display(m display.Message) {
	output := ipynb.Output{Type: "display_data", Data: ipynb.Bundle{}, Metadata: map[string]any{}}
	for mime, content := range m.Data {
		output.Data[mime] = content
	}
	if at, again := c.shown[m.ID]; again && m.ID != "" {
		c.outputs[at] = output
		return
	}
	if c.shown == nil {
		c.shown = map[string]int{}
	}
	c.shown[m.ID], c.outputs = len(c.outputs), append(c.outputs, output)
}

// Outputs returns what has been collected.
func (c *Collector) Outputs() []ipynb.Output {
	for i, text := range c.texts {
		c.outputs[i].Text = ipynb.Text(text.String())
	}
	return append([]ipynb.Output{}, c.outputs...)
}

// ParseNotebook parses the code cells, numbered by their place among all cells.
func ParseNotebook(nb *ipynb.Notebook) (cells []*Cell, err error) {
	for i, cell := range nb.Cells {
		if cell.Type == ipynb.Code {
			c, err := Parse(i+1, string(cell.Source))
			if err != nil {
				return nil, err
			}
			cells = append(cells, c)
		}
	}
	return cells, nil
}

// Run executes every cell and replaces the notebook's outputs. It stops at the first
// cell that fails. It calls progress, which may be nil, after each cell.
func Run(ctx context.Context, nb *ipynb.Notebook, options Options, progress func()) ([]provenance.Entry, error) {
	if spec, _ := nb.Metadata["kernelspec"].(map[string]any); spec["language"] != nil && !strings.EqualFold(fmt.Sprint(spec["language"]), "go") {
		return nil, fmt.Errorf("its language is %v, not Go", spec["language"])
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
		cell := nb.Cells[c.number-1]
		cell.Outputs, cell.Count = out.Outputs(), []byte(strconv.Itoa(i+1))
		if err != nil {
			return nil, fmt.Errorf("%w%s", err, lastComplaint(nb))
		}
		if progress != nil {
			progress()
		}
	}
	return s.Provenance(), nil
}

// lastComplaint returns the start of the last text on standard error. That may be
// an earlier cell's, as when the set-up cell could not find the module.
func lastComplaint(nb *ipynb.Notebook) string {
	for i, cell := range slices.Backward(nb.Cells) {
		for _, output := range slices.Backward(cell.Outputs) {
			if output.Name == "stderr" {
				return fmt.Sprintf("\ncell %d printed:\n%.1500s", i+1, strings.TrimSpace(string(output.Text)))
			}
		}
	}
	return ""
}

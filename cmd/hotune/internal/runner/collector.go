package runner

import (
	"strings"

	"github.com/hotune/hotune/cmd/hotune/internal/ipynb"
	"github.com/hotune/hotune/internal/display"
)

// Collector is a Sink that keeps a cell's output as a notebook stores it. The zero
// value is ready for use.
type Collector struct {
	outputs []ipynb.Output
	texts   map[int]*strings.Builder // the text of each stream, by its index in outputs
	shown   map[string]int           // the index in outputs of each display ID
}

// Stream implements Sink. It joins the text to the last output if that is of the
// same stream.
func (c *Collector) Stream(name, text string) {
	if c.texts == nil {
		c.texts = map[int]*strings.Builder{}
	}
	last := len(c.outputs) - 1
	if last < 0 || c.outputs[last].Name != name {
		last++
		c.texts[last] = new(strings.Builder)
		c.outputs = append(c.outputs, ipynb.Output{Type: "stream", Name: name})
	}
	c.texts[last].WriteString(text)
}

// Display implements Sink. A message with an ID replaces an earlier one with that ID.
func (c *Collector) Display(m display.Message) {
	output := ipynb.Output{Type: "display_data", Data: ipynb.Bundle{}, Metadata: map[string]any{}}
	for mime, content := range m.Data {
		output.Data[mime] = content
	}
	at, again := c.shown[m.ID]
	if again && m.ID != "" {
		c.outputs[at] = output
		return
	}
	if c.shown == nil {
		c.shown = map[string]int{}
	}
	c.shown[m.ID] = len(c.outputs)
	c.outputs = append(c.outputs, output)
}

// Outputs returns what has been collected. The result is never nil.
func (c *Collector) Outputs() []ipynb.Output {
	for i, text := range c.texts {
		c.outputs[i].Text = ipynb.Text(text.String())
	}
	return append([]ipynb.Output{}, c.outputs...)
}

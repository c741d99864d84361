// Package ipynb reads and writes Jupyter notebooks, format 4. It keeps metadata
// and attachments that it does not understand.
package ipynb

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hotune/hotune/internal/store"
)

// Notebook is a whole file. Fields are in the order in which Jupyter writes them.
type Notebook struct {
	Cells    []*Cell        `json:"cells"`
	Metadata map[string]any `json:"metadata"`
	Major    int            `json:"nbformat"`
	Minor    int            `json:"nbformat_minor"`
}

// Cell types.
const (
	Code     = "code"
	Markdown = "markdown"
)

// Cell is code, Markdown or raw text.
type Cell struct {
	Attachments map[string]Bundle `json:"attachments,omitempty"`
	Type        string            `json:"cell_type"`
	Count       json.RawMessage   `json:"execution_count,omitempty"`
	ID          string            `json:"id,omitempty"`
	Metadata    map[string]any    `json:"metadata"`
	Outputs     []Output          `json:"outputs,omitzero"`
	Source      Text              `json:"source"`
}

// Output is a stream, a display or an error.
type Output struct {
	Data      Bundle          `json:"data,omitzero"`
	ErrorName *string         `json:"ename,omitempty"`
	ErrorText *string         `json:"evalue,omitempty"`
	Count     json.RawMessage `json:"execution_count,omitempty"`
	Metadata  map[string]any  `json:"metadata,omitzero"`
	Name      string          `json:"name,omitempty"`
	Type      string          `json:"output_type"`
	Text      Text            `json:"text,omitempty"`
	Traceback []string        `json:"traceback,omitzero"`
}

// Bundle maps MIME types to content.
type Bundle map[string]any

// Get returns the content of one type as text, empty if there is none.
func (b Bundle) Get(mime string) string {
	var text strings.Builder
	switch content := b[mime].(type) {
	case string:
		return content
	case []any:
		for _, line := range content {
			fmt.Fprint(&text, line)
		}
	}
	return text.String()
}

// Text is stored as a list of lines, and read from that or from a string.
type Text string

// MarshalJSON implements json.Marshaler.
func (t Text) MarshalJSON() ([]byte, error) {
	return encode(slices.AppendSeq([]string{}, strings.Lines(string(t))))
}

// UnmarshalJSON implements json.Unmarshaler.
func (t *Text) UnmarshalJSON(data []byte) error {
	var lines []string
	if json.Unmarshal(data, &lines) != nil {
		return json.Unmarshal(data, (*string)(t))
	}
	*t = Text(strings.Join(lines, ""))
	return nil
}

func encode(v any) ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	err := encoder.Encode(v)
	return b.Bytes(), err
}

// Decode parses a notebook.
func Decode(data []byte) (*Notebook, error) {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	var nb Notebook
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err := decoder.Decode(&nb); err != nil {
		return nil, fmt.Errorf("not a notebook: %w", store.Locate(data, err))
	}
	if nb.Major != 4 {
		return nil, fmt.Errorf("its notebook format is %d, and only 4 can be read", nb.Major)
	}
	if slices.Contains(nb.Cells, nil) {
		return nil, errors.New("not a notebook: a cell is null")
	}
	if nb.Metadata == nil {
		nb.Metadata = map[string]any{}
	}
	for _, c := range nb.Cells {
		if c.Metadata == nil {
			c.Metadata = map[string]any{}
		}
	}
	return &nb, nil
}

// Load reads a notebook file.
func Load(path string) (*Notebook, error) { return store.Load(path, Decode) }

// Save writes the notebook, whole or not at all.
func (nb *Notebook) Save(path string) error {
	data, err := encode(nb)
	if err != nil {
		return err
	}
	return store.WriteFile(path, data)
}

// ClearOutputs makes the notebook look as if it had never run.
func (nb *Notebook) ClearOutputs() {
	for _, c := range nb.Cells {
		if c.Type == Code {
			c.Outputs, c.Count = []Output{}, json.RawMessage("null")
		}
	}
}

// Introduction returns the first heading and the paragraph after it.
func (nb *Notebook) Introduction() (title, summary string) {
	for _, c := range nb.Cells {
		if text, ok := strings.CutPrefix(strings.TrimSpace(string(c.Source)), "# "); ok && c.Type == Markdown {
			title, text, _ = strings.Cut(text, "\n")
			summary, _, _ = strings.Cut(strings.TrimSpace(text), "\n\n")
			return title, summary
		}
	}
	return "", ""
}

package ipynb

import (
	"bytes"
	"encoding/json"
	"maps"
	"strings"
	"unicode/utf8"

	"github.com/hotune/hotune/internal/store"
)

// Save writes the notebook, whole or not at all, with the bytes that Jupyter would write.
func (nb *Notebook) Save(path string) error {
	stored := *nb
	stored.Metadata = without(nb.Metadata, "orig_nbformat", "orig_nbformat_minor", "signature")
	stored.Cells = make([]*Cell, len(nb.Cells))
	for i, c := range nb.Cells {
		stored.Cells[i] = c.stored()
	}
	data, err := encode(stored)
	if err != nil {
		return err
	}
	return store.WriteFile(path, []byte(pythonEscapes.Replace(string(data))))
}

// pythonEscapes undoes the escapes that Go's JSON has and Python's lacks. The first pair keeps
// an escaped backslash from being read as the start of another escape.
var pythonEscapes = strings.NewReplacer(
	`\\`, `\\`,
	`\u2028`, "\u2028",
	`\u2029`, "\u2029",
	`\ufffd`, "\ufffd",
)

// without returns a copy of metadata, never nil, that lacks the keys.
func without(metadata map[string]any, keys ...string) map[string]any {
	kept := map[string]any{}
	maps.Copy(kept, metadata)
	for _, key := range keys {
		delete(kept, key)
	}
	return kept
}

// stored returns a copy of the cell with the keys that a file must have, and without the key
// "trusted", which Jupyter keeps only in memory.
func (c *Cell) stored() *Cell {
	stored := *c
	stored.Metadata = without(c.Metadata, "trusted")
	if c.Type == Code && c.Outputs == nil {
		stored.Outputs = []Output{}
	}
	if c.Type == Code && len(c.Count) == 0 {
		stored.Count = json.RawMessage("null")
	}
	return &stored
}

// MarshalJSON implements json.Marshaler. A stream keeps its key "text" even when it is empty.
func (o Output) MarshalJSON() ([]byte, error) {
	if o.Type == "stream" {
		return encode(map[string]any{"name": o.Name, "output_type": o.Type, "text": o.Text})
	}
	type fields Output // the same fields without this method
	return encode(fields(o))
}

// MarshalJSON implements json.Marshaler. Text is written as a list of lines, an image as one
// string, and JSON as it is.
func (b Bundle) MarshalJSON() ([]byte, error) {
	stored := map[string]any{}
	for mime, content := range b {
		isSource := mime == "image/svg+xml" || mime == "application/javascript"
		switch {
		case mime == "application/json" || strings.HasSuffix(mime, "+json"):
			stored[mime] = content
		case strings.HasPrefix(mime, "text/") || isSource:
			stored[mime] = Text(b.Get(mime))
		default:
			stored[mime] = b.Get(mime)
		}
	}
	return encode(stored)
}

// lineEnds are the characters at which Python's splitlines ends a line.
const lineEnds = "\n\r\v\f\x1c\x1d\x1e\u0085\u2028\u2029"

// MarshalJSON implements json.Marshaler.
func (t Text) MarshalJSON() ([]byte, error) {
	lines := []string{}
	for rest := string(t); rest != ""; {
		length := len(rest)
		if end := strings.IndexAny(rest, lineEnds); end >= 0 {
			_, size := utf8.DecodeRuneInString(rest[end:])
			if strings.HasPrefix(rest[end:], "\r\n") {
				size = 2
			}
			length = end + size
		}
		lines = append(lines, rest[:length])
		rest = rest[length:]
	}
	return encode(lines)
}

// encode returns JSON indented by one space, with <, > and & unescaped and a final newline.
func encode(v any) ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	err := encoder.Encode(v)
	return b.Bytes(), err
}

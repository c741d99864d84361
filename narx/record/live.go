package record

import (
	"bytes"
	"errors"
	"io"
	"strings"
)

// maxTitleLines is the most lines of a live stream that are searched for a first sample.
const maxTitleLines = 100

// extent is how much of a file's start is read to detect its format and layout.
type extent struct{ bytes, lines, rows int }

// fullExtent is used unless that would delay the first rows of a live stream.
var fullExtent = extent{bytes: 512, lines: previewRows, rows: previewRows}

// newLiveReader waits for a stream's first sample, and returns a reader that finds the
// layout from all that has arrived by then.
func newLiveReader(file io.Reader, name string, options Options) (*Reader, error) {
	received := make([]byte, 0, previewBytes)
	preview := fullExtent
	for len(received) < cap(received) {
		n, err := file.Read(received[len(received):cap(received)])
		received = received[:len(received)+n]
		if errors.Is(err, io.EOF) {
			file = bytes.NewReader(nil) // a terminal would wait again
			break
		}
		if err != nil {
			return nil, &Error{File: name, Err: err}
		}
		if !isPlainText(received) {
			break
		}
		if found, ok := extentWithSample(received, name, options); ok {
			preview = found
			break
		}
	}
	whole := io.MultiReader(bytes.NewReader(received), file)
	return newReader(whole, &Reader{name: name, options: options, preview: preview, live: true})
}

// isPlainText reports whether the start of a file can be cut into lines before it is decoded.
func isPlainText(head []byte) bool {
	compressed := hasPrefix(head, gzipMagic) || hasPrefix(head, zipMagic)
	return !compressed && bytes.IndexByte(head, 0) < 0
}

// extentWithSample returns the extent of the whole lines received. It reports false if
// they may all be titles or a header, so that more are needed.
func extentWithSample(received []byte, name string, options Options) (extent, bool) {
	text := received[:bytes.LastIndexAny(received, "\r\n")+1]
	options.From = 0
	options.To = 0
	trial := &Reader{name: name, options: options, preview: fullExtent, live: true}
	_, err := newReader(bytes.NewReader(text), trial)
	if err == nil {
		_, err = trial.advance()
	}
	// After a row of numbers, a failure is the stream's or the options', and waiting
	// would only delay the message.
	return trial.preview, err == nil || endsInNumbers(text) ||
		bytes.Count(text, []byte("\n")) >= maxTitleLines
}

// endsInNumbers reports whether the last line has a number and does not start with a word.
func endsInNumbers(text []byte) bool {
	text = bytes.TrimSpace(text)
	last := string(text[bytes.LastIndexAny(text, "\r\n")+1:])
	words := strings.FieldsFunc(last, mayEndCell)
	return !isComment(last) && hasNumber(words) && !startsWithWord(row{fields: words})
}

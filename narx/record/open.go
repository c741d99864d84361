package record

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"io"

	"github.com/hotune/hotune/narx/record/internal/arrays"
	"github.com/hotune/hotune/narx/record/internal/limit"
)

// The first bytes of compressed files.
const (
	gzipMagic = "\x1f\x8b"
	zipMagic  = "PK\x03\x04"
)

// bufferSize is the number of bytes that are read at a time.
const bufferSize = 1 << 16

func hasPrefix(head []byte, magic string) bool {
	return bytes.HasPrefix(head, []byte(magic))
}

// open detects a file's format from its first bytes, and sets the reader's rows or arrays. It
// warns of options that do not apply to that format.
func (r *Reader) open() error {
	buffered := bufio.NewReaderSize(r.stored, bufferSize)
	head, _ := buffered.Peek(len(gzipMagic)) // a shorter file is no gzip file
	if hasPrefix(head, gzipMagic) {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return err
		}
		buffered = bufio.NewReaderSize(unzipped, bufferSize)
	}
	head, err := buffered.Peek(r.preview.bytes)
	if err != nil && !endsPreview(err) {
		return err
	}
	r.preview.bytes = len(head)
	if err := checkSupported(head, r.name); err != nil {
		return err
	}
	if hasPrefix(head, zipMagic) || arrays.IsNPY(head) || arrays.IsMAT(head) {
		return r.openBinary(buffered)
	}
	r.warnUnused("sheet", r.options.Sheet, "the file is text, not a workbook")
	marked := encodingOfMark(head)
	if marked != "" && !isNameOf(marked, r.options.Encoding) {
		r.warnUnused("encoding", r.options.Encoding, "the file's byte-order mark says "+marked)
	}
	charset, err := encodingOf(head, r.options.Encoding)
	if err != nil {
		return err
	}
	if charset == nil {
		return r.openText(buffered)
	}
	return r.openText(charset.NewDecoder().Reader(buffered))
}

// openBinary reads a workbook, or a file of MATLAB or NumPy, into memory.
func (r *Reader) openBinary(file io.Reader) error {
	data, err := io.ReadAll(io.LimitReader(file, MaxWorkbookBytes+1))
	if err != nil {
		return err
	}
	if len(data) > MaxWorkbookBytes {
		return limit.ErrUnpacked
	}
	contents, err := arrays.Decode(data)
	if err != nil {
		return err
	}
	if contents != nil {
		return r.useArrays(contents)
	}
	r.warnUnused("delimiter", r.options.Delimiter, "the file is a workbook")
	r.warnUnused("encoding", r.options.Encoding, "the file is a workbook")
	return r.openWorkbook(data)
}

package record

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/hotune/hotune/narx/record/internal/arrays"
	"github.com/hotune/hotune/narx/record/internal/limit"
)

// The first bytes of the kinds of file that are not plain UTF-8.
const (
	gzipMark    = "\x1f\x8b"
	zipMark     = "PK\x03\x04"
	utf8Mark    = "\xef\xbb\xbf"
	utf16LEMark = "\xff\xfe"
	utf16BEMark = "\xfe\xff"
	utf32LEMark = "\xff\xfe\x00\x00"
	utf32BEMark = "\x00\x00\xfe\xff"
)

// bufferSize is the number of bytes that are read at a time.
const bufferSize = 1 << 16

func starts(head []byte, mark string) bool {
	return bytes.HasPrefix(head, []byte(mark))
}

// open tells a file's kind by its first bytes, and sets the reader's rows or arrays. It
// warns of options that mean nothing for that kind.
func (r *Reader) open() error {
	buffered := bufio.NewReaderSize(r.stored, bufferSize)
	head, _ := buffered.Peek(len(gzipMark)) // a shorter file is no gzip file
	if starts(head, gzipMark) {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return err
		}
		buffered = bufio.NewReaderSize(unzipped, bufferSize)
	}
	head, err := buffered.Peek(512)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if err := refuseForeign(head, r.name); err != nil {
		return err
	}
	if starts(head, zipMark) || arrays.IsNPY(head) || arrays.IsMAT(head) {
		return r.openBinary(buffered)
	}
	r.warnUnused("sheet", r.options.Sheet, "the file is text, not a workbook")
	marked := markedEncoding(head)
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

// warnUnused warns that an option has no effect, if it was given.
func (r *Reader) warnUnused(option, value, reason string) {
	if value == "" {
		return
	}
	r.warnf("the %s %q is not used, since %s", option, value, reason)
}

// markedEncoding returns the encoding that a byte-order mark declares, or "".
func markedEncoding(head []byte) string {
	switch {
	case starts(head, utf8Mark):
		return "utf-8"
	case starts(head, utf32LEMark):
		return "utf-32le"
	case starts(head, utf32BEMark):
		return "utf-32be"
	case starts(head, utf16LEMark):
		return "utf-16le"
	case starts(head, utf16BEMark):
		return "utf-16be"
	}
	return ""
}

// isNameOf reports whether name spells the marked encoding, with or without its
// byte order. Python calls UTF-8 with a mark "utf-8-sig".
func isNameOf(marked, name string) bool {
	separators := strings.NewReplacer("-", "", "_", "", " ", "")
	marked = separators.Replace(marked)
	name = separators.Replace(strings.ToLower(name))
	name = strings.TrimSuffix(name, "sig")
	return marked == name || marked == name+"le" || marked == name+"be"
}

// encodingOf returns nil for bytes that need no decoding. Digits and separators
// are ASCII in UTF-8 and in every code page, so there only the header's names
// depend on the encoding.
func encodingOf(head []byte, name string) (encoding.Encoding, error) {
	var zeros [2]int // at even and at odd offsets
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch markedEncoding(head) {
	case "utf-8":
		return nil, nil
	case "utf-32le", "utf-32be":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), nil
	case "utf-16le", "utf-16be":
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nil
	}
	switch {
	case name != "":
		charset, err := htmlindex.Get(name)
		if err != nil {
			return nil, fmt.Errorf("unknown encoding %q", name)
		}
		return charset, nil
	case zeros[1] > len(head)/4 && zeros[0] <= len(head)/16:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), nil
	case zeros[0] > len(head)/4 && zeros[1] <= len(head)/16:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), nil
	case zeros[0]+zeros[1] > 0:
		return nil, errors.New("it is a binary file, not text, .xlsx, .mat, .npy or .npz")
	}
	return nil, nil
}

package record

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// open tells a file's kind by its first bytes and returns its rows.
func open(file io.Reader, options Options) (source, delimiter, error) {
	buffered := bufio.NewReaderSize(file, 1<<16)
	if head, _ := buffered.Peek(2); bytes.Equal(head, []byte{0x1f, 0x8b}) {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, 0, err
		}
		buffered = bufio.NewReaderSize(unzipped, 1<<16)
	}
	head, err := buffered.Peek(512)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, 0, err
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		rows, err := openWorkbook(buffered, options.Sheet)
		return rows, cells, err
	case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
		return nil, 0, errors.New("it is an .xls or password-protected workbook: save it as .xlsx or .csv")
	}
	charset, err := encodingOf(head, options.Encoding)
	if err != nil {
		return nil, 0, err
	}
	if charset == nil {
		return openText(buffered, options)
	}
	return openText(charset.NewDecoder().Reader(buffered), options)
}

// encodingOf returns nil for bytes that need no decoding. Digits and separators
// are ASCII in UTF-8 and in every code page, so there only the header's names
// depend on the encoding.
func encodingOf(head []byte, name string) (encoding.Encoding, error) {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	var zeros [2]int // at even and at odd offsets
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case starts("\xef\xbb\xbf"):
		return nil, nil
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), nil
	case starts("\xff\xfe"), starts("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nil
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
		return nil, errors.New("it is a binary file, not text or .xlsx")
	}
	return nil, nil
}

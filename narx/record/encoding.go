package record

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// The byte-order marks.
const (
	utf8Mark    = "\xef\xbb\xbf"
	utf16LEMark = "\xff\xfe"
	utf16BEMark = "\xfe\xff"
	utf32LEMark = "\xff\xfe\x00\x00"
	utf32BEMark = "\x00\x00\xfe\xff"
)

// encodingOfMark returns the encoding that a byte-order mark declares, or "".
func encodingOfMark(head []byte) string {
	switch {
	case hasPrefix(head, utf8Mark):
		return "utf-8"
	case hasPrefix(head, utf32LEMark):
		return "utf-32le"
	case hasPrefix(head, utf32BEMark):
		return "utf-32be"
	case hasPrefix(head, utf16LEMark):
		return "utf-16le"
	case hasPrefix(head, utf16BEMark):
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

// encodingOf returns the encoding of a file that starts with head: that of its byte-order
// mark, else the named one, else UTF-16 if every other byte is zero. Otherwise it returns
// nil, for no decoding: digits and separators are ASCII in UTF-8 and in every code page,
// so only the header's names depend on which of those it is.
func encodingOf(head []byte, name string) (encoding.Encoding, error) {
	var zeros [2]int // at even and at odd offsets
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch encodingOfMark(head) {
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

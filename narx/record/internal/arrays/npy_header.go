package arrays

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/hotune/hotune/narx/record/internal/limit"
	"github.com/hotune/hotune/narx/record/internal/timing"
)

// An .npy file is npyMagic, two bytes of version, the length of the header, the header,
// and the elements. The header is a Python dictionary with three keys, such as
//
//	{'descr': '<f8', 'fortran_order': False, 'shape': (100, 2), }
const npyMagic = "\x93NUMPY"

var (
	npyDescr = regexp.MustCompile(`'descr': *('[^']*'|\[.*\])`)
	npyOrder = regexp.MustCompile(`'fortran_order': *(True|False)`)
	npyShape = regexp.MustCompile(`'shape': *\(([\d, ]*)\)`)

	npyType  = regexp.MustCompile(`^([<>|=]?)([a-zA-Z])(\d{0,6})(?:\[(\w+)\])?$`)
	npyField = regexp.MustCompile(`\('([^']*)', '([^']*)'\)`)
)

// npyHeader describes an array.
type npyHeader struct {
	description string // of the elements' type, as Python writes it
	columnMajor bool
	shape       []int
}

// IsNPY reports whether head is the start of an .npy file.
func IsNPY(head []byte) bool { return bytes.HasPrefix(head, []byte(npyMagic)) }

// splitNPY returns a file's header and the bytes of its elements.
func splitNPY(data []byte) (header npyHeader, body []byte, err error) {
	const (
		versionAt = len(npyMagic)
		lengthAt  = versionAt + 2
	)
	if !IsNPY(data) || len(data) < lengthAt+4 {
		return npyHeader{}, nil, errDamaged
	}
	var start, end int64
	switch version := data[versionAt]; version {
	case 1:
		start = int64(lengthAt + 2)
		end = start + int64(binary.LittleEndian.Uint16(data[lengthAt:]))
	case 2, 3: // 3 differs only in that its header is UTF-8
		start = int64(lengthAt + 4)
		end = start + int64(binary.LittleEndian.Uint32(data[lengthAt:]))
	default:
		return npyHeader{}, nil, fmt.Errorf("%w: .npy version %d is unknown", errDamaged, version)
	}
	if end > int64(min(len(data), limit.LineBytes)) {
		return npyHeader{}, nil, errDamaged
	}
	header, err = parseNPYHeader(string(data[start:end]))
	return header, data[end:], err
}

func parseNPYHeader(text string) (npyHeader, error) {
	description := npyDescr.FindStringSubmatch(text)
	order := npyOrder.FindStringSubmatch(text)
	shape := npyShape.FindStringSubmatch(text)
	if description == nil || order == nil || shape == nil {
		return npyHeader{}, errDamaged
	}
	header := npyHeader{description: description[1], columnMajor: order[1] == "True"}
	for word := range strings.FieldsSeq(strings.ReplaceAll(shape[1], ",", " ")) {
		size, err := strconv.Atoi(word)
		if err != nil {
			return npyHeader{}, errDamaged
		}
		header.shape = append(header.shape, size)
	}
	return header, nil
}

// npyFields returns the names and types in a header's description. A plain array has one
// field, without a name. It reports false for a description of any other form.
func npyFields(description string) ([]Signal, bool) {
	if !strings.HasPrefix(description, "[") {
		description = "[('', " + description + ")]"
	}
	rest := npyField.ReplaceAllString(description, "")
	if strings.Trim(rest, "[], ") != "" {
		return nil, false
	}
	var fields []Signal
	for _, field := range npyField.FindAllStringSubmatch(description, -1) {
		parts := npyType.FindStringSubmatch(field[2])
		if parts == nil {
			return nil, false
		}
		stored := numberType{kind: parts[2][0], order: binary.LittleEndian}
		stored.size, _ = strconv.Atoi(parts[3]) // an object has no size
		if parts[1] == ">" {
			stored.order = binary.BigEndian
		}
		switch stored.kind {
		case 'b':
			stored.kind = 'u'
		case 'U':
			stored.size *= 4
		case 'M', 'm':
			stored.kind = 'M'
			if parts[4] != "M" { // months have no one length
				stored.unit = timing.SecondsIn(parts[4])
			}
		}
		fields = append(fields, Signal{numberType: stored, Name: field[1]})
	}
	return fields, true
}

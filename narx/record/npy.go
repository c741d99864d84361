package record

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npy"
)

var (
	npyType  = regexp.MustCompile(`^([<>|=]?)([a-zA-Z])(\d{0,6})(?:\[(\w+)\])?$`)
	npyField = regexp.MustCompile(`\('([^']*)', '([^']*)'\)`)
)

// isNPZ reports whether data is a zip file that starts with an array.
func isNPZ(data []byte) bool {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	return err == nil && len(archive.File) > 0 && strings.HasSuffix(archive.File[0].Name, ".npy")
}

// addNPZ adds the arrays of a file for which isNPZ holds.
func (v *variables) addNPZ(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return err
	}
	for _, member := range archive.File {
		name, isArray := strings.CutSuffix(member.Name, ".npy")
		if !isArray {
			continue
		}
		stream, err := member.Open()
		if err != nil {
			return fmt.Errorf("%w: %w", errDamaged, err)
		}
		packed := min(member.CompressedSize64, uint64(len(data)))
		contents, err := v.unpack(stream, member.UncompressedSize64, packed)
		stream.Close()
		if err == nil {
			err = v.addNPY(name, contents)
		}
		if err != nil {
			return fmt.Errorf("array %.40q: %w", name, err)
		}
	}
	return nil
}

// splitNPY returns a file's header and the bytes of its array. npyio trusts the header's
// stated length and panics on a malformed one, so both are guarded against here.
func splitNPY(data []byte) (header npy.Header, body []byte, err error) {
	const versionAt, lengthAt = 6, 8
	if len(data) < lengthAt+4 {
		return npy.Header{}, nil, errDamaged
	}
	end := lengthAt + 2 + uint64(binary.LittleEndian.Uint16(data[lengthAt:]))
	if data[versionAt] > 1 {
		end = lengthAt + 4 + uint64(binary.LittleEndian.Uint32(data[lengthAt:]))
	}
	if end > min(uint64(len(data)), MaxLineBytes) {
		return npy.Header{}, nil, errDamaged
	}
	head := slices.Clone(data[:end])
	if head[versionAt] == 3 { // this differs from 2 only in being UTF-8
		head[versionAt] = 2
	}
	defer func() {
		if recover() != nil {
			err = errDamaged
		}
	}()
	reader, err := npy.NewReader(bytes.NewReader(head))
	if err != nil {
		return npy.Header{}, nil, fmt.Errorf("%w: %w", errDamaged, err)
	}
	return reader.Header, data[end:], nil
}

// addNPY adds an array, or each field of a structured one as name.field.
func (v *variables) addNPY(name string, data []byte) error {
	header, body, err := splitNPY(data)
	if err != nil {
		return err
	}
	fields, simple := npyFields(header.Descr.Type)
	if !simple {
		v.refuse(name, "structured, with fields that are not single values")
		return nil
	}
	stride := 0
	for _, field := range fields {
		if field.kind == 'O' {
			v.refuse(name, "pickled Python objects, which are never loaded; save it as floats")
			return nil
		}
		stride += field.size
	}
	offset := 0
	for _, field := range fields {
		field.name = strings.Trim(name+"."+field.name, ".")
		field.data = body[min(offset, len(body)):]
		field.stride = stride
		offset += field.size
		switch {
		case field.kind == 'V': // padding
		case field.kind == 'c':
			v.refuse(field.name, "complex; save its real and imaginary parts")
		case field.kind == 'S' || field.kind == 'U':
			v.refuse(field.name, "text")
		case !field.isDecodable():
			v.refuse(field.name, "of an unusual type; save it as float64")
		default:
			if err := v.add(field, header.Descr.Shape, header.Descr.Fortran); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t numberType) isDecodable() bool {
	switch t.kind {
	case 'i', 'u':
		return t.size == 1 || t.size == 2 || t.size == 4 || t.size == 8
	case 'f':
		return t.size == 2 || t.size == 4 || t.size == 8
	}
	return t.kind == 'M' && t.size == 8 && t.tick > 0
}

// npyFields returns the names and types in a header's description. A plain array has one
// field, without a name. It reports false for a description of any other form.
func npyFields(description string) ([]array, bool) {
	if !strings.HasPrefix(description, "[") {
		description = "[('', " + description + ")]"
	}
	rest := npyField.ReplaceAllString(description, "")
	if strings.Trim(rest, "[], ") != "" {
		return nil, false
	}
	var fields []array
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
				stored.tick = secondsIn(parts[4])
			}
		}
		fields = append(fields, array{numberType: stored, name: field[1]})
	}
	return fields, true
}

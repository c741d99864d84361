package arrays

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
)

// isNPZ reports whether data is a zip file that starts with an array.
func isNPZ(data []byte) bool {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	return err == nil && len(archive.File) > 0 && strings.HasSuffix(archive.File[0].Name, ".npy")
}

// addNPZ adds the arrays of a file for which isNPZ holds.
func (f *File) addNPZ(data []byte) error {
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
		contents, err := f.unpack(stream, member.UncompressedSize64, packed)
		stream.Close()
		if err == nil {
			err = f.addNPY(name, contents)
		}
		if err != nil {
			return fmt.Errorf("array %.40q: %w", name, err)
		}
	}
	return nil
}

// addNPY adds an array, or each field of a structured one as name.field.
func (f *File) addNPY(name string, data []byte) error {
	header, body, err := splitNPY(data)
	if err != nil {
		return err
	}
	fields, simple := npyFields(header.description)
	if !simple {
		f.markUnusable(name, "structured, with fields that are not single values")
		return nil
	}
	stride := 0
	for _, field := range fields {
		if field.kind == 'O' {
			f.markUnusable(name,
				"pickled Python objects, which are never loaded; save it as floats")
			return nil
		}
		stride += field.size
	}
	offset := 0
	for _, field := range fields {
		field.Name = strings.Trim(name+"."+field.Name, ".")
		field.data = body[min(offset, len(body)):]
		field.stride = stride
		offset += field.size
		switch {
		case field.kind == 'V': // padding
		case field.kind == 'c':
			f.markUnusable(field.Name, "complex; save its real and imaginary parts")
		case field.kind == 'S' || field.kind == 'U':
			f.markUnusable(field.Name, "text")
		case !field.isDecodable():
			f.markUnusable(field.Name, "of an unusual type; save it as float64")
		default:
			if err := f.add(field, header.shape, header.columnMajor); err != nil {
				return err
			}
		}
	}
	return nil
}

package arrays

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
)

// A MAT-file of versions 5 to 7 is a header and then elements, each a type, a size and
// data. A variable is an element that holds further elements.
const (
	matHeaderBytes = 128
	matTagBytes    = 8
	matMaxDepth    = 16  // of structs within structs
	matMaxName     = 256 // bytes; MATLAB allows 63

	matMatrix     = 14
	matCompressed = 15

	matStructClass = 2
	matFirstNumber = 6 // the classes of numbers run from double to uint64
	matLastNumber  = 15
	matOpaqueClass = 17
	matComplexFlag = 0x0800
)

// matNumbers are the types of element that hold numbers.
var matNumbers = map[uint32]numberType{
	1:  {kind: 'i', size: 1},
	2:  {kind: 'u', size: 1},
	3:  {kind: 'i', size: 2},
	4:  {kind: 'u', size: 2},
	5:  {kind: 'i', size: 4},
	6:  {kind: 'u', size: 4},
	7:  {kind: 'f', size: 4},
	9:  {kind: 'f', size: 8},
	12: {kind: 'i', size: 8},
	13: {kind: 'u', size: 8},
}

// describeMATClass says what a variable is that holds no plain numbers.
func describeMATClass(class uint32) string {
	switch class {
	case 1:
		return "a cell array; save its contents as variables"
	case matStructClass:
		return "an array of structs; save the fields of one as variables"
	case 4:
		return "text"
	case 5:
		return "sparse; save full(…) of it"
	}
	return "an object, such as a table, timeseries or iddata; save its signals as plain vectors"
}

// matVersion returns the end of the header: the version, and a mark of the byte order.
func matVersion(head []byte) string {
	if len(head) < matHeaderBytes {
		return ""
	}
	return string(head[matHeaderBytes-4 : matHeaderBytes])
}

// IsMAT reports whether head is the start of a MAT-file of versions 5 to 7.
func IsMAT(head []byte) bool {
	return matVersion(head) == "\x00\x01IM" || matVersion(head) == "\x01\x00MI"
}

// IsMAT73 reports whether head is the start of a MAT-file of version 7.3, which is HDF5
// and is not decoded.
func IsMAT73(head []byte) bool {
	return bytes.HasPrefix(head, []byte("MATLAB 7.3")) || matVersion(head) == "\x00\x02IM"
}

// matElements is a sequence of elements.
type matElements struct {
	order binary.ByteOrder
	data  []byte
}

// next removes the first element, and returns its type and contents.
func (e *matElements) next() (uint32, matElements, error) {
	if len(e.data) < matTagBytes {
		return 0, matElements{}, errDamaged
	}
	kind := e.order.Uint32(e.data)
	size := uint64(e.order.Uint32(e.data[4:]))
	body := e.data[matTagBytes:]
	padded := (size + 7) / 8 * 8
	if kind == matCompressed {
		padded = size
	}
	if kind>>16 != 0 { // a small element has its size beside its type, and its data in the tag
		size = uint64(kind >> 16)
		kind &= 0xffff
		body = e.data[4:matTagBytes]
		padded = 0
	}
	if size > uint64(len(body)) {
		return 0, matElements{}, errDamaged
	}
	e.data = e.data[min(matTagBytes+padded, uint64(len(e.data))):]
	return kind, matElements{order: e.order, data: body[:size]}, nil
}

// integers removes an element of 32-bit integers, which must have at least one.
func (e *matElements) integers() ([]int, error) {
	const maxDimensions = 64
	_, element, err := e.next()
	if err != nil || len(element.data) < 4 || len(element.data) > 4*maxDimensions {
		return nil, errDamaged
	}
	values := make([]int, len(element.data)/4)
	for i := range values {
		values[i] = int(int32(e.order.Uint32(element.data[4*i:])))
	}
	return values, nil
}

// addMAT adds the variables of a file for which IsMAT holds.
func (f *File) addMAT(data []byte) error {
	file := matElements{order: binary.LittleEndian, data: data[matHeaderBytes:]}
	if data[matHeaderBytes-1] == 'I' {
		file.order = binary.BigEndian
	}
	for len(file.data) > 0 {
		kind, element, err := file.next()
		if err == nil && kind == matCompressed {
			kind, element, err = f.inflateMAT(element)
		}
		if err != nil {
			return err
		}
		if kind != matMatrix {
			return errDamaged
		}
		if err := f.addMATVariable(element, "", 0); err != nil {
			return err
		}
	}
	return nil
}

// inflateMAT returns the type and contents of the element within a compressed one.
func (f *File) inflateMAT(packed matElements) (uint32, matElements, error) {
	stream, err := zlib.NewReader(bytes.NewReader(packed.data))
	if err != nil {
		return 0, matElements{}, errDamaged
	}
	tag := make([]byte, matTagBytes)
	if _, err := io.ReadFull(stream, tag); err != nil {
		return 0, matElements{}, errDamaged
	}
	size := uint64(packed.order.Uint32(tag[4:]))
	data, err := f.unpack(stream, size, uint64(len(packed.data)))
	return packed.order.Uint32(tag), matElements{order: packed.order, data: data}, err
}

// addMATVariable adds a variable. A field of a struct stores no name, so it is given.
func (f *File) addMATVariable(parts matElements, name string, depth int) error {
	if len(parts.data) == 0 {
		f.markUnusable(name, "empty")
		return nil
	}
	flags, err := parts.integers()
	if err != nil {
		return err
	}
	class := uint32(flags[0] & 0xff)
	var shape []int
	if class != matOpaqueClass {
		shape, err = parts.integers()
		if err != nil {
			return err
		}
	}
	_, ownName, err := parts.next()
	if err != nil || len(ownName.data) > matMaxName {
		return errDamaged
	}
	if depth == 0 {
		name = string(ownName.data)
	}
	count, err := countElements(shape)
	switch {
	case name == "": // MATLAB keeps the data of objects in a nameless variable
	case class == matStructClass && err == nil && count == 1:
		return f.addMATFields(parts, name, depth)
	case class < matFirstNumber || class > matLastNumber:
		f.markUnusable(name, describeMATClass(class))
	case flags[0]&matComplexFlag != 0:
		f.markUnusable(name, "complex; save real(…) and imag(…) of it")
	default:
		return f.addMATNumbers(parts, name, shape)
	}
	return nil
}

// addMATNumbers adds an array. MATLAB may store it in a smaller type than its class.
func (f *File) addMATNumbers(parts matElements, name string, shape []int) error {
	kind, numbers, err := parts.next()
	stored, known := matNumbers[kind]
	if err != nil || !known {
		return errDamaged
	}
	stored.order = parts.order
	whole := Signal{numberType: stored, Name: name, data: numbers.data, stride: stored.size}
	return f.add(whole, shape, true)
}

// addMATFields adds the fields of a struct, as name.field.
func (f *File) addMATFields(parts matElements, name string, depth int) error {
	if depth == matMaxDepth {
		f.markUnusable(name, fmt.Sprintf("a struct within %d others", depth))
		return nil
	}
	widths, err := parts.integers()
	if err != nil {
		return err
	}
	width := widths[0]
	_, names, err := parts.next()
	if err != nil || width < 0 || width > matMaxName {
		return errDamaged
	}
	for start := 0; width > 0 && start+width <= len(names.data); start += width {
		field, _, _ := bytes.Cut(names.data[start:start+width], []byte{0})
		kind, value, err := parts.next()
		if err != nil || kind != matMatrix {
			return errDamaged
		}
		if err := f.addMATVariable(value, name+"."+string(field), depth+1); err != nil {
			return err
		}
	}
	return nil
}

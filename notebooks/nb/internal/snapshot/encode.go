// Package snapshot turns a Go value into bytes and back, exactly: with unexported
// fields, every bit of a float, nil apart from empty, and shared or cyclic pointers.
// Slices and maps that shared their memory come back as separate copies.
//
// The bytes do not describe the type, so they can only be read by a program in which
// it is declared the same way.
package snapshot

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"
	"unsafe"
)

// maxDepth ends the descent into a slice or map that contains itself.
const maxDepth = 100_000

var timeType = reflect.TypeFor[time.Time]()

// Encode returns the bytes of the value that pointer points to, and the types that
// it met inside interfaces. Equal values give equal bytes. It fails if the value
// holds a function, a channel or an unsafe pointer that is not nil.
func Encode(pointer any) (data []byte, dynamic []reflect.Type, err error) {
	e := newEncoder(0)
	err = e.value(reflect.ValueOf(pointer).Elem())
	return e.data, e.dynamic, err
}

// target identifies what a pointer points to. A struct and its first field have the
// same address.
type target struct {
	address unsafe.Pointer
	kind    reflect.Type
}

type encoder struct {
	data    []byte
	dynamic []reflect.Type
	numbers map[target]int // counted from 1, in the order met
	depth   int
}

func newEncoder(depth int) *encoder { return &encoder{numbers: map[target]int{}, depth: depth} }

// settable returns an addressable value in a form that can be read and set even if
// it is an unexported field.
func settable(v reflect.Value) reflect.Value {
	return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
}

// addressable returns a copy of v that has an address.
func addressable(v reflect.Value) reflect.Value {
	duplicate := reflect.New(v.Type()).Elem()
	duplicate.Set(v)
	return duplicate
}

// isScalar reports whether t is a boolean or a number, whose memory is its value.
func isScalar(t reflect.Type) bool {
	return reflect.Bool <= t.Kind() && t.Kind() <= reflect.Complex128
}

// memory returns the bytes of count scalars, of which v is the first.
func memory(v reflect.Value, count int) []byte {
	return unsafe.Slice((*byte)(v.Addr().UnsafePointer()), count*int(v.Type().Size()))
}

func (e *encoder) number(n int) { e.data = binary.AppendUvarint(e.data, uint64(n)) }

func (e *encoder) text(s string) {
	e.number(len(s))
	e.data = append(e.data, s...)
}

// value appends v, which must be addressable. Whatever can be nil starts with a
// number that is 0 for nil.
func (e *encoder) value(v reflect.Value) error {
	e.depth++
	defer func() { e.depth-- }()
	if e.depth > maxDepth {
		return errors.New("it contains itself")
	}
	if isScalar(v.Type()) {
		e.data = append(e.data, memory(v, 1)...)
		return nil
	}
	switch v.Kind() {
	case reflect.String:
		e.text(v.String())
		return nil
	case reflect.Array:
		return e.elements(v)
	case reflect.Struct:
		return e.fields(v)
	}
	if v.IsNil() {
		e.number(0)
		return nil
	}
	switch v.Kind() {
	case reflect.Slice:
		e.number(1 + v.Len())
		return e.elements(v)
	case reflect.Map:
		return e.entries(v)
	case reflect.Pointer:
		return e.pointer(v)
	case reflect.Interface:
		return e.boxed(v.Elem())
	}
	return fmt.Errorf("it holds a %v", v.Type())
}

// boxed appends the content of an interface, after the name of its type.
func (e *encoder) boxed(content reflect.Value) error {
	if !slices.Contains(e.dynamic, content.Type()) {
		e.dynamic = append(e.dynamic, content.Type())
	}
	e.number(1)
	e.text(content.Type().String())
	return e.value(addressable(content))
}

func (e *encoder) elements(v reflect.Value) error {
	if v.Len() > 0 && isScalar(v.Type().Elem()) {
		e.data = append(e.data, memory(v.Index(0), v.Len())...)
		return nil
	}
	for i := range v.Len() {
		if err := e.value(v.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func (e *encoder) fields(v reflect.Value) error {
	if v.Type() == timeType {
		return e.time(v.Interface().(time.Time))
	}
	for i := range v.NumField() {
		if err := e.value(settable(v.Field(i))); err != nil {
			return err
		}
	}
	return nil
}

// time appends the instant and its zone's name. A copy of a zone would not do, since
// the time package knows UTC and the local zone by their addresses.
func (e *encoder) time(t time.Time) error {
	instant, err := t.MarshalBinary()
	e.text(string(instant))
	e.text(t.Location().String())
	return err
}

// pointer appends the number of v's target, and the target itself the first time.
func (e *encoder) pointer(v reflect.Value) error {
	key := target{address: v.UnsafePointer(), kind: v.Type().Elem()}
	if number, met := e.numbers[key]; met {
		e.number(number)
		return nil
	}
	e.numbers[key] = len(e.numbers) + 1
	e.number(len(e.numbers))
	return e.value(v.Elem())
}

// entries appends a map in the order of its keys' bytes.
func (e *encoder) entries(v reflect.Value) error {
	type entry struct {
		order      []byte
		key, value reflect.Value
	}
	var entries []entry
	for key, value := range v.Seq2() {
		key = addressable(key)
		alone := newEncoder(e.depth)
		if err := alone.value(key); err != nil {
			return err
		}
		entries = append(entries, entry{order: alone.data, key: key, value: addressable(value)})
	}
	slices.SortFunc(entries, func(a, b entry) int { return bytes.Compare(a.order, b.order) })
	e.number(1 + len(entries))
	for _, entry := range entries {
		if err := e.value(entry.key); err != nil {
			return err
		}
		if err := e.value(entry.value); err != nil {
			return err
		}
	}
	return nil
}

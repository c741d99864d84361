package snapshot

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"time"

	"github.com/hotune/hotune/ht"
)

// boxable has a value of each type that Decode can put in an interface. Go has no
// way to find any other type by its name.
var boxable = []any{
	false, "", 0, int64(0), uint64(0), 0.0, 0i,
	[]string{}, []int{}, []float64{}, [][]float64{}, []any{}, map[string]any{},
	&ht.HB{}, &ht.NA{}, &ht.NGD{}, &ht.RLS{}, &ht.OneLine{},
	&ht.NLMS{}, &ht.AP{}, &ht.Kalman{},
}

// Decode sets the zero value that pointer points to from data. It fails if an
// interface held anything but a basic number, text, a plain list of them or an
// update law of package ht. It may panic unless Encode made data from a value of the
// same type.
func Decode(data []byte, pointer any) error {
	d := decoder{data: data}
	return d.value(reflect.ValueOf(pointer).Elem())
}

// decoder has a method for each of encoder's, which reads what that one wrote.
type decoder struct {
	data     []byte // what is left
	pointers []reflect.Value
}

func (d *decoder) take(count int) []byte {
	taken := d.data[:count]
	d.data = d.data[count:]
	return taken
}

func (d *decoder) number() int {
	n, size := binary.Uvarint(d.data)
	d.take(size)
	return int(n)
}

func (d *decoder) text() string { return string(d.take(d.number())) }

func (d *decoder) fill(memory []byte) { copy(memory, d.take(len(memory))) }

func (d *decoder) value(v reflect.Value) error {
	if isScalar(v.Type()) {
		d.fill(memory(v, 1))
		return nil
	}
	switch v.Kind() {
	case reflect.String:
		v.SetString(d.text())
		return nil
	case reflect.Array:
		return d.elements(v)
	case reflect.Struct:
		return d.fields(v)
	}
	number := d.number()
	if number == 0 {
		return nil
	}
	switch v.Kind() {
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), number-1, number-1))
		return d.elements(v)
	case reflect.Map:
		return d.entries(v, number-1)
	case reflect.Pointer:
		return d.pointer(v, number)
	}
	return d.boxed(v)
}

func (d *decoder) boxed(v reflect.Value) error {
	name := d.text()
	for _, sample := range boxable {
		t := reflect.TypeOf(sample)
		if t.String() == name {
			content := reflect.New(t).Elem()
			err := d.value(content)
			v.Set(content)
			return err
		}
	}
	return fmt.Errorf("it holds a %s inside the interface %v", name, v.Type())
}

func (d *decoder) elements(v reflect.Value) error {
	if v.Len() > 0 && isScalar(v.Type().Elem()) {
		d.fill(memory(v.Index(0), v.Len()))
		return nil
	}
	for i := range v.Len() {
		if err := d.value(v.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) fields(v reflect.Value) error {
	if v.Type() == timeType {
		return d.time(v.Addr().Interface().(*time.Time))
	}
	for i := range v.NumField() {
		if err := d.value(settable(v.Field(i))); err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) time(t *time.Time) error {
	if err := t.UnmarshalBinary([]byte(d.text())); err != nil {
		return err
	}
	name := d.text()
	_, offset := t.Zone()
	zone, err := time.LoadLocation(name)
	if err == nil && name != "" {
		_, zoneOffset := t.In(zone).Zone()
		if zoneOffset == offset {
			*t = t.In(zone)
			return nil
		}
	}
	*t = t.In(time.FixedZone(name, offset))
	return nil
}

func (d *decoder) pointer(v reflect.Value, number int) error {
	if number <= len(d.pointers) {
		v.Set(d.pointers[number-1])
		return nil
	}
	fresh := reflect.New(v.Type().Elem())
	d.pointers = append(d.pointers, fresh)
	v.Set(fresh)
	return d.value(fresh.Elem())
}

func (d *decoder) entries(v reflect.Value, count int) error {
	v.Set(reflect.MakeMapWithSize(v.Type(), count))
	for range count {
		key := reflect.New(v.Type().Key()).Elem()
		if err := d.value(key); err != nil {
			return err
		}
		value := reflect.New(v.Type().Elem()).Elem()
		if err := d.value(value); err != nil {
			return err
		}
		v.SetMapIndex(key, value)
	}
	return nil
}

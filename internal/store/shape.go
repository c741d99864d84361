package store

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// shapeChecker compares valid JSON with the Go type that it is to fill. A place is
// the path from the top of the document to a value, such as equations[0].theta[2].
type shapeChecker struct {
	unknown []string // the places of the unknown keys that are not comments
}

// value checks one value and everything inside it.
func (c *shapeChecker) value(place string, raw json.RawMessage, t reflect.Type) error {
	if t == reflect.TypeFor[json.RawMessage]() {
		return nil // it is checked when it is decoded
	}
	if string(raw) == "null" {
		if t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
			return nil // this is how encoding/json writes nil
		}
		return wrongType(place, "null", t)
	}
	switch t.Kind() {
	case reflect.Pointer:
		return c.value(place, raw, t.Elem())
	case reflect.Slice:
		return c.list(place, raw, t)
	case reflect.Struct:
		return c.object(place, raw, t)
	}
	target := reflect.New(t).Interface()
	if json.Unmarshal(raw, target) != nil {
		return wrongType(place, describe(raw), t)
	}
	return nil
}

func (c *shapeChecker) list(place string, raw json.RawMessage, t reflect.Type) error {
	var elements []json.RawMessage
	if json.Unmarshal(raw, &elements) != nil {
		return wrongType(place, describe(raw), t)
	}
	for i, element := range elements {
		if err := c.value(fmt.Sprintf("%s[%d]", place, i), element, t.Elem()); err != nil {
			return err
		}
	}
	return nil
}

func (c *shapeChecker) object(place string, raw json.RawMessage, t reflect.Type) error {
	if raw[0] != '{' {
		return wrongType(place, describe(raw), t)
	}
	members, err := membersOf(raw)
	if err != nil {
		return err
	}
	var absent []field
	for _, f := range fieldsOf(t) {
		var given []member
		given, members = takeMembers(members, f.key)
		if len(given) == 0 {
			absent = append(absent, f)
			continue
		}
		for _, again := range given[1:] {
			if !bytes.Equal(again.value, given[0].value) {
				return fmt.Errorf("%s is given twice; keep one", join(place, f.key))
			}
		}
		if err := c.value(join(place, f.key), given[0].value, f.valueType); err != nil {
			return err
		}
	}
	if err := c.unknownMembers(place, members, absent); err != nil {
		return err
	}
	for _, f := range absent {
		if !f.optional {
			return fmt.Errorf("%s is missing", join(place, f.key))
		}
	}
	return nil
}

// unknownMembers fails if a member that matches no field was meant for one of the
// absent fields. It records the others, unless they are comments: those with
// text as their value, or with a key that starts with _, #, / or $.
func (c *shapeChecker) unknownMembers(place string, members []member, absent []field) error {
	for _, m := range members {
		if strings.IndexAny(m.key, "_#/$") == 0 {
			continue // the usual ways to mark a comment, or to switch a key off
		}
		for _, f := range absent {
			if m.couldFill(f) && misspells(m.key, f.key) {
				return fmt.Errorf("unknown key %q: did you mean %q?", join(place, m.key), f.key)
			}
		}
		if !m.isText() {
			c.unknown = append(c.unknown, join(place, m.key))
		}
	}
	return nil
}

// member is a key of a JSON object with its value.
type member struct {
	key   string
	value json.RawMessage
}

func (m member) isText() bool { return m.value[0] == '"' }

// couldFill reports whether the member's value may have been meant for f. Comments are
// text or objects, so these count only where f is of the same kind: "meta": {…} is not
// a misspelling of "beta".
func (m member) couldFill(f field) bool {
	t := f.valueType
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch m.value[0] {
	case '"':
		return t.Kind() == reflect.String
	case '{':
		return t.Kind() == reflect.Struct
	}
	return true
}

// membersOf returns an object's members in order, with any that are repeated.
func membersOf(object json.RawMessage) ([]member, error) {
	decoder := json.NewDecoder(bytes.NewReader(object))
	if _, err := decoder.Token(); err != nil { // the opening brace
		return nil, err
	}
	var members []member
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		m := member{key: fmt.Sprint(key)}
		if err := decoder.Decode(&m.value); err != nil {
			return nil, err
		}
		members = append(members, m)
	}
	return members, nil
}

// takeMembers separates the members with a key from the rest. Like encoding/json,
// it ignores letter case.
func takeMembers(members []member, key string) (taken, rest []member) {
	for _, m := range members {
		if strings.EqualFold(m.key, key) {
			taken = append(taken, m)
		} else {
			rest = append(rest, m)
		}
	}
	return taken, rest
}

// field is a key that a struct takes.
type field struct {
	key       string
	valueType reflect.Type
	optional  bool
}

// fieldsOf returns the keys of a struct, with those of the structs that it embeds.
func fieldsOf(t reflect.Type) []field {
	var fields []field
	for f := range t.Fields() {
		tag := strings.Split(f.Tag.Get("json"), ",")
		key := tag[0]
		if key == "" && f.Anonymous && f.Type.Kind() == reflect.Struct {
			fields = append(fields, fieldsOf(f.Type)...)
			continue
		}
		if key == "-" || !f.IsExported() {
			continue
		}
		if key == "" {
			key = f.Name
		}
		omitted := slices.Contains(tag[1:], "omitempty") || slices.Contains(tag[1:], "omitzero")
		optional := omitted || f.Tag.Get("store") == "optional"
		fields = append(fields, field{key: key, valueType: f.Type, optional: optional})
	}
	return fields
}

func join(place, key string) string {
	if place == "" {
		return key
	}
	return place + "." + key
}

// describe returns a short description of a JSON value, for an error message.
func describe(raw json.RawMessage) string {
	switch raw[0] {
	case '{':
		return "an object"
	case '[':
		return "a list"
	case '"':
		return fmt.Sprintf("the text %.40s", raw)
	}
	return fmt.Sprintf("%.40s", raw)
}

func wrongType(place, got string, t reflect.Type) error {
	if place == "" {
		place = "the document"
	}
	var want string
	switch t.Kind() {
	case reflect.Struct, reflect.Map:
		want = "an object"
	case reflect.Slice, reflect.Array:
		want = "a list"
	case reflect.String:
		want = "text in quotes"
	case reflect.Bool:
		want = "true or false"
	case reflect.Float32, reflect.Float64:
		want = "a finite number"
	default:
		want = "a whole number"
	}
	return fmt.Errorf("%s is %s, want %s", place, got, want)
}

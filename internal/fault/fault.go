// Package fault holds the errors that bad data causes. Package ht exports them;
// they live here so that the packages below ht can return them too.
package fault

import (
	"errors"
	"reflect"
)

var (
	// ErrLength marks a vector of the wrong length.
	ErrLength = errors.New("wrong length")
	// ErrNotFinite marks a NaN or ±Inf among the values given.
	ErrNotFinite = errors.New("not a finite number")
	// ErrOverflow marks finite values whose use would overflow.
	ErrOverflow = errors.New("overflow")
)

// IsNil reports whether v is nil or a nil pointer, such as a constructor returns
// beside an error.
func IsNil(v any) bool {
	if v == nil {
		return true
	}
	value := reflect.ValueOf(v)
	return value.Kind() == reflect.Pointer && value.IsNil()
}

package sliding

import "testing"

func TestWindowsOfAString(t *testing.T) {
	const text = "abcdefghijklm"
	var made int
	concatenation := Monoid[*string]{
		New: func() *string {
			made++
			return new(string)
		},
		Prepend: func(dst *string, i int, rest *string) { *dst = text[i:i+1] + *rest },
		Append:  func(dst, rest *string, i int) { *dst = *rest + text[i:i+1] },
		Join:    func(dst, first, second *string) { *dst = *first + *second },
	}
	for length := 1; length <= len(text); length++ {
		next := 0
		made = 0
		for start, window := range concatenation.Windows(len(text), length) {
			if start != next || *window != text[start:start+length] {
				t.Errorf("length %d: window %d is %q at %d", length, next, *window, start)
			}
			next++
		}
		if next != len(text)-length+1 {
			t.Errorf("length %d: %d windows", length, next)
		}
		if held := Held(len(text), length); held != made {
			t.Errorf("length %d: %d values were made, but Held gives %d", length, made, held)
		}
	}
	for range concatenation.Windows(len(text), 2) {
		break // the runtime panics if another window is yielded
	}
}

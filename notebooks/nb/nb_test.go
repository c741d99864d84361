package nb_test

import (
	"errors"
	"strconv"
	"testing"

	"github.com/hotune/hotune/notebooks/nb"
)

func TestMustReturnsTheValue(t *testing.T) {
	if got := nb.Must(strconv.Atoi("42")); got != 42 {
		t.Errorf("got %d, want 42", got)
	}
}

func TestMustPanicsWithTheError(t *testing.T) {
	defer func() {
		err, _ := recover().(error)
		if !errors.Is(err, strconv.ErrSyntax) {
			t.Errorf("panicked with %v, want a syntax error", err)
		}
	}()
	nb.Must(strconv.Atoi("forty-two"))
}

func TestKeepJustComputesOutsideANotebook(t *testing.T) {
	// A program that a cell starts has the variable too, but lies elsewhere.
	dir := t.TempDir()
	t.Setenv("GONB_TMP_DIR", dir)
	calls := 0
	count := func() int {
		calls++
		return calls
	}
	for want := 1; want <= 2; want++ {
		if got := nb.Keep(count, 0); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}

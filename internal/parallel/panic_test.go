package parallel_test

import (
	"testing"

	"github.com/hotune/hotune/internal/parallel"
)

func TestTheCallerRecoversTheFirstJobsPanic(t *testing.T) {
	defer func() {
		if value := recover(); value != 3 {
			t.Errorf("recovered %v, want the panic of job 3", value)
		}
	}()
	err := parallel.For(t.Context(), 100, 4, func(i int) error {
		if i >= 3 {
			panic(i)
		}
		return nil
	})
	t.Errorf("For returned %v", err)
}

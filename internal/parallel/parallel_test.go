package parallel

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"testing"
)

func TestForCallsEachJobOnce(t *testing.T) {
	for _, workers := range []int{-1, 0, 1, 7, 2000} {
		calls := make([]int, 1000)
		err := For(t.Context(), len(calls), workers, func(i int) error {
			calls[i]++
			return nil
		})
		if err != nil || slices.Min(calls) != 1 || slices.Max(calls) != 1 {
			t.Errorf("%d workers: %v, and calls %v", workers, err, calls)
		}
	}
}

func TestForReturnsTheLowestNumberedFailure(t *testing.T) {
	failures := []error{errors.New("0"), errors.New("1"), errors.New("2"), errors.New("3")}
	for range 100 {
		var started sync.WaitGroup
		started.Add(len(failures))
		err := For(t.Context(), len(failures), len(failures), func(i int) error {
			started.Done()
			started.Wait() // all fail at once, in any order
			return failures[i]
		})
		if !errors.Is(err, failures[0]) {
			t.Fatalf("got the error of job %v", err)
		}
	}
}

func TestForStartsNothingAfterAFailureOrCancellation(t *testing.T) {
	failure := errors.New("failure")
	calls := 0
	err := For(t.Context(), 10, 1, func(int) error {
		calls++
		return failure
	})
	if !errors.Is(err, failure) || calls != 1 {
		t.Errorf("got %v after %d calls", err, calls)
	}

	ctx, cancel := context.WithCancel(t.Context())
	calls = 0
	err = For(ctx, 10, 1, func(int) error {
		calls++
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) || calls != 1 {
		t.Errorf("got %v after %d calls", err, calls)
	}
}

func TestCounterReportsInOrderOneAtATime(t *testing.T) {
	const jobs = 1000
	var reports []int
	count := Counter(func(done int) {
		runtime.Gosched() // lets another report overtake this one, if it can
		reports = append(reports, done)
	})
	err := For(t.Context(), jobs, 8, func(int) error {
		count()
		return nil
	})
	if err != nil || len(reports) != jobs {
		t.Fatalf("got %v and %d reports", err, len(reports))
	}
	for i, done := range reports {
		if done != i+1 {
			t.Fatalf("report %d is %d", i+1, done)
		}
	}
}

func TestForRefusesANilContext(t *testing.T) {
	var none context.Context
	if err := For(none, 1, 1, func(int) error { return nil }); err == nil {
		t.Error("no error")
	}
}

// Package parallel spreads numbered jobs over the processor's cores.
package parallel

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls job(0) … job(n−1) on up to workers goroutines, or on one a core if
// workers is not positive. It starts no job after a failure or cancellation, and
// returns the error of the lowest-numbered job that failed, so the result does not
// depend on workers. It fails if ctx is nil.
//
// A panic in a job counts as its failure. Once the other jobs have ended, For panics
// with the same value on the caller's goroutine, where it can be recovered.
func For(ctx context.Context, n, workers int, job func(i int) error) error {
	if ctx == nil {
		return errors.New("the context is nil")
	}
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	var (
		started atomic.Int64
		failure firstFailure
		group   sync.WaitGroup
	)
	work := func() {
		for !failure.happened.Load() && ctx.Err() == nil {
			i := int(started.Add(1)) - 1
			if i >= n {
				return
			}
			if err := catchPanic(job, i); err != nil {
				failure.note(i, err)
			}
		}
	}
	for range min(workers, n) {
		group.Go(work)
	}
	group.Wait()
	if caught, ok := errors.AsType[*jobPanic](failure.err); ok {
		caught.raise()
	}
	if failure.err != nil {
		return failure.err
	}
	return ctx.Err()
}

// firstFailure keeps the error of the lowest-numbered job that failed.
type firstFailure struct {
	happened atomic.Bool
	mutex    sync.Mutex
	job      int
	err      error
}

func (f *firstFailure) note(job int, err error) {
	f.happened.Store(true)
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.err == nil || job < f.job {
		f.job = job
		f.err = err
	}
}

// Counter returns a function that counts its calls, from any goroutine, and reports
// each count in order, one at a time.
func Counter(report func(done int)) func() {
	var mutex sync.Mutex
	done := 0
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		done++
		report(done)
	}
}

package parallel

import (
	"fmt"
	"runtime/debug"
)

// jobPanic carries a panic from a worker's goroutine to the caller's.
type jobPanic struct {
	value any
	stack []byte // of the worker, when it panicked
}

func (p *jobPanic) Error() string { return fmt.Sprintf("%v\n\n%s", p.value, p.stack) }

// catchPanic calls job(i), and returns a panic in it as a *jobPanic.
func catchPanic(job func(i int) error, i int) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = &jobPanic{value: value, stack: debug.Stack()}
		}
	}()
	return job(i)
}

// raise panics twice: with the worker's stack, and then with the job's own value. A caller
// that recovers gets the later one, and a program that does not prints both.
func (p *jobPanic) raise() {
	defer func() { panic(p.value) }()
	panic(p)
}

// Package watch lets the caller of long work follow it and cancel it.
package watch

import "context"

// Progress is told now and then how far a stage of long work has come.
type Progress func(stage string, done, total int)

// Report calls p, unless it is nil.
func (p Progress) Report(stage string, done, total int) {
	if p != nil {
		p(stage, done, total)
	}
}

// Watcher links long work to its caller, who may follow it and cancel it. The zero value
// does neither.
type Watcher struct {
	Context  context.Context
	Progress Progress
}

// At reports progress, and returns the context's error if the work is to stop.
func (w Watcher) At(stage string, done, total int) error {
	w.Progress.Report(stage, done, total)
	if w.Context == nil {
		return nil
	}
	return w.Context.Err()
}

package narx

import "context"

// Progress is told now and then how far a stage of long work has come.
type Progress func(stage string, done, total int)

func (p Progress) report(stage string, done, total int) {
	if p != nil {
		p(stage, done, total)
	}
}

// watcher links long work to its caller, who may follow it and cancel it. The zero value
// does neither.
type watcher struct {
	ctx      context.Context
	progress Progress
}

// at reports progress, and returns the context's error if the work is to stop.
func (w watcher) at(stage string, done, total int) error {
	w.progress.report(stage, done, total)
	if w.ctx == nil {
		return nil
	}
	return w.ctx.Err()
}

// Package live reads and writes streams that may keep a program waiting, such as pipes,
// in a way that a context can end.
package live

import (
	"context"
	"errors"
	"io"
)

// ErrInterrupted is the error of a read or write whose context is done.
var ErrInterrupted = errors.New("interrupted")

// Reader is a stream whose reads end with the context. Once one has, the underlying
// stream must not be read again.
type Reader struct {
	ctx    context.Context
	from   io.Reader
	buffer []byte // an abandoned read may still write here, so it is not the caller's
}

// NewReader returns a reader that fails with [ErrInterrupted] when the context is done.
func NewReader(ctx context.Context, from io.Reader) *Reader {
	return &Reader{ctx: ctx, from: from}
}

// Read implements [io.Reader].
func (r *Reader) Read(p []byte) (int, error) {
	if len(r.buffer) < len(p) {
		r.buffer = make([]byte, len(p))
	}
	buffer := r.buffer[:len(p)]
	n, err := await(r.ctx, func() (int, error) { return r.from.Read(buffer) })
	return copy(p, buffer[:n]), err
}

// Writer is a stream whose writes end with the context. Once one has, the bytes that it
// was given must not be changed.
type Writer struct {
	ctx context.Context
	to  io.Writer
}

// NewWriter returns a writer that fails with [ErrInterrupted] when the context is done.
func NewWriter(ctx context.Context, to io.Writer) Writer { return Writer{ctx: ctx, to: to} }

// Write implements [io.Writer].
func (w Writer) Write(p []byte) (int, error) {
	return await(w.ctx, func() (int, error) { return w.to.Write(p) })
}

// await returns the result of a transfer, or abandons it when the context is done.
func await(ctx context.Context, transfer func() (int, error)) (int, error) {
	if ctx.Err() != nil {
		return 0, ErrInterrupted
	}
	var n int
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		n, err = transfer()
	}()
	select {
	case <-done:
		return n, err
	case <-ctx.Done():
		return 0, ErrInterrupted
	}
}

// Rows marks a stream whose rows are needed as they arrive. Package record then finds the
// layout from the rows that have come, and reads no further than the row that it yields.
// It also takes a row of delimiters alone for a sample with every value missing.
type Rows struct {
	io.Reader
	// BeforeRead is called before each read, since any read may have to wait.
	BeforeRead func() error
}

// Read implements [io.Reader].
func (r Rows) Read(p []byte) (int, error) {
	if err := r.BeforeRead(); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}

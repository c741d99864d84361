// Package limit holds the size limits that package record and its decoders share.
package limit

import (
	"errors"
	"fmt"
)

// The limits that package record publishes.
const (
	LineBytes     = 1 << 20
	Columns       = 16384
	UnpackedBytes = 1 << 30
)

var (
	// Err is the cause of every error about a limit.
	Err = errors.New("beyond the reader's limits")
	// ErrUnpacked is the error of a file that exceeds UnpackedBytes.
	ErrUnpacked = fmt.Errorf("%w: the file unpacks to more than %d bytes", Err, UnpackedBytes)
)

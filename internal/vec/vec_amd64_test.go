//go:build !purego

package vec

import "testing"

func TestKernelsWithoutAVX2(t *testing.T) {
	original := hasAVX2
	t.Cleanup(func() { hasAVX2 = original })
	hasAVX2 = false
	checkKernels(t)
}

//go:build !purego

package vec

import (
	"math"
	"testing"
)

func TestKernelsOnOlderProcessors(t *testing.T) {
	defer func(from int, wide bool) { vectorFrom, useAVX512 = from, wide }(vectorFrom, useAVX512)
	useAVX512 = false
	t.Run("AVX2", checkKernels)
	vectorFrom = math.MaxInt
	t.Run("plain", checkKernels)
}

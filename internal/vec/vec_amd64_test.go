//go:build !purego

package vec

import (
	"math"
	"testing"
)

func TestKernelsOnOlderProcessors(t *testing.T) {
	originalFrom := vectorFrom
	originalWide := useAVX512
	t.Cleanup(func() {
		vectorFrom = originalFrom
		useAVX512 = originalWide
	})
	useAVX512 = false
	t.Run("AVX2", checkKernels)
	t.Run("AVX2 fused", checkMomentum)
	vectorFrom = math.MaxInt
	t.Run("plain", checkKernels)
}
